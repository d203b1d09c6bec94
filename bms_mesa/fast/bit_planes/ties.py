"""The imitate stage when ties are broken at random.

A whole draw for each cell would cost more than all the rest of a step. It is made only where it
matters: where the best neighbors beat the cell and differ in strategy.
"""

from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Ints, Words
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.splitmix import pick_small, splitmix
from bms_mesa.compiling.vectors import (
    WIDTH,
    Vector,
    aligned_zeros,
    any_set,
    load,
    popcount,
    select,
    splat,
    store,
)
from bms_mesa.configuration.config import Config
from bms_mesa.fast.bit_planes.rule import Workspace, four_planes, rank_at, strategy_plane
from bms_mesa.fast.bit_planes.tiles import Tiling, row_start, wrap
from bms_mesa.fast.circuits import Bits, count_eight, equal, higher, select_four
from bms_mesa.fast.draws import stream
from bms_mesa.populations.lattice import OFFSETS
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import DIGITS, GAMMA


class Ties(NamedTuple):
    size: int
    offsets: Ints  # from a word to each of its neighbors
    tied: Words  # scratch: for each of eight directions, where that neighbor is among the best


def random_ties(config: Config, tiling: Tiling) -> Ties | None:
    if config.imitation_tie != "random":
        return None
    offsets = np.array(OFFSETS[: config.q]) @ (tiling.stride, tiling.runs)
    return Ties(config.size, offsets, aligned_zeros(len(OFFSETS) * WIDTH))


@inline
def _same_rank(a: Bits, b: Bits) -> Vector:
    return equal(a, b) & ~(a[4] ^ b[4])


@inline
def _find_best(words: Words, at: int, old: int, plane: int, ties: Ties) -> tuple[Bits, Vector]:
    """The nearest best strategy, and where a draw may change it. Fills `ties.tied`."""
    own = best = rank_at(words, at, plane)
    chosen, contested = four_planes(words, old + at, plane), splat(0)
    for offset in ties.offsets:
        wins, best = higher(best, rank_at(words, at + offset, plane), splat(0), True)
        chosen = select_four(wins, four_planes(words, opaque(old + at + offset), plane), chosen)
    for direction in range(len(ties.offsets)):
        rival = at + ties.offsets[direction]
        tied = _same_rank(rank_at(words, rival, plane), best)
        store(ties.tied, WIDTH * direction, tied)
        contested |= tied & ~equal(four_planes(words, opaque(old + rival), plane), chosen)
    return chosen, contested & ~_same_rank(own, best)


@inline
def _draw(key: Vector, contested: Vector, side: int, ties: Ties) -> Bits:
    """Which of its best neighbors each contested cell takes, as three bits.

    Each turn draws for one cell of every lane. `key` stands at the cells of the first tile.
    """
    a, b, c, d = four_planes(ties.tied, 0, WIDTH)
    count = count_eight(a, b, c, d, four_planes(ties.tied, 4 * WIDTH, WIDTH))
    next_column, next_row = np.uint64(side) * GAMMA, np.uint64(side * ties.size) * GAMMA
    ones = twos = fours = splat(0)
    while any_set(contested):
        below = (contested + -1) & ~contested
        cell, tile = contested & (below + 1), popcount(below) & 63
        draw = splitmix(key + (tile >> 3) * next_row + (tile & 7) * next_column, 0) >> 64 - DIGITS
        low = (count[0] >> tile & 1) | (count[1] >> tile & 1) << 1
        k = pick_small(draw, low | (count[2] >> tile & 1) << 2 | (count[3] >> tile & 1) << 3)
        ones = select(cell, k << tile, ones)
        twos = select(cell, k >> 1 << tile, twos)
        fours = select(cell, k >> 2 << tile, fours)
        contested ^= cell
    return ones, twos, fours


@subroutine
def imitate_at_random(
    words: Words, tiling: Tiling, space: Workspace, ties: Ties, step: int
) -> None:
    plane, keys = tiling.plane, stream(load(space.run_keys, 0), step, Purpose.ROLE_MODEL)
    old, new = strategy_plane(step - 1) * plane, strategy_plane(step) * plane
    for row in range(tiling.side):
        start, cells = row_start(tiling, row), load(space.columns, 0) + row * ties.size
        for at in range(start, start + tiling.width, WIDTH):
            chosen, contested = _find_best(words, at, old, plane, ties)
            contested &= load(space.inside_columns, at - start) & space.inside_rows[row]
            if any_set(contested):
                ones, twos, fours = _draw(keys + cells * GAMMA, contested, tiling.side, ties)
                for direction in range(len(ties.offsets)):  # count down at each best neighbor
                    borrow = load(ties.tied, WIDTH * direction) & contested
                    ones, borrow = ones ^ borrow, borrow & ~ones
                    twos, borrow = twos ^ borrow, borrow & ~twos
                    fours, borrow = fours ^ borrow, borrow & ~fours
                    offered = four_planes(words, old + at + ties.offsets[direction], plane)
                    chosen = select_four(borrow, offered, chosen)
            for bit in range(4):
                store(words, new + bit * plane + at, chosen[bit])
            cells += WIDTH // tiling.runs
    wrap(words, tiling, strategy_plane(step), 4, load(space.one_word, 0))
