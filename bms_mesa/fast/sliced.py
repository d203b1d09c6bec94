"""Which cells of a lattice draw less than a threshold, by the sliced draws of `runs.randomness`.

A word holds one place of all 64 tiles. Each digit of the draws settles half of its cells that are
still level with the threshold. The first digits are drawn for all words, in vectors. Few words
have a cell left after that, and only those go on, one by one.
"""

from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Words
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import keep_branch
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import scramble
from bms_mesa.compiling.vectors import WIDTH, Vector, aligned_zeros, splat, store
from bms_mesa.fast.draws import NEXT_PLACE
from bms_mesa.runs.randomness import threshold, tile_side
from bms_mesa.splitmix import DIGITS, GAMMA

_IN_VECTORS = 9 if WIDTH == 8 else 8  # digits; about there, going on one by one is as cheap
_BATCH = 1536  # words, so that the scratch stays in the cache


class Sliced(NamedTuple):
    threshold: int
    runs: int
    words: int
    below: Words  # the result, by [row, column, run] of the places in a tile
    keys: Words  # this and the next two are scratch for a batch
    level: Words
    unsettled: Words


def sliced(probability: float, size: int, runs: int = 1) -> Sliced:
    words = tile_side(size) ** 2 * runs
    scratch = (aligned_zeros(_BATCH) for _ in range(3))
    return Sliced(threshold(probability), runs, words, aligned_zeros(words + WIDTH), *scratch)


@inline
def _leading_digits(key: Vector, digits: int) -> tuple[Vector, Vector]:
    """Where the draws are below the threshold so far, and where they are level with it."""
    below, level = splat(0), splat(-1)
    for _ in short_range(0, _IN_VECTORS):
        key += GAMMA
        drawn = scramble(key)
        if digits < 0:
            keep_branch()
            below, level = below | level & ~drawn, level & drawn
        else:
            level &= ~drawn
        digits <<= 1
    return below, level


@inline
def _settle(draws: Sliced, first: int, left: int, digits: int) -> None:
    """Go through the `left` unsettled words once for each further digit.

    A cell that is still level where the threshold's digits end is not below it.
    """
    ahead, digits = np.uint64(_IN_VECTORS) * GAMMA, digits << _IN_VECTORS
    while left and digits:
        count, left, ahead, digit = left, 0, ahead + GAMMA, np.uint64(digits >> 63)
        for entry in short_range(0, count):
            at = draws.unsettled[entry]
            level = draws.level[at]
            settled = level & (scramble(draws.keys[at] + ahead) ^ digit)
            draws.below[np.uint64(first) + at] |= settled & digit
            draws.level[at], draws.unsettled[left] = level ^ settled, at
            left += level != settled
        digits <<= 1


@subroutine
def draw_below(draws: Sliced, key: Vector) -> None:
    """Fill `below`. `key` stands at the places of its first vector."""
    if draws.threshold == 0:  # `below` is clear from the start
        return
    next_vector = np.uint64(WIDTH // draws.runs) * NEXT_PLACE
    digits, certain = draws.threshold << 64 - DIGITS, -(draws.threshold >> DIGITS)
    for first in range(0, draws.words, _BATCH):
        left = 0
        for at in range(0, min(_BATCH, draws.words - first), WIDTH):
            below, level = _leading_digits(key, digits)
            store(draws.below, first + at, below | certain)
            store(draws.level, at, level)
            store(draws.keys, at, key)
            for lane in range(WIDTH):
                draws.unsettled[left] = at + lane
                left += draws.level[at + lane] != 0
            key += next_vector
        _settle(draws, first, left, digits)
