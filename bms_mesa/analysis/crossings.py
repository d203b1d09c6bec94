"""Where a strategy's survival crosses one half, from the runs at some values of an option.

`alive` is a table of truth values by [value, run], with the values in ascending order.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr, rel_entr

from bms_mesa.arrays import Floats
from bms_mesa.intervals import half_width

Alive = NDArray[np.bool_]


class Span(NamedTuple):
    """The rows `first` to `last` hold one crossing."""

    first: int
    last: int
    lives_below: bool


def _evidence(alive: Alive) -> Floats:
    """The log-likelihood ratio against a chance of one half: positive where it lives."""
    share = alive.mean(axis=1)
    size = alive.shape[1] * (rel_entr(share, 0.5) + rel_entr(1 - share, 0.5))
    return np.asarray(np.where(share >= 0.5, 1, -1) * (size + 1e-6))


def _sides(evidence: Floats, price: float) -> list[bool]:
    """Whether it lives at each value, against the least evidence. A change has a price."""
    best: dict[bool, tuple[float, list[bool]]] = {True: (0, []), False: (0, [])}
    for weight in evidence.tolist():
        ways = {
            lives: min(best[lives], (best[not lives][0] + price, best[not lives][1]))
            for lives in best
        }
        best = {
            lives: (cost + max(0, -weight if lives else weight), [*sides, lives])
            for lives, (cost, sides) in ways.items()
        }
    return min(best.values())[1]


def spans(alive: Alive) -> list[Span]:
    """Near a threshold chance puts values on the wrong side, and those make no further crossings.

    One value at which all of five runs agree is just enough for two.
    """
    evidence = _evidence(alive)
    if len({*np.sign(evidence)}) == 1:
        return []
    price = 0.49 * np.log(2) * min(alive.shape[1], 5)
    while len({*(sides := _sides(evidence, price))}) == 1:
        price /= 2
    changes = [at for at in range(1, len(sides)) if sides[at] != sides[at - 1]]
    borders = []
    for start, stop in pairwise(changes):  # at the clearest value between two crossings
        clearness = evidence[start:stop] * (1 if sides[start] else -1)
        clearest = np.flatnonzero(clearness == clearness.max())
        borders.append(start + int(clearest[len(clearest) // 2]))
    return [Span(*ends, sides[ends[0]]) for ends in pairwise([0, *borders, len(sides) - 1])]


def bracket(alive: Alive, lives_below: bool) -> int:
    """The last row below the crossing: of the possible cuts, the one that most runs fit."""
    lead = alive.mean(axis=1) - 0.5
    lead = np.where(lead >= 0, lead + 1e-9, lead) * (1 if lives_below else -1)
    fits = np.where((lead[:-1] > 0) & (lead[1:] < 0), np.cumsum(lead)[:-1], -np.inf)
    return int(fits.argmax())


def _last_clear_value(values: Floats, on_this_side: Alive) -> float:
    """Up to which each value passes a sign test, or with under six runs is unanimous."""
    runs, others = on_this_side.shape[1], (~on_this_side).sum(axis=1)
    clear = (others == 0) | (bdtr(others, runs, 0.5) <= 0.025)
    passed = len(values) if clear.all() else int(clear.argmin())
    return float(values[passed - 1]) if passed else np.copysign(np.inf, values[0] - values[-1])


def interval(values: Floats, alive: Alive, lives_below: bool) -> tuple[float, float]:
    """A 95% interval for the value at which half of all runs would keep the strategy.

    It holds two. The sign test's is exact from six runs on. Student's serves for fewer: a run's
    own threshold is the length over which it is on the lower side (Spearman and Kärber), and is
    known only to within the gaps between the values.
    """
    below, runs = alive == lives_below, alive.shape[1]
    if runs == 1:
        return np.nan, np.nan
    least, most = (
        values[0] + np.diff(values) @ both(below[:-1], below[1:])
        for both in (np.logical_and, np.logical_or)
    )
    deviation = max(((least + most) / 2).std(ddof=1), (most - least).mean() / 2)  # they may agree
    half = float(half_width(deviation, runs))
    low = min(least.mean() - half, _last_clear_value(values, below))
    high = max(most.mean() + half, _last_clear_value(values[::-1], ~below[::-1]))
    return float(low), float(high)
