"""95% intervals over independent runs."""

from collections.abc import Callable, Collection

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from bms_mesa.arrays import Floats

Interval = Callable[[ArrayLike], tuple[Floats, Floats, Floats]]
_ROUNDING = 1e-12  # runs that deviate by less agree


def half_width(deviation: ArrayLike, runs: ArrayLike) -> Floats:
    """Of Student's interval for a mean, given the sample standard deviation. NaN for one run."""
    runs = np.asarray(runs, dtype=float)
    return np.asarray(stdtrit(runs - 1, 0.975) * np.asarray(deviation) / np.sqrt(runs))


def runs_agree(deviation: ArrayLike) -> np.ndarray:
    return np.asarray(deviation) < _ROUNDING


def interval(mean: ArrayLike, deviation: ArrayLike, runs: ArrayLike) -> tuple[Floats, Floats]:
    """Low and high for the mean of a quantity that lies from 0 to 1.

    It is Student's, unless the runs agree. That happens one time in twenty even if a share
    1 − 0.05^(1/runs) of all runs would differ, so the interval lets those end anywhere.
    """
    mean, half = np.asarray(mean), half_width(deviation, runs)
    unseen, agree = 1 - 0.05 ** (1 / np.asarray(runs, dtype=float)), runs_agree(deviation)
    low = np.where(agree, mean - unseen * mean, mean - half)
    high = np.where(agree, mean + unseen * (1 - mean), mean + half)
    return low.clip(0, 1), high.clip(0, 1)


def mean_interval(samples: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Mean, low and high over the first axis, for a quantity that lies from 0 to 1."""
    values = np.asarray(samples, dtype=float)
    mean = values.mean(axis=0)
    deviation = values.std(axis=0, ddof=1) if len(values) > 1 else np.nan
    return mean, *interval(mean, deviation, len(values))


def unbounded_interval(samples: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Likewise for any quantity. If the runs agree, nothing limits those that were not seen."""
    values = np.asarray(samples, dtype=float)
    with np.errstate(invalid="ignore", over="ignore"):
        mean = values.mean(axis=0)
        deviation = values.std(axis=0, ddof=1) if len(values) > 1 else np.nan
        half = np.where(
            deviation <= _ROUNDING * abs(mean), np.nan, half_width(deviation, len(values))
        )
        return mean, mean - half, mean + half


def interval_for(column: str, shares: Collection[str]) -> Interval:
    """The function that suits a recorded column. `shares` are the names of the strategies."""
    return mean_interval if column == "cooperation" or column in shares else unbounded_interval


def share_interval(hits: ArrayLike) -> tuple[float, float, float]:
    """The share of runs in which something happened, with Wilson's interval."""
    count, runs = int(np.count_nonzero(hits)), np.size(hits)
    return count / runs, *wilson(count, runs)


def wilson(hits: int, runs: int) -> tuple[float, float]:
    from scipy.stats import binomtest

    low, high = binomtest(hits, runs, hits / runs).proportion_ci(method="wilson")
    return float(low), float(high)
