"""What Python and NumPy compute, written out where Numba computes something else."""

import math
import sys
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from bms_mesa.arrays import Floats
from bms_mesa.compiling.decorators import subroutine

_POWERS_OF_TEN = np.array([float(10**digits) for digits in range(23)])  # all that are exact
MOST_DIGITS = len(_POWERS_OF_TEN) - 1


def whole_power(base: int, exponent: int) -> tuple[int, bool]:
    """And whether it fits in 64 bits. The exponent is not negative."""
    if -1 <= base <= 1:
        return (base if exponent % 2 else abs(base)) if exponent else 1, True
    power = 1
    for _ in range(exponent):
        if not -(2**63 - 1) // abs(base) < power <= (2**63 - 1) // abs(base):
            return 0, False
        power *= base
    return power, True


@subroutine
def _error_of_product(a: float, b: float) -> float:
    """The exact product less the rounded one (Dekker, 1971)."""
    a_high, b_high = a * 134217729.0, b * 134217729.0
    a_high, b_high = a_high - (a_high - a), b_high - (b_high - b)
    a_low, b_low = a - a_high, b - b_high
    return a_high * b_high - a * b + a_high * b_low + a_low * b_high + a_low * b_low


def rounded(number: float, digits: int) -> tuple[float, float]:
    """As Python rounds it, and as NumPy does.

    NumPy rounds the scaled number. Python does not count it as a tie if only scaling made it one.
    """
    scale = _POWERS_OF_TEN[abs(digits)]
    scaled = number * scale if digits >= 0 else number / scale
    nearest = np.rint(scaled)
    by_numpy = nearest / scale if digits >= 0 else nearest * scale
    if not abs(scaled) < 2**53:
        return number, by_numpy
    if abs(scaled - nearest) == 0.5:
        if digits >= 0:
            error = _error_of_product(number, scale)
        else:
            error = number - scaled * scale - _error_of_product(scaled, scale)
        if error:
            nearest = math.copysign(scaled + math.copysign(0.5, error), number)
    return (nearest / scale if digits >= 0 else nearest * scale), by_numpy


def smallest(items: Iterable[float]) -> float:
    """A NaN stays only if it comes first."""
    best, empty = 0.0, True
    for item in items:
        if empty or item < best:
            best, empty = item, False
    if empty:
        raise ValueError
    return best


def largest(items: Iterable[float]) -> float:
    best, empty = 0.0, True
    for item in items:
        if empty or item > best:
            best, empty = item, False
    if empty:
        raise ValueError
    return best


def whole_sum(items: Iterable[int], total: int) -> tuple[int, bool]:
    """And whether it fits in 64 bits."""
    fits = True
    for item in items:
        fits &= total <= 2**63 - 1 - item if item > 0 else total >= -(2**63 - 1) - item
        total += item
    return total, fits


def plain_sum(items: Iterable[float], total: float) -> float:
    for item in items:
        total += item
    return total


def _compensated_sum(items: Iterable[float], total: float) -> float:
    """Neumaier's, which keeps what each addition has rounded away."""
    lost = 0.0
    for item in items:
        new = total + item
        lost += total - new + item if abs(total) >= abs(item) else item - new + total
        total = new
    return total + lost if lost and math.isfinite(lost) else total


python_sum = _compensated_sum if sys.version_info >= (3, 12) else plain_sum


@subroutine
def _pairwise_sum(values: Floats, start: int, count: int) -> float:
    """NumPy's order: halves down to 128 numbers, and those in eight interleaved sums."""
    if count > 128:
        half = count // 2 - count // 2 % 8
        return _pairwise_sum(values, start, half) + _pairwise_sum(
            values, start + half, count - half
        )
    total, interleaved = 0.0, count - count % 8
    if interleaved:
        a, b, c, d, e, f, g, h = values[start : start + 8]
        for at in range(start + 8, start + interleaved, 8):
            a, b, c, d = a + values[at], b + values[at + 1], c + values[at + 2], d + values[at + 3]
            e, f = e + values[at + 4], f + values[at + 5]
            g, h = g + values[at + 6], h + values[at + 7]
        total = ((a + b) + (c + d)) + ((e + f) + (g + h))
    for at in range(start + interleaved, start + count):
        total += values[at]
    return total


def array_sum(values: Floats) -> float:
    return 0.0 + _pairwise_sum(values.ravel(), 0, values.size)


def array_mean(values: Floats) -> float:
    return (0.0 + _pairwise_sum(values.ravel(), 0, values.size)) / values.size


def sort_stably(items: list[Any], key: Callable[[Any], Any], reverse: bool) -> None:
    """Items with equal keys keep their order, which in Numba's own sort they need not."""
    keys = [key(item) for item in items]
    for end in range(1, len(items)):
        item, own, at = items[end], keys[end], end
        while at and (keys[at - 1] < own if reverse else own < keys[at - 1]):
            items[at], keys[at] = items[at - 1], keys[at - 1]
            at -= 1
        items[at], keys[at] = item, own
