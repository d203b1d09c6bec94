"""RunMeans over the recorded steps after a transient."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Ints
from bms_mesa.compiling.fingerprint import own_names
from bms_mesa.configuration.config import Config
from bms_mesa.errors import InputError, warn
from bms_mesa.reading.values import whole
from bms_mesa.user_code.own_code import own_code

_AGREE_WITHIN = 0.01  # of the population, and three standard errors besides


class RunMeans(NamedTuple):
    """By [run, measure]."""

    values: Floats
    drift: Floats | None  # from the window's first half to its second; None for the last step

    def settled(self) -> NDArray[np.bool_] | None:
        """For each measure, whether the two halves agree."""
        if self.drift is None:
            return None
        runs = len(self.drift)
        error = self.drift.std(axis=0, ddof=1) / runs**0.5 if runs > 1 else 0
        return np.asarray(np.less_equal(abs(self.drift.mean(axis=0)), _AGREE_WITHIN + 3 * error))

    @staticmethod
    def joined(parts: Iterable["RunMeans"]) -> "RunMeans":
        values, drifts = zip(*parts, strict=True)
        return RunMeans(
            np.concatenate(values), None if drifts[0] is None else np.concatenate(drifts)
        )


def read_transient(transient: object, steps: int) -> int | None:
    if transient is None:
        return None
    if (number := whole("transient", transient, 0)) >= steps:
        raise InputError(f"transient must be below steps, {steps:,}, or no step is left after it.")
    return number


def steps_stood_for(marks: Ints, transient: int) -> Ints:
    """For each recorded step after the transient, the steps since the one before, or since that."""
    return np.diff(marks[marks > transient], prepend=transient)


def _takes_rounds(config: Config) -> bool:
    return config.timing == "synchronous" or "take_round" in own_names(own_code(config).steering)


def warn_of_bias(transient: int, marks: Ints, configs: Iterable[Config]) -> None:
    window, weights = marks[marks > transient], steps_stood_for(marks, transient)
    one_sided = abs(np.average(window % 2, weights=weights) - 0.5) > 0.25
    if len(window) < 2:
        warn(f"Only step {window[0]:,} is recorded after the transient. Lower every.")
    elif one_sided and any(map(_takes_rounds, configs)):
        warn(
            "Synchronous rules often cycle with period 2, and nearly all recorded steps after the "
            "transient are even, so their mean may show one phase only. Use an odd every."
        )


def _mean(values: Floats, weights: Ints) -> Floats:
    """By [run, measure]."""
    even = weights.min() == weights.max()
    return np.average(values, axis=2, weights=None if even else weights).T


def window_means(values: Floats, weights: Ints) -> RunMeans:
    """From the window's rows by [measure, run, row], each weighed by the steps that it stands for.

    A half has an even number of rows if it can, so that a cycle of two steps does not tilt it.
    """
    values, ends = np.ascontiguousarray(values), np.cumsum(weights)
    if len(weights) == 1:
        return RunMeans(_mean(values, weights), np.full(values.shape[:2], np.nan).T)
    counts = (2 * ends <= ends[-1]).sum(), (2 * (ends - weights) >= ends[-1]).sum()
    first, last = (max(count // 2 * 2, 1) for count in counts)
    drift = _mean(values[:, :, -last:], weights[-last:]) - _mean(
        values[:, :, :first], weights[:first]
    )
    return RunMeans(_mean(values, weights), drift)
