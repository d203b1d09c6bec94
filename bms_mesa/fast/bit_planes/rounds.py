"""The play and survey stages: one pass over the words for each."""

import numpy as np

from bms_mesa.arrays import Ints, Words
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.splitmix import splitmix
from bms_mesa.compiling.vectors import WIDTH, Vector, gate, load, splat, store
from bms_mesa.fast import circuits
from bms_mesa.fast.bit_planes.rule import (
    ACTIONS,
    FORCED,
    MOOD,
    RANKS,
    PlaneRule,
    Workspace,
    four_planes,
    strategy_plane,
)
from bms_mesa.fast.bit_planes.tiles import Tiling, row_start, wrap
from bms_mesa.fast.circuits import Bits, look_up
from bms_mesa.fast.draws import NEXT_PLACE, stream
from bms_mesa.fast.sliced import draw_below
from bms_mesa.runs.randomness import Purpose


@inline
def _cooperators(words: Words, at: int, tiling: Tiling, moore: bool) -> Bits:
    east, above, below = tiling.runs, at - tiling.stride, at + tiling.stride
    a, b = load(words, above), load(words, below)
    c, d = load(words, at - east), load(words, at + east)
    if not moore:
        return circuits.count_four(a, b, c, d)
    corners = (
        load(words, above - east),
        load(words, above + east),
        load(words, below - east),
        load(words, below + east),
    )
    return circuits.count_eight(a, b, c, d, corners)


@inline
def _random_majority(key: Vector, moore: bool) -> Bits:
    """0 … q − 1, all alike: n cooperators exceed it with probability n/q."""
    first, second = splitmix(key, 0), splitmix(key, 1)
    if moore:
        return splitmix(key, 2), second, first, splat(0)
    return second, first, splat(0), splat(0)


@subroutine
def play(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    places, plane = load(space.columns, 0) * NEXT_PLACE, tiling.plane
    draw_below(space.flips, stream(load(space.run_keys, 0), step, Purpose.NOISE) + places)
    strategies = strategy_plane(step - 1) * plane
    for row in range(tiling.side):
        start = row_start(tiling, row)
        for at in range(start, start + tiling.width, WIDTH):
            strategy = four_planes(words, opaque(strategies + at), plane)
            action = look_up(strategy, load(words, at), load(words, MOOD * plane + at))
            action ^= load(space.flips.below, row * tiling.width + at - start)
            if rule.literal:
                action &= ~load(words, FORCED * plane + at)
            store(words, at, action)
    wrap(words, tiling, ACTIONS, 1, load(space.one_word, 0))


@inline
def _store_functions(functions: Words, high: Vector, low: Vector) -> None:
    """Function t of the two bits is the one whose truth table is t. None is stored for 0 and 15."""
    only_low, only_high, one, both = low & ~high, high & ~low, high ^ low, high & low
    first = ~(high | low), only_low, ~high, only_high, ~low, one, ~both
    for table in range(1, 8):
        store(functions, WIDTH * table, first[table - 1])
    for table in range(8, 15):  # in order, since two stores to one cache line go together
        store(functions, WIDTH * table, ~first[14 - table])


@gate
def _flip(value: Vector, where: Vector, change: Vector) -> Vector:
    return value ^ (where & change)


@inline
def _tabulated(functions: Words, tables: Ints, plane: int, terms: Bits) -> Vector:
    at = 5 * (plane - RANKS)
    value = load(functions, tables[at])
    value = _flip(value, terms[0], load(functions, tables[at + 1]))
    value = _flip(value, terms[1], load(functions, tables[at + 2]))
    value = _flip(value, terms[2], load(functions, tables[at + 3]))
    return _flip(value, terms[3], load(functions, tables[at + 4]))


@subroutine
def survey(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    """Count each cell's cooperators after `step`, for its payoff's rank and for its next reply.

    Those are functions of the action and the count's four bits that are known only at run
    time. All 16 functions of the count's two low bits are computed, and the rule's tables say
    which to fetch and add up; that takes a quarter of the operations of a tree of selections.
    """
    functions, tables, plane = space.functions, rule.tables, tiling.plane
    places = load(space.columns, 0) * NEXT_PLACE
    key = stream(load(space.run_keys, 0), step + 1, Purpose.NEIGHBORHOOD) + places
    next_lanes = np.uint64(WIDTH // tiling.runs) * NEXT_PLACE
    store(functions, WIDTH * 15, splat(-1))
    for row in range(tiling.side):
        start, place = row_start(tiling, row), np.uint64(row * tiling.side) * NEXT_PLACE
        for at in range(start, start + tiling.width, WIDTH):
            action, n = load(words, at), _cooperators(words, at, tiling, rule.moore)
            # A count of 8 has both low bits clear. They carry the action instead.
            _store_functions(functions, n[1], n[0] | (n[3] & action))
            terms = n[2], action, action & n[2], n[3]
            for rank in range(RANKS + 1, MOOD):
                store(words, rank * plane + at, _tabulated(functions, tables, rank, terms))
            if rule.fine:
                store(words, RANKS * plane + at, _tabulated(functions, tables, RANKS, terms))
            if rule.literal:
                store(words, FORCED * plane + at, _tabulated(functions, tables, FORCED, terms))
            if rule.stochastic:
                mood = circuits.greater(n, _random_majority(key + place, rule.moore))
                place += next_lanes
            else:  # the cell's own action has no part in it
                mood = _tabulated(functions, tables, MOOD, (n[2], splat(0), splat(0), n[3]))
            store(words, MOOD * plane + at, mood)
    lowest = RANKS if rule.fine else RANKS + 1
    wrap(words, tiling, lowest, MOOD - lowest, load(space.one_word, 0))
