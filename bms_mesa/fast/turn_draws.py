"""Draws for a block of cells or turns at a time, in vectors.

The loop that then takes the turns is left with loads and comparisons.
"""

import numpy as np

from bms_mesa.arrays import Ints, Key
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.splitmix import scramble
from bms_mesa.compiling.structs import Struct
from bms_mesa.compiling.vector_views import smaller_halves, subtract_halves
from bms_mesa.compiling.vectors import WIDTH, Vector, lane_numbers, load, store
from bms_mesa.splitmix import DIGITS, GAMMA

BLOCK = 512
_LOW = 0xFFFFFFFF
NEXT_VECTOR = np.uint64(int(GAMMA) * WIDTH % 2**64)


class Modulus(Struct):
    """What it takes to find a word modulo the number of cells without dividing."""

    cells: int
    high: int  # 2⁴² and 2²¹, modulo that
    middle: int
    dropped: int  # low bits that the estimate of the quotient ignores
    inverse: int
    shift: int


def modulus_of(cells: int) -> Modulus:
    bits = cells.bit_length()
    dropped = max(bits - 8, 0)
    return Modulus(
        cells=cells,
        high=2**42 % cells,
        middle=2**21 % cells,
        dropped=dropped,
        inverse=(2 ** (31 + bits) - 1) // cells,
        shift=31 + bits - dropped,
    )


@inline
def times(a: Vector, b: int) -> Vector:
    """Of two numbers under 2³², which every processor multiplies in one instruction."""
    return (a & _LOW) * (b & _LOW)


@inline
def reduced(a: Vector, modulus: int) -> Vector:
    """Each half of a lane modulo that half of `modulus`, if it is under twice as much."""
    return smaller_halves(a, subtract_halves(a, modulus))


@inline
def modulo(word: Vector, modulus: Modulus) -> Vector:
    """Barrett's reduction, after folding the word to 23 bits more than the modulus has."""
    folded = times(word >> 42, modulus.high) + times(word >> 21 & 0x1FFFFF, modulus.middle)
    folded += word & 0x1FFFFF
    quotient = times(folded >> modulus.dropped, modulus.inverse) >> modulus.shift  # or 1 too few
    return reduced(folded - times(quotient, modulus.cells), modulus.cells)


@inline
def first_states(key: Key, start: int) -> Vector:
    return lane_numbers() * GAMMA + (key + np.uint64(start + 1) * GAMMA)


@inline
def fill(draws: Ints, key: Key, start: int, count: int) -> None:
    """Whole draws number `start` and on."""
    state = first_states(key, start)
    for done in range(0, count, WIDTH):
        store(draws, done, scramble(state) >> 64 - DIGITS)
        state += NEXT_VECTOR


@inline
def fill_cells(draws: Ints, modulus: Modulus, key: Key, start: int, count: int) -> None:
    """The cells that take these turns."""
    state = first_states(key, start)
    for done in range(0, count, WIDTH):
        store(draws, done, scramble(state))
        state += NEXT_VECTOR
    for done in range(0, count, WIDTH):
        store(draws, done, modulo(load(draws, done), modulus))
