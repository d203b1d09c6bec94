"""The draws of `rules.randomness`, compiled."""

from typing import Any

import numpy as np

from bms_mesa.arrays import Words
from bms_mesa.fast.lanes import WIDTH, Lanes, any_set, gate, opaque, select, splat
from bms_mesa.machine.compiler import piece
from bms_mesa.machine.streams import scramble, splitmix
from bms_mesa.rules.randomness import OUTPUTS_PER_PLACE, Purpose
from bms_mesa.splitmix import CERTAIN, DIGITS, GAMMA

# Adding this to a key moves a sliced stream on by one place.
NEXT_PLACE = np.uint64(int(GAMMA) * OUTPUTS_PER_PLACE % 2**64)
_FIRST_DIGITS = 12 if WIDTH == 8 else 10
_MINUS_GAMMA = np.uint64(2**64 - int(GAMMA))


@piece
def stream(run_key: Any, step: int, purpose: Purpose) -> Any:
    return splitmix(splitmix(run_key, step), purpose.value)


@piece
def further_key(run_key: Any, step: int, turn: int) -> Any:
    return splitmix(stream(run_key, step, Purpose.FURTHER), turn)


@gate
def _any_of(a: Lanes, b: Lanes, c: Lanes) -> Lanes:
    return a | b | c


@piece
def _compare_digits(key: Lanes, digits: Words, first: int, count: int) -> tuple[Lanes, Lanes]:
    """Where an even number of digits of the draws are below the threshold's, and where equal.

    The first digit that differs decides, so they are taken from the last to the first.
    """
    below = differ = splat(0)
    state, back = key + np.uint64(first + count) * GAMMA, splat(opaque(_MINUS_GAMMA))
    for pair in range(count // 2):
        at = first + count - 2 - 2 * pair
        early, late = splat(digits[np.uint64(at)]), splat(digits[np.uint64(at + 1)])
        late_differs, early_differs = scramble(state) ^ late, scramble(state + back) ^ early
        below = select(early_differs, early, select(late_differs, late, below))
        differ = _any_of(differ, late_differs, early_differs)
        state = state + back + back
    return below, ~differ


@piece
def sliced_below(key: Lanes, digits: Words) -> Lanes:
    """Which of a vector's cells draw less than a threshold; `key` stands at their places.

    Each digit settles half of the cells that are still level with the threshold. The first ones
    settle the whole vector most of the time, so the processor predicts that nothing follows.
    """
    below, level = _compare_digits(key, digits, 0, _FIRST_DIGITS)
    done = _FIRST_DIGITS
    while done < DIGITS and any_set(level):
        lower, same = _compare_digits(key, digits, done, 2)
        below, level, done = below | (level & lower), level & same, done + 2
    return below | digits[DIGITS]


def digit_masks(threshold: int) -> Words:
    """A threshold's digits as words of all zeros or all ones, then whether it is certain."""
    digits = np.append(threshold >> np.arange(DIGITS)[::-1] & 1, threshold == CERTAIN)
    return (-digits).view(np.uint64)
