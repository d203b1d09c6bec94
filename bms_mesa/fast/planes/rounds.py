"""The tuned path's play and update stages: one pass over the words for each."""

import numpy as np

from bms_mesa.arrays import Ints, Words
from bms_mesa.fast import circuits
from bms_mesa.fast.circuits import Bits, look_up
from bms_mesa.fast.draws import NEXT_PLACE, sliced_below, stream
from bms_mesa.fast.lanes import WIDTH, Lanes, gate, load, opaque, splat, store
from bms_mesa.fast.planes.rule import (
    RANK_BITS,
    RANKS,
    PlaneRule,
    Workspace,
    action_plane,
    four_planes,
    strategy_plane,
)
from bms_mesa.fast.planes.tiles import Tiling, row_start, wrap
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.streams import splitmix
from bms_mesa.rules.randomness import Purpose


@piece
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


@piece
def _random_majority(key: Lanes, moore: bool) -> Bits:
    """0 … q − 1, all alike: n cooperators exceed it with probability n/q."""
    first, second = splitmix(key, 0), splitmix(key, 1)
    if moore:
        return splitmix(key, 2), second, first, splat(0)
    return second, first, splat(0), splat(0)


@stage
def play(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    keys, places = load(space.run_keys, 0), load(space.columns, 0) * NEXT_PLACE
    noise_key = stream(keys, step, Purpose.NOISE) + places
    mood_key = stream(keys, step, Purpose.NEIGHBORHOOD) + places
    old, new = action_plane(step - 1) * tiling.plane, action_plane(step) * tiling.plane
    strategies = strategy_plane(step - 1) * tiling.plane
    majority = circuits.constant(rule.majority)
    next_lanes = np.uint64(WIDTH // tiling.runs) * NEXT_PLACE
    for row in range(tiling.side):
        start, place = row_start(tiling, row), np.uint64(row * tiling.side) * NEXT_PLACE
        for at in range(start, start + tiling.width, WIDTH):
            cooperators = _cooperators(words, old + at, tiling, rule.moore)
            if rule.stochastic:
                majority = _random_majority(mood_key + place, rule.moore)
            strategy = four_planes(words, opaque(strategies + at), tiling.plane)
            action = look_up(
                strategy, load(words, old + at), circuits.greater(cooperators, majority)
            )
            if rule.noisy:
                action ^= sliced_below(noise_key + place, rule.noise)
            if rule.literal:
                action &= ~circuits.equal(cooperators, majority)
            store(words, new + at, action)
            place += next_lanes
    wrap(words, tiling, action_plane(step), 1, load(space.one_word, 0))


@piece
def _store_functions(functions: Words, high: Lanes, low: Lanes) -> None:
    """Function t of the two bits is the one whose truth table is t. None is stored for 0 and 15."""
    both, either, one = high & low, high | low, high ^ low
    only_low, only_high = low & ~high, high & ~low
    for table, value in ((2, only_low), (4, only_high), (6, one), (8, both)):
        store(functions, WIDTH * table, value)
        store(functions, WIDTH * (15 - table), ~value)
    for table, value in ((10, low), (12, high), (14, either)):
        store(functions, WIDTH * table, value)
        store(functions, WIDTH * (15 - table), ~value)


@gate
def _flip(value: Lanes, where: Lanes, change: Lanes) -> Lanes:
    return value ^ (where & change)


@piece
def _rank_bit(functions: Words, tables: Ints, bit: int, terms: Bits) -> Lanes:
    value = load(functions, tables[bit, 0])
    value = _flip(value, terms[0], load(functions, tables[bit, 1]))
    value = _flip(value, terms[1], load(functions, tables[bit, 2]))
    value = _flip(value, terms[2], load(functions, tables[bit, 3]))
    return _flip(value, terms[3], load(functions, tables[bit, 4]))


@stage
def rank(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    """Rank each cell's payoff in the round of `step`.

    A rank bit is a function of the action and the count's four bits that is known only at run
    time. All 16 functions of the count's two low bits are computed, and the game's tables say
    which to fetch and add up; that takes a quarter of the operations of a tree of selections.
    """
    actions, ranks = action_plane(step) * tiling.plane, RANKS * tiling.plane
    functions, tables = space.functions, rule.rank_tables
    store(functions, WIDTH * 15, splat(-1))
    for row in range(tiling.side):
        start = row_start(tiling, row)
        for at in range(start, start + tiling.width, WIDTH):
            action = load(words, actions + at)
            n = _cooperators(words, actions + at, tiling, rule.moore)
            # A count of 8 has both low bits clear. They carry the action instead.
            _store_functions(functions, n[1], n[0] | (n[3] & action))
            terms = n[2], action, action & n[2], n[3]
            for bit in range(RANK_BITS):
                store(
                    words, ranks + bit * tiling.plane + at, _rank_bit(functions, tables, bit, terms)
                )
    wrap(words, tiling, RANKS, RANK_BITS, load(space.one_word, 0))
