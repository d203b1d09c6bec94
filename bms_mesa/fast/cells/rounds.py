"""This path's play and update stages. A cell is a byte, so one vector holds 64."""

import numpy as np

from bms_mesa.arrays import Key
from bms_mesa.fast.cells.layout import BYTES, EACH_BYTE, Layout, wrap
from bms_mesa.fast.cells.rule import BLOCK, CellRule, Cells
from bms_mesa.fast.circuits import look_up
from bms_mesa.fast.draws import NEXT_PLACE, stream
from bms_mesa.fast.lanes import WIDTH, load, opaque, splat, store
from bms_mesa.fast.sliced import draw_below
from bms_mesa.fast.views import store_low_bytes
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.pointers import bare
from bms_mesa.machine.streams import pick_of_few, splitmix, whole
from bms_mesa.rules.randomness import LEADING, TILES, Purpose
from bms_mesa.rules.scoring import memory
from bms_mesa.splitmix import DIGITS

_TOP_BIT_AT_ONE = 127 * EACH_BYTE  # added to bytes, sets the top bit of those above 0

remembered = piece(memory.remembered)


@stage
def _draw(cells: Cells, layout: Layout, run_key: Key, step: int) -> None:
    """Make the same sliced draws as the planes, and hand each cell its own.

    A tile's last vector spills into the next tile, so it goes first and is written over.
    """
    side, places = layout.side, load(cells.places, 0)
    draw_below(bare(cells.flips), places + stream(run_key, step, Purpose.NOISE))
    neighborhood_key = places + stream(run_key, step, Purpose.NEIGHBORHOOD)
    for row in range(side):
        for column in range((side - 1) // WIDTH * WIDTH, -1, -WIDTH):
            place = row * side + column
            key = neighborhood_key + np.uint64(place) * NEXT_PLACE
            flips = load(cells.flips.below, place)
            planes = splitmix(key, 2), splitmix(key, 1), splitmix(key, 0), flips
            for tile_column in range(TILES):
                gathered = splat(0)  # a byte for each row of tiles
                for bit in range(4):
                    gathered |= (planes[bit] >> tile_column & EACH_BYTE) << bit
                at = opaque(layout.first + row * layout.stride + tile_column * side + column)
                for tile_row in range(TILES):
                    store_low_bytes(cells.drawn, at, gathered >> 8 * tile_row)
                    at += side * layout.stride


@stage
def _draw_majorities(cells: Cells, layout: Layout, run_key: Key, step: int) -> None:
    """One of 0 … q − 1 for each cell: n cooperators exceed it with probability n/q."""
    unused = 1 if layout.q == 4 else 0
    for at in range(layout.first, layout.last, BYTES):
        store(cells.majority, at, load(cells.drawn, at) >> unused & (layout.q - 1) * EACH_BYTE)
    key = stream(run_key, step, Purpose.NEIGHBORHOOD_REST)
    for at in layout.edge:
        leading = np.int64(cells.drawn[at] & 7) << (DIGITS - LEADING)
        draw = leading | whole(key, layout.number[at]) >> LEADING
        cells.majority[at] = pick_of_few(draw, np.int64(layout.degree[at]))


@stage
def count_cooperators(cells: Cells, layout: Layout) -> None:
    wrap(cells.actions, layout)
    for at in range(layout.first, layout.last, BYTES):
        count = splat(0)
        for direction in range(layout.q):
            count += load(cells.actions, at + layout.offsets[direction])
        store(cells.cooperators, at, count)


@stage
def play(cells: Cells, layout: Layout, rule: CellRule, run_key: Key, step: int) -> None:
    if cells.flips.threshold or rule.stochastic:
        _draw(cells, layout, run_key, step)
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


@stage
def score(cells: Cells, layout: Layout, rule: CellRule) -> None:
    """Score the actions as they stand, in blocks. Only the look-up goes cell by cell."""
    for start in range(layout.first, layout.last, BLOCK):
        scores = cells.scores[start : min(start + BLOCK, layout.last)]
        for cell in range(0, len(scores), BYTES):
            at = start + cell
            entry = 2 * load(layout.degree, at) + load(cells.actions, at)
            store(cells.entries, cell, 9 * entry + load(cells.cooperators, at))
        payoffs = cells.gains if rule.memory else scores
        for cell in range(len(scores)):
            # Being opaque keeps this from becoming a vector gather, which is slower.
            payoffs[cell] = rule.totals[opaque(np.uint64(cells.entries[cell]))]
        if rule.memory:
            for cell in range(len(scores)):
                scores[cell] = remembered(payoffs[cell], scores[cell], rule.memory, rule.grid)
    wrap(cells.scores, layout)
