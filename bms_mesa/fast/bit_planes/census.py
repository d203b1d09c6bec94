"""Counting by population count, and turning the counts into rows of the result."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from bms_mesa.arrays import Floats, Ints, Words
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import opaque, prefetch
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.vectors import (
    POPCOUNT,
    WIDTH,
    Vector,
    any_set,
    load,
    popcount,
    splat,
    store,
)
from bms_mesa.fast import circuits
from bms_mesa.fast.bit_planes.rule import PENDING, PlaneRule, Workspace, four_planes, strategy_plane
from bms_mesa.fast.bit_planes.tiles import Tiling, row_start
from bms_mesa.fast.circuits import add_three
from bms_mesa.fast.records import COOPERATION, PAYOFF, mean_payoff, store_tally

_FEW = 5 if POPCOUNT else 12  # strategies; with more left, it is cheaper to count all at once


@inline
def _inside(space: Workspace, row: int, column: int) -> Vector:
    return load(space.inside_columns, column) & space.inside_rows[row]


@inline
def _count_all(
    words: Words, tiling: Tiling, space: Workspace, strategies: int, counts: Ints
) -> None:
    sums = circuits.no_tally()
    for row in range(tiling.side):
        start = strategies + row_start(tiling, row)
        for column in range(0, tiling.width, WIDTH):
            code = four_planes(words, opaque(start + column), tiling.plane)
            sums = circuits.tally(sums, _inside(space, row, column), code)
    store_tally(counts, sums)


@inline
def _count_having(
    words: Words, tiling: Tiling, space: Workspace, strategies: int, bits: int
) -> Vector:
    """The cells whose code has all of these bits, of which there is at least one."""
    a, found = trailing_zeros(bits) * tiling.plane, splat(0)
    b = tiling.plane if bits & 2 else a
    c = 2 * tiling.plane if bits & 4 else a
    d = 3 * tiling.plane if bits & 8 else a
    for row in range(tiling.side):
        start = strategies + row_start(tiling, row)
        for column in range(0, tiling.width, WIDTH):
            at = start + column
            having = load(words, at + a) & load(words, at + b) & load(words, at + c)
            found += popcount(having & load(words, at + d) & _inside(space, row, column))
    return found


@inline
def _count_strategies(
    words: Words, tiling: Tiling, space: Workspace, step: int, counts: Ints
) -> None:
    """Nothing brings a strategy back, so only those that the last count found are looked for.

    They go from the highest code down, and the lowest has the cells that are left.
    """
    strategies, left, living = (
        strategy_plane(step) * tiling.plane,
        load(space.cells, 0),
        space.living,
    )
    if living[0] > _FEW:
        _count_all(words, tiling, space, strategies, counts)
    else:
        store_tally(counts, circuits.no_tally())
        for place in range(living[0], 1, -1):
            code = living[place]
            found = _count_having(words, tiling, space, strategies, code)
            for higher in short_range(code + 1, 16):
                if higher & code == code:
                    found -= load(counts, WIDTH * higher)
            store(counts, WIDTH * code, found)
            left -= found
        store(counts, WIDTH * living[1], left)
    before, living[0] = living[0], 0
    for place in range(1, before + 1):
        if any_set(load(counts, WIDTH * living[place])):
            living[0] += 1
            living[living[0]] = living[place]


@subroutine
def count(
    words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int, counts: Ints
) -> None:
    """Count strategies, cooperators, and pairs of neighbors that both cooperate."""
    cooperators = ones = twos = fours = splat(0)  # pairs are added bit by bit, up to the fours
    _count_strategies(words, tiling, space, step, counts)
    for row in range(tiling.side):
        start = row_start(tiling, row)
        for column in range(0, tiling.width, WIDTH):
            here = opaque(start + column)
            own, below = load(words, here) & _inside(space, row, column), here + tiling.stride
            east, south, more = load(words, here + tiling.runs), load(words, below), splat(0)
            ones, carry = add_three(ones, own & east, own & south)
            if rule.moore:
                west, east = load(words, below - tiling.runs), load(words, below + tiling.runs)
                ones, more = add_three(ones, own & west, own & east)
            twos, carry = add_three(twos, carry, more)
            cooperators, fours = cooperators + popcount(own), fours + popcount(carry)
    store(counts, WIDTH * COOPERATION, cooperators)
    store(counts, WIDTH * PAYOFF, popcount(ones) + 2 * popcount(twos) + 4 * fours)


@subroutine
def record(
    out: Floats,
    corner: tuple[int, int],
    runs: int,
    rule: PlaneRule,
    held: tuple[Ints, Floats],
    steps: int,
) -> None:
    """Write the rows of several steps, a column at a time. `held` is one array, as two types."""
    (counts, shares), games = held, (8 if rule.moore else 4) + rule.self_play
    for lane in range(runs, WIDTH):
        for slot in range(steps):
            for at in range(0, WIDTH * (PAYOFF + 1), WIDTH):
                counts[slot, at + (lane & runs - 1)] += counts[slot, at + lane]
    for slot in range(steps):
        for at in range(WIDTH):
            cooperators = counts[slot, WIDTH * COOPERATION + at]
            mutual = 2 * counts[slot, WIDTH * PAYOFF + at] + rule.self_play * cooperators
            payoff = mean_payoff(mutual, games * cooperators, games * rule.cells, rule.payoffs)
            shares[slot, WIDTH * PAYOFF + at] = payoff
        for at in range(WIDTH * PAYOFF):
            shares[slot, at] = counts[slot, at] / rule.cells
    for measure in range(PAYOFF + 1):
        for run in range(runs):
            column = out[measure, corner[0] + run, corner[1] :]
            for slot in range(steps):  # being opaque keeps this from becoming a slow gather
                column[slot] = shares[slot, opaque(np.uint64(WIDTH * measure + run))]
            for ahead in range(PENDING, 2 * PENDING, 8):  # where the next rows will go
                prefetch(column, ahead)
