"""This path's imitate stage, in blocks of cells.

Arithmetic and scattered reads are in separate loops, since only the first kind vectorizes.
"""

import numpy as np

from bms_mesa.arrays import Ints, Key
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.splitmix import pick_small, whole
from bms_mesa.compiling.vector_views import larger_float, same_float, store_low_bytes
from bms_mesa.compiling.vectors import WIDTH, load, select, splat, store
from bms_mesa.fast.adoption import fermi, happens
from bms_mesa.fast.byte_grid.layout import BYTES, EACH_BYTE, NTH_BIT, ONES, Layout, wrap
from bms_mesa.fast.byte_grid.rule import BEST, BLOCK, FERMI, Arrays, GridRule
from bms_mesa.fast.draws import stream
from bms_mesa.runs.randomness import Purpose


@subroutine
def _draw(draws: Ints, numbers: Ints, key: Key) -> None:
    for cell in range(len(numbers)):
        draws[cell] = whole(key, numbers[cell])


@subroutine
def _find_best(arrays: Arrays, layout: Layout, start: int, count: int) -> None:
    """Into `picks`, a mask of the best neighbors; an empty one if none beats the cell itself."""
    scores, offsets = arrays.scores, layout.offsets
    for cell in range(0, count, WIDTH):
        at = start + cell
        own = top = load(scores, at)
        for direction in range(8):
            top = larger_float(load(scores, at + offsets[direction]), top)
        mask = splat(0)
        for direction in range(8):
            mask |= same_float(load(scores, at + offsets[direction]), top) & 1 << direction
        store(arrays.gains, cell, mask & ~same_float(top, own))
    for cell in range(0, count, WIDTH):  # apart, or LLVM narrows every operand, slowly with AVX2
        store_low_bytes(arrays.picks, cell, load(arrays.gains, cell))
    for cell in range(0, count, BYTES):
        store(arrays.picks, cell, load(arrays.picks, cell) & load(layout.links, start + cell))


@subroutine
def _keep_one(arrays: Arrays, count: int) -> None:
    """Leave a random one of the neighbors in each mask of `picks`."""
    for cell in range(count):
        mask = np.uint64(arrays.picks[cell])
        k = np.uint64(pick_small(arrays.draws[cell], ONES[mask]))
        arrays.picks[cell] = NTH_BIT[np.uint64(8) * mask + k]


@subroutine
def _copy_nearest(arrays: Arrays, layout: Layout, start: int, count: int) -> None:
    """Take the strategy of the first neighbor in each mask of `picks`, if there is one."""
    for cell in range(0, count, BYTES):
        at, masks = start + cell, load(arrays.picks, cell)
        chosen = load(arrays.strategies, at)
        for direction in range(7, -1, -1):
            offered = load(arrays.strategies, at + layout.offsets[direction])
            chosen = select((masks >> direction & EACH_BYTE) * 15, offered, chosen)
        store(arrays.next_strategies, at, chosen)


@subroutine
def _meet_neighbor(arrays: Arrays, layout: Layout, start: int, count: int) -> None:
    """Into `picks` and `gains`, a random neighbor's strategy and score."""
    draws, links, degrees = arrays.draws, layout.links[start:], layout.degree[start:]
    for cell in range(count):
        draws[cell] = 8 * links[cell] + pick_small(draws[cell], degrees[cell])
    for cell in range(count):
        model = opaque(np.uint64(start + cell + layout.nth_offset[np.uint64(draws[cell])]))
        arrays.picks[cell], arrays.gains[cell] = arrays.strategies[model], arrays.scores[model]


@inline
def adoption_probability(rule: GridRule, gain: float, degree: int) -> float:
    if rule.imitation == FERMI:
        return fermi(gain, rule.temperature)
    games = 1 if rule.average else int(degree) + rule.self_play
    return gain / (games * rule.spread)


@subroutine
def _adopt(arrays: Arrays, layout: Layout, rule: GridRule, start: int, count: int) -> None:
    gains, scores, degrees = arrays.gains, arrays.scores[start:], layout.degree[start:]
    for cell in range(count):
        gains[cell] = adoption_probability(rule, gains[cell] - scores[cell], degrees[cell])
    own, chosen = arrays.strategies[start:], arrays.next_strategies[start:]
    for cell in range(count):
        held, offered = own[cell], arrays.picks[cell]
        chosen[cell] = offered if happens(arrays.draws[cell], gains[cell]) else held


@inline
def mutant(rule: GridRule, key: Key, index: int) -> int:
    return rule.mutants[pick_small(whole(key, index), len(rule.mutants))]


@subroutine
def _mutate(
    arrays: Arrays, rule: GridRule, start: int, numbers: Ints, run_key: Key, step: int
) -> None:
    key, hits = stream(run_key, step, Purpose.MUTATION), arrays.picks
    for cell in range(len(numbers)):
        hits[cell] = whole(key, numbers[cell]) < rule.mutation
    key = stream(run_key, step, Purpose.MUTANT)
    for group, any_hit in enumerate(hits.view(np.uint64)):  # skips eight cells at a time
        if not any_hit:
            continue
        for cell in range(8 * group, min(8 * group + 8, len(numbers))):
            if hits[cell]:
                arrays.next_strategies[start + cell] = mutant(rule, key, numbers[cell])


@subroutine
def imitate(arrays: Arrays, layout: Layout, rule: GridRule, run_key: Key, step: int) -> None:
    wrap(arrays.strategies, layout)
    for start in range(layout.first, layout.last, BLOCK):
        numbers = layout.number[start : min(start + BLOCK, layout.last)]
        count = len(numbers)
        if rule.imitation != BEST or rule.random_tie:
            _draw(arrays.draws, numbers, stream(run_key, step, Purpose.ROLE_MODEL))
        if rule.imitation == BEST:
            _find_best(arrays, layout, start, count)
            if rule.random_tie:
                _keep_one(arrays, count)
            _copy_nearest(arrays, layout, start, count)
        else:
            _meet_neighbor(arrays, layout, start, count)
            _draw(arrays.draws, numbers, stream(run_key, step, Purpose.ADOPTION))
            _adopt(arrays, layout, rule, start, count)
        if rule.mutation:
            _mutate(arrays, rule, start, numbers, run_key, step)
    for at in range(len(arrays.strategies)):
        arrays.strategies[at] = arrays.next_strategies[at]
