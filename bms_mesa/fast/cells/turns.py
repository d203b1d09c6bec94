"""The general path under asynchronous timing: one cell at a time.

The halo is not kept up between turns. A neighbor is read at its `home` instead, and a cell that
changes its action corrects its neighbors' counts of cooperators.
"""

from typing import Any

import numpy as np

from bms_mesa.fast.cells.imitation import adoption_probability, happens, mutant
from bms_mesa.fast.cells.layout import ONES, Layout
from bms_mesa.fast.cells.rounds import remembered
from bms_mesa.fast.cells.rule import BEST, CellRule, Cells
from bms_mesa.fast.draws import stream
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.streams import pick_of_few, splitmix, whole
from bms_mesa.rules.randomness import Purpose


@piece
def _neighbor(layout: Layout, at: int, mask: int, k: int) -> int:
    """The k-th of the neighbors in `mask`, or the cell itself if there are none."""
    return layout.home[at + layout.nth_offset[8 * mask + k]]


@piece
def _score(cells: Cells, layout: Layout, rule: CellRule, at: int) -> float:
    payoff = rule.totals[18 * layout.degree[at] + 9 * cells.actions[at] + cells.cooperators[at]]
    return remembered(payoff, cells.scores[at], rule.memory, rule.grid) if rule.memory else payoff


@piece
def _best(cells: Cells, layout: Layout, rule: CellRule, at: int, draw: int) -> int:
    top, mask = _score(cells, layout, rule, at), 0
    for direction in range(layout.q):
        if layout.links[at] >> direction & 1:
            rival = _score(cells, layout, rule, layout.home[at + layout.offsets[direction]])
            if rival > top:
                top, mask = rival, 1 << direction
            elif rival == top and mask:
                mask |= 1 << direction
    k = pick_of_few(draw, ONES[mask]) if rule.random_tie else 0
    return cells.strategies[_neighbor(layout, at, mask, k)]


@piece
def _pairwise(cells: Cells, layout: Layout, rule: CellRule, at: int, draws: Any) -> int:
    k = pick_of_few(draws[0], layout.degree[at])
    model = _neighbor(layout, at, layout.links[at], k)
    own, offered = cells.strategies[at], cells.strategies[model]
    if own == offered:
        return own
    gain = _score(cells, layout, rule, model) - _score(cells, layout, rule, at)
    adopts = happens(draws[1], adoption_probability(rule, gain, layout.degree[at]))
    return offered if adopts else own


@piece
def _play(cells: Cells, layout: Layout, at: int, majority: int, flips: bool) -> None:
    old, count = np.int64(cells.actions[at]), cells.cooperators[at]
    action = (cells.strategies[at] >> (2 * old + (count > majority)) & 1) ^ flips
    if count == cells.forced[at]:
        action = 0
    if action != old:
        cells.actions[at] = action
        for direction in range(layout.q):
            if layout.links[at] >> direction & 1:
                cells.cooperators[layout.home[at + layout.offsets[direction]]] += action - old


@stage
def take_turns(cells: Cells, layout: Layout, rule: CellRule, run_key: Any, step: int) -> None:
    turn_key = stream(run_key, step, Purpose.TURN)
    model_key = stream(run_key, step, Purpose.ROLE_MODEL)
    adoption_key = stream(run_key, step, Purpose.ADOPTION)
    mutation_key = stream(run_key, step, Purpose.MUTATION)
    mutant_key = stream(run_key, step, Purpose.MUTANT)
    neighborhood_key = stream(run_key, step, Purpose.NEIGHBORHOOD)
    noise_key = stream(run_key, step, Purpose.NOISE)
    size = np.uint64(layout.size)
    for turn in range(layout.size**2):
        cell = splitmix(turn_key, turn) % (size * size)
        at: Any = layout.first + np.int64(cell // size) * layout.stride + np.int64(cell % size)
        if rule.imitation == BEST:
            cells.strategies[at] = _best(cells, layout, rule, at, whole(model_key, turn))
        else:
            draws = whole(model_key, turn), whole(adoption_key, turn)
            cells.strategies[at] = _pairwise(cells, layout, rule, at, draws)
        if rule.mutation and whole(mutation_key, turn) < rule.mutation:
            cells.strategies[at] = mutant(rule, mutant_key, turn)
        majority: Any = np.int64(cells.majority[at])
        if rule.stochastic:
            majority = pick_of_few(whole(neighborhood_key, turn), np.int64(layout.degree[at]))
        _play(cells, layout, at, majority, whole(noise_key, turn) < rule.noise)
