"""95% intervals over independent runs."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri, stdtrit


def half_width(deviation: ArrayLike, runs: ArrayLike) -> NDArray[np.float64]:
    """Of Student's interval for a mean, given the sample standard deviation. NaN for one run."""
    runs = np.asarray(runs, dtype=float)
    return stdtrit(runs - 1, 0.975) * np.asarray(deviation) / np.sqrt(runs)


def mean_interval(samples: ArrayLike) -> tuple[NDArray, NDArray, NDArray]:
    """Mean, low and high over the first axis, for a quantity that lies from 0 to 1."""
    values = np.asarray(samples, dtype=float)
    mean = values.mean(axis=0)
    deviation = values.std(axis=0, ddof=1) if len(values) > 1 else np.nan
    half = half_width(deviation, len(values))
    return mean, np.clip(mean - half, 0, 1), np.clip(mean + half, 0, 1)


def share_interval(hits: ArrayLike) -> tuple[float, float, float]:
    """The share of runs in which something happened, with Wilson's interval."""
    return wilson(float(np.mean(np.asarray(hits))), np.size(hits))


def wilson(share: float, runs: int) -> tuple[float, float, float]:
    z = float(ndtri(0.975))
    center = (share + z**2 / (2 * runs)) / (1 + z**2 / runs)
    half = z * (share * (1 - share) / runs + z**2 / (4 * runs**2)) ** 0.5 / (1 + z**2 / runs)
    return share, center - half if share > 0 else 0.0, center + half if share < 1 else 1.0
