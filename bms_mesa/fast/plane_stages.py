"""The paper's rule on bit planes: one pass over the words for each stage."""

from typing import Any, NamedTuple

import numpy as np

from bms_mesa.fast import circuits
from bms_mesa.fast.circuits import Bits, better, look_up
from bms_mesa.fast.compiler import kernel, piece, stage
from bms_mesa.fast.draws import NEXT_PLACE, sliced_below, splitmix, stream
from bms_mesa.fast.lanes import (
    WIDTH,
    Lanes,
    Words,
    load,
    load_beyond,
    opaque,
    popcount,
    prefetch,
    select,
    splat,
    store,
)
from bms_mesa.fast.records import mean_payoff, store_tally
from bms_mesa.fast.tiles import Tiling, row_start, wrap
from bms_mesa.rules.census import COOPERATION, PAYOFF
from bms_mesa.rules.randomness import Purpose

# Actions and strategies have two copies each: a step reads one and writes the other.
ACTIONS, STRATEGIES, RANKS, PLANES = 0, 2, 10, 15
RANK_BITS = 5
_CACHED_PLANE = 8000  # words; 15 planes of more than this outgrow a core's own cache
_BAND_WORDS = 2200
PENDING = 32  # steps whose counts are gathered before they are written out


class PlaneRule(NamedTuple):
    moore: bool
    stochastic: bool
    majority: int  # a neighborhood with more cooperators than this counts as C
    literal: bool
    previous: bool
    self_play: bool
    noisy: bool
    noise: Words
    cells: int
    payoffs: Any
    rank_tables: Any  # [rank bit, part]: which of `Workspace.functions` is that part's truth table


class Workspace(NamedTuple):
    run_keys: Words  # for each lane
    places: (
        Words  # for each lane, what moves a sliced stream from the first lane's place to its own
    )
    one_word: Words
    inside_rows: Words
    inside_columns: Words
    functions: Words  # scratch: the 16 functions of two bits
    counts: Any  # scratch: 18 rows of lanes


@piece
def action_plane(step: int) -> int:
    return ACTIONS + (step & 1)


@piece
def strategy_plane(step: int) -> int:
    return STRATEGIES + 4 * (step & 1)


@piece
def _four_planes(words: Words, at: int, plane: int) -> Bits:
    at = opaque(at)
    return (
        load(words, at),
        load_beyond(words, at, plane),
        load_beyond(words, at, 2 * plane),
        load_beyond(words, at, 3 * plane),
    )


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
    keys, places = load(space.run_keys, 0), load(space.places, 0)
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
            strategy = _four_planes(words, strategies + at, tiling.plane)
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
    for truth_table in range(1, 15):
        t = circuits.constant(truth_table)
        store(
            functions,
            WIDTH * truth_table,
            (t[0] & ~high & ~low)
            | (t[1] & ~high & low)
            | (t[2] & high & ~low)
            | (t[3] & high & low),
        )


