"""This path's play and update stages. A cell is a byte, so one vector holds 64."""

import numpy as np

from bms_mesa.arrays import Key
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.pointers import as_pointers
from bms_mesa.compiling.splitmix import pick_small, splitmix, whole
from bms_mesa.compiling.vector_views import store_low_bytes
from bms_mesa.compiling.vectors import WIDTH, load, splat, store
from bms_mesa.fast.byte_grid.layout import BYTES, EACH_BYTE, Layout, wrap
from bms_mesa.fast.byte_grid.rule import BLOCK, Arrays, GridRule
from bms_mesa.fast.circuits import look_up
from bms_mesa.fast.draws import NEXT_PLACE, stream
from bms_mesa.fast.sliced import draw_below
from bms_mesa.runs.randomness import LEADING, TILES, Purpose
from bms_mesa.scoring import memory
from bms_mesa.splitmix import DIGITS

_TOP_BIT_AT_ONE = 127 * EACH_BYTE  # added to bytes, sets the top bit of those above 0

remembered = inline(memory.remembered)


@subroutine
def _draw(arrays: Arrays, layout: Layout, run_key: Key, step: int) -> None:
    """Make the same sliced draws as the planes, and hand each cell its own.

    A tile's last vector spills into the next tile, so it goes first and is written over.
    """
    side, places = layout.side, load(arrays.places, 0)
    draw_below(as_pointers(arrays.flips), places + stream(run_key, step, Purpose.NOISE))
    neighborhood_key = places + stream(run_key, step, Purpose.NEIGHBORHOOD)
    for row in range(side):
        for column in range((side - 1) // WIDTH * WIDTH, -1, -WIDTH):
            place = row * side + column
            key = neighborhood_key + np.uint64(place) * NEXT_PLACE
            flips = load(arrays.flips.below, place)
            planes = splitmix(key, 2), splitmix(key, 1), splitmix(key, 0), flips
            for tile_column in range(TILES):
                gathered = splat(0)  # a byte for each row of tiles
                for bit in range(4):
                    gathered |= (planes[bit] >> tile_column & EACH_BYTE) << bit
                at = opaque(layout.first + row * layout.stride + tile_column * side + column)
                for tile_row in range(TILES):
                    store_low_bytes(arrays.drawn, at, gathered >> 8 * tile_row)
                    at += side * layout.stride


@subroutine
def _draw_majorities(arrays: Arrays, layout: Layout, run_key: Key, step: int) -> None:
    """One of 0 … q − 1 for each cell: n cooperators exceed it with probability n/q."""
    unused = 1 if layout.q == 4 else 0
    for at in range(layout.first, layout.last, BYTES):
        store(arrays.majority, at, load(arrays.drawn, at) >> unused & (layout.q - 1) * EACH_BYTE)
    key = stream(run_key, step, Purpose.NEIGHBORHOOD_REST)
    for at in layout.edge:
        leading = np.int64(arrays.drawn[at] & 7) << (DIGITS - LEADING)
        draw = leading | whole(key, layout.number[at]) >> LEADING
        arrays.majority[at] = pick_small(draw, np.int64(layout.degree[at]))


@subroutine
def count_cooperators(arrays: Arrays, layout: Layout) -> None:
    wrap(arrays.actions, layout)
    for at in range(layout.first, layout.last, BYTES):
        count = splat(0)
        for direction in range(layout.q):
            count += load(arrays.actions, at + layout.offsets[direction])
        store(arrays.cooperators, at, count)


@subroutine
def play(arrays: Arrays, layout: Layout, rule: GridRule, run_key: Key, step: int) -> None:
    if arrays.flips.threshold or rule.stochastic:
        _draw(arrays, layout, run_key, step)
    if rule.stochastic:
        _draw_majorities(arrays, layout, run_key, step)
    for at in range(layout.first, layout.last, BYTES):
        count, code = load(arrays.cooperators, at), load(arrays.strategies, at)
        cooperating = count + (load(arrays.majority, at) ^ _TOP_BIT_AT_ONE) >> 7
        free = (count ^ load(arrays.forced, at)) + _TOP_BIT_AT_ONE >> 7
        replies = code, code >> 1, code >> 2, code >> 3
        action = look_up(replies, load(arrays.actions, at), cooperating)
        action ^= load(arrays.drawn, at) >> LEADING
        store(arrays.actions, at, action & free & load(layout.inside, at))
    count_cooperators(arrays, layout)


@subroutine
def score(arrays: Arrays, layout: Layout, rule: GridRule) -> None:
    """Score the actions as they stand, in blocks. Only the look-up goes cell by cell."""
    for start in range(layout.first, layout.last, BLOCK):
        scores = arrays.scores[start : min(start + BLOCK, layout.last)]
        for cell in range(0, len(scores), BYTES):
            at = start + cell
            entry = 2 * load(layout.degree, at) + load(arrays.actions, at)
            store(arrays.entries, cell, 9 * entry + load(arrays.cooperators, at))
        payoffs = arrays.gains if rule.memory else scores
        for cell in range(len(scores)):
            # Being opaque keeps this from becoming a vector gather, which is slower.
            payoffs[cell] = rule.totals[opaque(np.uint64(arrays.entries[cell]))]
        if rule.memory:
            for cell in range(len(scores)):
                scores[cell] = remembered(payoffs[cell], scores[cell], rule.memory, rule.grid)
    wrap(arrays.scores, layout)
