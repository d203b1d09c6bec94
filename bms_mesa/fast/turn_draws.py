"""Draws for a block of cells or turns at a time, in vectors.

The loop that then takes the turns is left with loads and comparisons.
"""

from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Floats, Ints, Key
from bms_mesa.fast.lanes import WIDTH, Lanes, lane_numbers, load, store
from bms_mesa.fast.views import smaller_halves, subtract_halves
from bms_mesa.machine.compiler import piece
from bms_mesa.machine.streams import scramble
from bms_mesa.splitmix import DIGITS, GAMMA

BLOCK = 512
_LOW = 0xFFFFFFFF
NEXT_VECTOR = np.uint64(int(GAMMA) * WIDTH % 2**64)


class Picker(NamedTuple):
    """What it takes to find a word modulo the number of cells without dividing."""

    cells: int
    high: int  # 2⁴² and 2²¹, modulo that
    middle: int
    dropped: int  # low bits that the estimate of the quotient ignores
    inverse: int
    shift: int


def picker(cells: int) -> Picker:
    bits = cells.bit_length()
    dropped, inverse = max(bits - 8, 0), (2 ** (31 + bits) - 1) // cells
    return Picker(cells, 2**42 % cells, 2**21 % cells, dropped, inverse, 31 + bits - dropped)


@piece
def times(a: Lanes, b: int) -> Lanes:
    """Of two numbers under 2³², which every processor multiplies in one instruction."""
    return (a & _LOW) * (b & _LOW)


@piece
def reduced(a: Lanes, modulus: int) -> Lanes:
    """Each half of a lane modulo that half of `modulus`, if it is under twice as much."""
    return smaller_halves(a, subtract_halves(a, modulus))


@piece
def modulo(word: Lanes, picker: Picker) -> Lanes:
    """Barrett's reduction, after folding the word to 23 bits more than the modulus has."""
    folded = times(word >> 42, picker.high) + times(word >> 21 & 0x1FFFFF, picker.middle)
    folded += word & 0x1FFFFF
    quotient = times(folded >> picker.dropped, picker.inverse) >> picker.shift  # or 1 too few
    return reduced(folded - times(quotient, picker.cells), picker.cells)


@piece
def first_states(key: Key, start: int) -> Lanes:
    return lane_numbers() * GAMMA + (key + np.uint64(start + 1) * GAMMA)


@piece
def fill(draws: Ints, at: int, key: Key, start: int, count: int) -> None:
    """Whole draws number `start` and on, from `at` on."""
    state = first_states(key, start)
    for done in range(0, count, WIDTH):
        store(draws, at + done, scramble(state) >> 64 - DIGITS)
        state += NEXT_VECTOR


@piece
def fill_cells(draws: Ints, at: int, picker: Picker, key: Key, start: int, count: int) -> None:
    """The cells that take these turns."""
    state = first_states(key, start)
    for done in range(0, count, WIDTH):
        store(draws, at + done, scramble(state))
        state += NEXT_VECTOR
    for done in range(at, at + count, WIDTH):
        store(draws, done, modulo(load(draws, done), picker))


def fermi_bounds(temperature: float | None) -> Floats:
    """By a draw's top byte b: a gain under [2b] is refused, and one over [2b + 1] is adopted.

    Only the gains between, one in a hundred, need the exponential. None is for proportional
    imitation, which refuses every loss.
    """
    if temperature is None or not 1e-200 < temperature < 1e200:
        return np.tile([-np.inf if temperature else 5e-324, np.inf], 256)
    with np.errstate(divide="ignore"):
        logits = np.log(np.arange(257)) - np.log(np.arange(257)[::-1])
    return temperature * np.column_stack([logits[:-1] - 1e-6, logits[1:] + 1e-6]).ravel()
