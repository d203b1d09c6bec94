"""The general path's imitate stage, in blocks of cells.

Arithmetic and scattered reads are in separate loops, since only the first kind vectorizes.
"""

from typing import Any

import numpy as np

from bms_mesa.fast.cell_layout import ONES, Layout, nth_neighbor, wrap
from bms_mesa.fast.cell_rule import BEST, BLOCK, FERMI, CellRule, Cells
from bms_mesa.fast.compiler import piece, stage
from bms_mesa.fast.draws import pick, stream, whole
from bms_mesa.rules import adoption
from bms_mesa.rules.randomness import Purpose

fermi = piece(adoption.fermi)
proportional = piece(adoption.proportional)
happens = piece(adoption.happens)


@stage
def _draw(draws: Any, numbers: Any, key: Any) -> None:
    for cell in range(len(numbers)):
        draws[cell] = whole(key, numbers[cell])


@stage
def _find_best(cells: Cells, layout: Layout, start: int, count: int) -> None:
    """Into `picks`, a mask of the best neighbors; an empty one if none beats the cell itself."""
    scores, offsets = cells.scores, layout.offsets
    for cell in range(count):
        at = start + cell
        own = top = scores[np.uint64(at)]
        for direction in range(8):
            rival = scores[np.uint64(at + offsets[direction])]
            top = rival if rival > top else top
        mask = 0
        for direction in range(8):
            mask |= (scores[np.uint64(at + offsets[direction])] == top) << direction
        cells.picks[cell] = mask & layout.links[np.uint64(at)] if top > own else 0


@stage
def _copy_best(cells: Cells, layout: Layout, start: int, count: int) -> None:
    """Where ties are not random, the draws stay 0 and so pick the nearest."""
    for cell in range(count):
        mask = cells.picks[cell]
        model = nth_neighbor(layout, start + cell, mask, pick(cells.draws[cell], ONES[mask]))
        cells.next_strategies[np.uint64(start + cell)] = cells.strategies[model]


@stage
def _meet_neighbor(cells: Cells, layout: Layout, start: int, count: int) -> None:
    """Into `picks` and `gains`, a random neighbor's strategy and its lead in score."""
    for cell in range(count):
        at = np.uint64(start + cell)
        k = pick(cells.draws[cell], layout.degree[at])
        model = nth_neighbor(layout, start + cell, layout.links[at], k)
        cells.picks[cell] = cells.strategies[model]
        cells.gains[cell] = cells.scores[model] - cells.scores[at]


@piece
def adoption_probability(rule: CellRule, gain: float, degree: int) -> float:
    if rule.imitation == FERMI:
        return fermi(gain, rule.temperature)
    return proportional(gain, np.int64(degree) + rule.self_play, rule.spread)


@stage
def _adopt(cells: Cells, layout: Layout, rule: CellRule, start: int, count: int) -> None:
    gains, degrees = cells.gains, layout.degree[start:]
    for cell in range(count):
        gains[cell] = adoption_probability(rule, gains[cell], degrees[cell])
    own, chosen = cells.strategies[start:], cells.next_strategies[start:]
    for cell in range(count):
        kept, offered = own[cell], cells.picks[cell]
        chosen[cell] = offered if happens(cells.draws[cell], gains[cell]) else kept


@piece
def mutant(rule: CellRule, key: Any, index: int) -> int:
    return rule.mutants[pick(whole(key, index), len(rule.mutants))]


@stage
def imitate(cells: Cells, layout: Layout, rule: CellRule, run_key: Any, step: int) -> None:
    wrap(cells.strategies, layout)
    for start in range(layout.first, layout.last, BLOCK):
        numbers = layout.number[start : min(start + BLOCK, layout.last)]
        count = len(numbers)
        if rule.imitation != BEST or rule.random_tie:
            _draw(cells.draws, numbers, stream(run_key, step, Purpose.ROLE_MODEL))
        if rule.imitation == BEST:
            _find_best(cells, layout, start, count)
            _copy_best(cells, layout, start, count)
        else:
            _meet_neighbor(cells, layout, start, count)
            _draw(cells.draws, numbers, stream(run_key, step, Purpose.ADOPTION))
            _adopt(cells, layout, rule, start, count)
        if rule.mutation:
            draws = cells.gains.view(np.int64)
            _draw(draws, numbers, stream(run_key, step, Purpose.MUTATION))
            key = stream(run_key, step, Purpose.MUTANT)
            for cell in range(count):
                if draws[cell] < rule.mutation:
                    cells.next_strategies[start + cell] = mutant(rule, key, numbers[cell])
    for at in range(len(cells.strategies)):
        cells.strategies[at] = cells.next_strategies[at]