@stage
def rank(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    """Rank each cell's payoff in the round of `step`.

    A rank bit is a function of the action and the count's four bits that is known only at run
    time. All 16 functions of the count's two low bits are computed, and the game's tables say
    which to fetch; that takes a third of the operations of a tree of selections.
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
            for bit in range(RANK_BITS):
                parts = (
                    load(functions, tables[bit, 0]),
                    load(functions, tables[bit, 1]),
                    load(functions, tables[bit, 2]),
                    load(functions, tables[bit, 3]),
                )
                value = select(n[3], load(functions, tables[bit, 4]), look_up(parts, action, n[2]))
                store(words, ranks + bit * tiling.plane + at, value)
    wrap(words, tiling, RANKS, RANK_BITS, load(space.one_word, 0))


@piece
def _candidate(words: Words, at: int, strategies: int, plane: int) -> Bits:
    ranks = at + RANKS * plane
    return (
        load_beyond(words, opaque(ranks), 4 * plane),
        _four_planes(words, ranks, plane),
        _four_planes(words, at + strategies, plane),
    )


@piece
def _flanks(words: Words, at: int, strategies: int, tiling: Tiling) -> Bits:
    """The better of the cells west and east of `at`."""
    west = _candidate(words, at - tiling.runs, strategies, tiling.plane)
    return better(west, _candidate(words, at + tiling.runs, strategies, tiling.plane))


@piece
def _fetch(words: Words, at: int, plane: int, old: int, new: int) -> None:
    for bit in range(4):
        prefetch(words, at + old + bit * plane)
        prefetch(words, at + new + bit * plane)
    for bit in range(RANK_BITS):
        prefetch(words, at + (RANKS + bit) * plane)


@piece
def _walk(words: Words, tiling: Tiling, step: int, moore: bool) -> None:
    """Walk down the columns, since the flanks of one row are the diagonals of two others.

    That takes six comparisons instead of eight. Bands of rows keep the walk in the cache. The
    processor cannot foresee such a walk, so on a large lattice it fetches the next band meanwhile.
    """
    plane, south = tiling.plane, tiling.stride
    old, new = strategy_plane(step - 1) * plane, strategy_plane(step) * plane
    large = plane > _CACHED_PLANE
    rows = max(4, _BAND_WORDS // south) if large else 16
    for band in range(0, tiling.side, rows):
        start, ahead = row_start(tiling, band), row_start(tiling, band + rows + 1)
        for at in range(start, start + tiling.width, WIDTH):
            upper, flanks = _flanks(words, at - south, old, tiling), _flanks(words, at, old, tiling)
            for _ in range(min(rows, tiling.side - band)):
                best = _candidate(words, at, old, plane)
                best = better(best, _candidate(words, at - south, old, plane))
                best = better(better(best, flanks), _candidate(words, at + south, old, plane))
                if moore:
                    best = better(best, upper)
                upper, flanks = flanks, _flanks(words, at + south, old, tiling)
                if moore:
                    best = better(best, flanks)
                for bit in range(4):
                    store(words, new + bit * plane + at, best[2][bit])
                at += south
                if large:
                    _fetch(words, ahead, plane, old, new)
                    ahead += WIDTH


@stage
def imitate(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    if rule.moore:  # a copy of the loop for each neighborhood
        _walk(words, tiling, step, True)
    else:
        _walk(words, tiling, step, False)
    wrap(words, tiling, strategy_plane(step), 4, load(space.one_word, 0))


@stage
def count(
    words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int, slot: int
) -> None:
    """Count strategies, cooperators, and pairs of neighbors that both cooperate."""
    strategies, actions = strategy_plane(step) * tiling.plane, action_plane(step) * tiling.plane
    sums, cooperators, pairs = circuits.no_tally(), splat(0), splat(0)
    for row in range(tiling.side):
        start = row_start(tiling, row)
        for at in range(start, start + tiling.width, WIDTH):
            inside = load(space.inside_columns, at - start) & space.inside_rows[row]
            sums = circuits.tally(sums, inside, _four_planes(words, strategies + at, tiling.plane))
            here, below = actions + at, actions + at + tiling.stride
            own = load(words, here) & inside
            cooperators += popcount(own)
            pairs += popcount(own & load(words, here + tiling.runs))
            pairs += popcount(own & load(words, below))
            if rule.moore:
                pairs += popcount(own & load(words, below - tiling.runs))
                pairs += popcount(own & load(words, below + tiling.runs))
    counts = space.counts[slot]
    store_tally(counts, sums)
    store(counts, WIDTH * COOPERATION, cooperators)
    store(counts, WIDTH * PAYOFF, pairs)


@stage
def _record(out: Any, corner: tuple[int, int], runs: int, rule: PlaneRule, counts: Any) -> None:
    """Write the rows of several steps, a column at a time."""
    games = (8 if rule.moore else 4) + rule.self_play
    for lane in range(runs, WIDTH):
        for slot in range(len(counts)):
            for at in range(0, WIDTH * (PAYOFF + 1), WIDTH):
                counts[slot, at + (lane & runs - 1)] += counts[slot, at + lane]
    for run in range(runs):
        for measure in range(PAYOFF):
            column, at = (
                out[measure, corner[0] + run, corner[1] :],
                np.uint64(WIDTH * measure + run),
            )
            for slot in range(len(counts)):
                column[slot] = counts[slot, at] / rule.cells
        for slot in range(len(counts)):
            cooperators = counts[slot, WIDTH * COOPERATION + run]
            mutual = 2 * counts[slot, WIDTH * PAYOFF + run] + rule.self_play * cooperators
            payoff = mean_payoff(mutual, games * cooperators, games * rule.cells, rule.payoffs)
            out[PAYOFF, corner[0] + run, corner[1] + slot] = payoff


@kernel
def advance(
    words: Words,
    tiling: Tiling,
    rule: PlaneRule,
    space: Workspace,
    steps: tuple[int, int],
    marks: Any,
    out: Any,
    corner: tuple[int, int],
) -> None:
    """Go from one step to another, and record those in `marks` into `out` from (run, row) on."""
    start, stop = steps
    wrap(words, tiling, action_plane(start), np.int64(1), load(space.one_word, 0))
    wrap(words, tiling, strategy_plane(start), np.int64(4), load(space.one_word, 0))
    done = written = 0
    for step in range(start, stop + 1):
        if step > start:
            play(words, tiling, rule, space, step)
            rank(words, tiling, rule, space, step - rule.previous)
            imitate(words, tiling, rule, space, step)
        if done < len(marks) and marks[done] == step:
            count(words, tiling, rule, space, step, done - written)
            done += 1
            if done == len(marks) or done - written == PENDING:
                counts = space.counts[: done - written]
                _record(out, (corner[0], corner[1] + written), tiling.runs, rule, counts)
                written = done
