"""SplitMix64 (Steele, Lea and Flood, 2014), whose n-th output can be computed directly."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

DIGITS = 48  # of a draw, which is a binary fraction
CERTAIN = 1 << DIGITS
GAMMA = np.uint64(0x9E3779B97F4A7C15)


def scramble(z: Any) -> Any:
    """SplitMix64's output function. The fast engine compiles it for words and for vectors."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


def splitmix(key: ArrayLike, index: ArrayLike) -> NDArray[np.uint64]:
    """Output number `index`, from 0, of the generator seeded with `key`; at least 1-D."""
    index = np.array(index, dtype=np.uint64, ndmin=1)
    return np.asarray(scramble(np.asarray(key, dtype=np.uint64) + (index + np.uint64(1)) * GAMMA))


def one_output(key: int, index: int) -> int:
    """`splitmix` in Python's own integers, which for one number is ten times as fast."""
    z = (key + (index + 1) * 0x9E3779B97F4A7C15) % 2**64
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def one_draw(key: int, index: int) -> int:
    return one_output(key, index) >> 64 - DIGITS


def pick(draw: Any, count: Any) -> Any:
    """One of 0 … count − 1, all alike: draw × count / 2⁴⁸, in two halves so as not to overflow."""
    return ((draw >> 24) * count + ((draw & 0xFFFFFF) * count >> 24)) >> 24


def pick_small(draw: Any, count: Any) -> Any:
    """The same as `pick`, for a count under 2¹⁵."""
    return (draw * count) >> DIGITS
