"""This path's imitate stage, in blocks of cells.

Arithmetic and scattered reads are in separate loops, since only the first kind vectorizes.
"""

import numpy as np

from bms_mesa.arrays import Ints, Key
from bms_mesa.fast.cells.layout import BYTES, EACH_BYTE, NTH_BIT, ONES, Layout, wrap
from bms_mesa.fast.cells.rule import BEST, BLOCK, FERMI, CellRule, Cells
from bms_mesa.fast.draws import stream
from bms_mesa.fast.lanes import WIDTH, load, opaque, select, splat, store
from bms_mesa.fast.views import larger_float, same_float, store_low_bytes
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.streams import pick_of_few, whole
from bms_mesa.rules import adoption
from bms_mesa.rules.randomness import Purpose

fermi = piece(adoption.fermi)
proportional = piece(adoption.proportional)
happens = piece(adoption.happens)


@stage
def _draw(draws: Ints, numbers: Ints, key: Key) -> None:
    for cell in range(len(numbers)):
        draws[cell] = whole(key, numbers[cell])


@stage
def _find_best(cells: Cells, layout: Layout, start: int, count: int) -> None:
    """Into `picks`, a mask of the best neighbors; an empty one if none beats the cell itself."""
    scores, offsets = cells.scores, layout.offsets
    for cell in range(0, count, WIDTH):
        at = start + cell
        own = top = load(scores, at)
        for direction in range(8):
            top = larger_float(load(scores, at + offsets[direction]), top)
        mask = splat(0)
        for direction in range(8):
            mask |= same_float(load(scores, at + offsets[direction]), top) & 1 << direction
        store(cells.gains, cell, mask & ~same_float(top, own))
    for cell in range(0, count, WIDTH):  # apart, or LLVM narrows every operand, slowly with AVX2
        store_low_bytes(cells.picks, cell, load(cells.gains, cell))
    for cell in range(0, count, BYTES):
        store(cells.picks, cell, load(cells.picks, cell) & load(layout.links, start + cell))


@stage
def _keep_one(cells: Cells, count: int) -> None:
    """Leave a random one of the neighbors in each mask of `picks`."""
    for cell in range(count):
        mask = np.uint64(cells.picks[cell])
        k = np.uint64(pick_of_few(cells.draws[cell], ONES[mask]))
        cells.picks[cell] = NTH_BIT[np.uint64(8) * mask + k]


@stage
def _copy_nearest(cells: Cells, layout: Layout, start: int, count: int) -> None:
    """Take the strategy of the first neighbor in each mask of `picks`, if there is one."""
    for cell in range(0, count, BYTES):
        at, masks = start + cell, load(cells.picks, cell)
        chosen = load(cells.strategies, at)
        for direction in range(7, -1, -1):
            offered = load(cells.strategies, at + layout.offsets[direction])
            chosen = select((masks >> direction & EACH_BYTE) * 15, offered, chosen)
        store(cells.next_strategies, at, chosen)


@stage
def _meet_neighbor(cells: Cells, layout: Layout, start: int, count: int) -> None:
    """Into `picks` and `gains`, a random neighbor's strategy and score."""
    draws, links, degrees = cells.draws, layout.links[start:], layout.degree[start:]
    for cell in range(count):
        draws[cell] = 8 * links[cell] + pick_of_few(draws[cell], degrees[cell])
    for cell in range(count):
        model = opaque(np.uint64(start + cell + layout.nth_offset[np.uint64(draws[cell])]))
        cells.picks[cell], cells.gains[cell] = cells.strategies[model], cells.scores[model]


@piece
def adoption_probability(rule: CellRule, gain: float, degree: int) -> float:
    if rule.imitation == FERMI:
        return fermi(gain, rule.temperature)
    return proportional(gain, 1 if rule.average else int(degree) + rule.self_play, rule.spread)


@stage
def _adopt(cells: Cells, layout: Layout, rule: CellRule, start: int, count: int) -> None:
    gains, scores, degrees = cells.gains, cells.scores[start:], layout.degree[start:]
    for cell in range(count):
        gains[cell] = adoption_probability(rule, gains[cell] - scores[cell], degrees[cell])
    own, chosen = cells.strategies[start:], cells.next_strategies[start:]
    for cell in range(count):
        kept, offered = own[cell], cells.picks[cell]
        chosen[cell] = offered if happens(cells.draws[cell], gains[cell]) else kept


@piece
def mutant(rule: CellRule, key: Key, index: int) -> int:
    return rule.mutants[pick_of_few(whole(key, index), len(rule.mutants))]


@stage
def _mutate(
    cells: Cells, rule: CellRule, start: int, numbers: Ints, run_key: Key, step: int
) -> None:
    key, hits = stream(run_key, step, Purpose.MUTATION), cells.picks
    for cell in range(len(numbers)):
        hits[cell] = whole(key, numbers[cell]) < rule.mutation
    key = stream(run_key, step, Purpose.MUTANT)
    for group, any_hit in enumerate(hits.view(np.uint64)):  # skips eight cells at a time
        for cell in range(8 * group, min(8 * group + 8, len(numbers)) if any_hit else 0):
            if hits[cell]:
                cells.next_strategies[start + cell] = mutant(rule, key, numbers[cell])


@stage
def imitate(cells: Cells, layout: Layout, rule: CellRule, run_key: Key, step: int) -> None:
    wrap(cells.strategies, layout)
    for start in range(layout.first, layout.last, BLOCK):
        numbers = layout.number[start : min(start + BLOCK, layout.last)]
        count = len(numbers)
        if rule.imitation != BEST or rule.random_tie:
            _draw(cells.draws, numbers, stream(run_key, step, Purpose.ROLE_MODEL))
        if rule.imitation == BEST:
            _find_best(cells, layout, start, count)
            if rule.random_tie:
                _keep_one(cells, count)
            _copy_nearest(cells, layout, start, count)
        else:
            _meet_neighbor(cells, layout, start, count)
            _draw(cells.draws, numbers, stream(run_key, step, Purpose.ADOPTION))
            _adopt(cells, layout, rule, start, count)
        if rule.mutation:
            _mutate(cells, rule, start, numbers, run_key, step)
    for at in range(len(cells.strategies)):
        cells.strategies[at] = cells.next_strategies[at]
