"""The cells as words, and counting among their neighbors in all settings at once.

A word is copied into every lane of a vector, so that the planes' circuits serve here too.
"""

from bms_mesa.arrays import Bytes, Indices, Ints, signed
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.structs import Struct
from bms_mesa.compiling.vectors import (
    WIDTH,
    Vector,
    gate,
    lane_numbers,
    load,
    select,
    splat,
    union_of_lanes,
)
from bms_mesa.fast import circuits
from bms_mesa.fast.batched.tables import Tables
from bms_mesa.fast.circuits import Bits
from bms_mesa.fast.plain.world import World


class CellWords(Struct):
    """Arrays of words have one more at the end, which is 0 and stands for a missing neighbor."""

    settings: int
    first_code: int
    second_code: int
    classes: int  # of degree
    class_of: Bytes
    majorities: Ints  # by degree
    forced: Ints  # by degree, or 15
    padded: Indices  # four or eight neighbors for each cell
    second: Ints  # where the cell has the second strategy
    roles: Ints
    compared: Ints  # the roles that imitation compares
    before: Ints  # scratch: the last round's roles
    chosen: Ints  # scratch
    rows: Ints  # scratch: for each turn of a block, its row of the tables


class Batch(Struct):
    world: World  # of the first setting, for its links, options and draws
    tables: Tables
    cells: CellWords


@inline
def slots(batch: Batch) -> int:
    return 8 if batch.tables.wide else 4


@inline
def neighbor_in(batch: Batch, cell: int, slot: int) -> int:
    return batch.cells.padded[slots(batch) * cell + slot]


@inline
def other_than(batch: Batch, cell: int, slot: int, partner: int) -> int:
    """For all slots but the last, the cell's neighbors apart from `partner`."""
    there, last = neighbor_in(batch, cell, slot), neighbor_in(batch, cell, slots(batch) - 1)
    last = opaque(signed(last))  # read behind a branch, a sweep takes a third longer
    return last if there == partner else there


@inline
def _four(batch: Batch, words: Ints, cell: int, slot: int) -> Bits:
    return (
        splat(words[neighbor_in(batch, cell, slot)]),
        splat(words[neighbor_in(batch, cell, slot + 1)]),
        splat(words[neighbor_in(batch, cell, slot + 2)]),
        splat(words[neighbor_in(batch, cell, slot + 3)]),
    )


@inline
def count_around(batch: Batch, words: Ints, cell: int) -> Bits:
    a, b, c, d = _four(batch, words, cell, 0)
    if batch.tables.wide:
        return circuits.count_eight(a, b, c, d, _four(batch, words, cell, 4))
    return circuits.count_four(a, b, c, d)


@inline
def _three_others(batch: Batch, cell: int, slot: int, partner: int) -> Bits:
    words = batch.cells.compared
    return circuits.add_three(
        splat(words[other_than(batch, cell, slot, partner)]),
        splat(words[other_than(batch, cell, slot + 1, partner)]),
        splat(words[other_than(batch, cell, slot + 2, partner)]),
    )


@inline
def count_others(batch: Batch, cell: int, partner: int) -> Bits:
    """The three bits of how many neighbors apart from `partner` have role 1."""
    ones, twos = _three_others(batch, cell, 0, partner)
    if not batch.tables.wide:
        return ones, twos, splat(0)
    more_ones, more_twos = _three_others(batch, cell, 3, partner)
    last = splat(batch.cells.compared[other_than(batch, cell, 6, partner)])
    ones, carry = circuits.add_three(ones, more_ones, last)
    twos, fours = circuits.add_three(twos, more_twos, carry)
    return ones, twos, fours


@gate
def _still_equal(equal: Vector, a: Vector, b: Vector) -> Vector:
    return equal & ~(a ^ b)


@inline
def _of_eight(rows: Ints, at: int, third: Vector) -> Vector:
    return load(rows, at) if WIDTH == 8 else select(third, load(rows, at + 4), load(rows, at))


@inline
def _of_thirty_two(rows: Ints, at: int, key: Bits) -> Vector:
    lower = _of_eight(rows, at, key[2]), _of_eight(rows, at + 8, key[2])
    upper = _of_eight(rows, at + 16, key[2]), _of_eight(rows, at + 24, key[2])
    return circuits.look_up(lower + upper, key[4], key[3])


@inline
def look_up(rows: Ints, at: int, low: Bits, high: Bits, bits: int) -> int:
    """In each setting, its own bit of the word that its key picks from the row at `at`.

    The key has five `low` bits, of which the lowest pick a lane, and up to four `high` ones.
    """
    found = _of_thirty_two(rows, at, low)
    for part in short_range(1, 1 << bits - 5):
        here = circuits.equal(high, circuits.constant(part))
        found = select(here, _of_thirty_two(rows, at + 32 * part, low), found)
    found = _still_equal(found, low[0], 0 - (lane_numbers() & 1))
    found = _still_equal(found, low[1], 0 - (lane_numbers() >> 1 & 1))
    return union_of_lanes(
        _still_equal(found, low[2], 0 - (lane_numbers() >> 2)) if WIDTH == 8 else found
    )
