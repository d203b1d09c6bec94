"""The general path's play and update stages. A cell is a byte, so one vector holds 64."""

from typing import Any

import numpy as np

from bms_mesa.fast.cell_layout import Layout, wrap
from bms_mesa.fast.cell_rule import CellRule, Cells
from bms_mesa.fast.circuits import look_up
from bms_mesa.fast.compiler import piece, stage
from bms_mesa.fast.draws import NEXT_PLACE, pick, sliced_below, splitmix, stream, whole
from bms_mesa.fast.lanes import WIDTH, load, splat, store
from bms_mesa.fast.tiles import row_start, unpack
from bms_mesa.rules import scoring
from bms_mesa.rules.randomness import DIGITS, LEADING, Purpose

BYTES = 8 * WIDTH
_EACH_BYTE = 0x0101010101010101
_TOP_BIT_AT_ONE = 127 * _EACH_BYTE  # added to bytes, sets the top bit of those above 0

remembered = piece(scoring.remembered)


@stage
def _draw(cells: Cells, rule: CellRule, run_key: Any, step: int) -> None:
    """Make the same sliced draws as the tuned path, and hand each cell its own."""
    tiling, places = cells.tiling, load(cells.places, 0)
    noise_key = places + stream(run_key, step, Purpose.NOISE)
    neighborhood_key = places + stream(run_key, step, Purpose.NEIGHBORHOOD)
    for row in range(tiling.side):
        for column in range(0, tiling.side, WIDTH):
            at = row_start(tiling, row) + column
            place = np.uint64(row * tiling.side + column) * NEXT_PLACE
            for digit in range(LEADING):
                plane = (LEADING - 1 - digit) * tiling.plane
                store(cells.sliced, at + plane, splitmix(neighborhood_key + place, digit))
            flips = sliced_below(noise_key + place, rule.noise_digits)
            store(cells.sliced, at + LEADING * tiling.plane, flips)
    unpack(cells.sliced, tiling, 0, 0, LEADING + 1, cells.drawn_rows)


@stage
def _draw_majorities(cells: Cells, layout: Layout, run_key: Any, step: int) -> None:
    """One of 0 … q − 1 for each cell: n cooperators exceed it with probability n/q."""
    unused = 1 if layout.q == 4 else 0
    for at in range(layout.first, layout.last, BYTES):
        store(cells.majority, at, load(cells.drawn, at) >> unused & (layout.q - 1) * _EACH_BYTE)
    key = stream(run_key, step, Purpose.NEIGHBORHOOD_REST)
    for at in layout.edge:
        leading = np.int64(cells.drawn[at] & 7) << (DIGITS - LEADING)
        draw = leading | whole(key, layout.number[at]) >> LEADING
        cells.majority[at] = pick(draw, np.int64(layout.degree[at]))


@stage
def count_cooperators(cells: Cells, layout: Layout) -> None:
    wrap(cells.actions, layout)
    for at in range(layout.first, layout.last, BYTES):
        count = splat(0)
        for direction in range(layout.q):
            count += load(cells.actions, at + layout.offsets[direction])
        store(cells.cooperators, at, count)


@stage
def play(cells: Cells, layout: Layout, rule: CellRule, run_key: Any, step: int) -> None:
    if rule.noise or rule.stochastic:
        _draw(cells, rule, run_key, step)
    if rule.stochastic:
        _draw_majorities(cells, layout, run_key, step)
    for at in range(layout.first, layout.last, BYTES):
        count, code = load(cells.cooperators, at), load(cells.strategies, at)
        cooperating = count + (load(cells.majority, at) ^ _TOP_BIT_AT_ONE) >> 7
        free = (count ^ load(cells.forced, at)) + _TOP_BIT_AT_ONE >> 7
        replies = code, code >> 1, code >> 2, code >> 3
        action = look_up(replies, load(cells.actions, at), cooperating)
        action ^= load(cells.drawn, at) >> LEADING
        store(cells.actions, at, action & free & load(layout.inside, at))
    count_cooperators(cells, layout)


@piece
def payoff_at(cells: Cells, layout: Layout, rule: CellRule, at: Any) -> float:
    entry = 18 * layout.degree[at] + 9 * cells.actions[at] + cells.cooperators[at]
    return rule.totals[np.uint64(entry)]


@stage
def score(cells: Cells, layout: Layout, rule: CellRule) -> None:
    """Score the actions as they stand. Looking up and remembering vectorize only apart."""
    for start in range(layout.first, layout.last, len(cells.gains)):
        scores = cells.scores[start : min(start + len(cells.gains), layout.last)]
        payoffs = cells.gains if rule.memory else scores
        for cell in range(len(scores)):
            payoffs[cell] = payoff_at(cells, layout, rule, np.uint64(start + cell))
        if rule.memory:
            for cell in range(len(scores)):
                scores[cell] = remembered(payoffs[cell], scores[cell], rule.memory, rule.grid)
    wrap(cells.scores, layout)
