"""The value of an option at which a strategy dies out."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from bms_mesa import plots
from bms_mesa.analysis import crossings
from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config, read_config
from bms_mesa.ensembles.recording import Recording
from bms_mesa.errors import InputError, shown, warn
from bms_mesa.fast.batches import batch_kind, has_few_situations
from bms_mesa.games.payoffs import Number
from bms_mesa.games.strategy_sets import Spelling
from bms_mesa.intervals import mean_interval
from bms_mesa.model.doubts import warn_of_doubts
from bms_mesa.reading.values import choice, exact, exact_text, whole
from bms_mesa.storage.folders import Folder, claim_or_borrow
from bms_mesa.storage.reports import drawing, titled
from bms_mesa.storage.tables import write_csv
from bms_mesa.sweeps import axes
from bms_mesa.sweeps.captions import caption
from bms_mesa.sweeps.execution import Execution, take_execution, with_execution_keywords
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.nesting import complete_all, stored_in
from bms_mesa.sweeps.running import settle_seed
from bms_mesa.user_code.functions import KINDS, parameters_in, read_function

_REPORTS = ["threshold.csv", "points.csv", "threshold.png", "threshold.pdf"]
_LOOKING_FOR_WINDOWS = 16  # parts of a range whose ends and middle show no threshold
Range = tuple[Fraction, Fraction]


class _Crossing(NamedTuple):
    within: Range
    lives_below: bool


def _read_range(between: Any) -> tuple[Fraction, Fraction]:
    ends = between.replace(":", ",").split(",") if isinstance(between, str) else between
    if not hasattr(ends, "__len__") or len(ends) != 2:
        raise InputError(f"between must be two numbers, like 1,1.1, not {shown(between)}.")
    low, high = sorted(exact("Each end of between", end) for end in ends)
    if low == high:
        raise InputError(f"between must be two different numbers, not {shown(between)}.")
    return low, high


def _column(experiment: Experiment, option: str, strategy: Spelling) -> str:
    """The strategy's name, once it is sure that the search has a meaning."""
    config = experiment.settings[0].config
    if experiment.columns != [option]:
        raise InputError(f"Only {option} may have several values, not {experiment.columns[0]}.")
    if any(setting.config.mutation for setting in experiment.settings):
        raise InputError("With mutation no strategy dies out for good. Leave out mutation.")
    name = config.strategies.names[config.strategies.code(strategy)]
    if config.mix and name not in config.mix:
        raise InputError(f"The strategy {shown(strategy)} is not in the mix, {config.mix}.")
    return name


class _Search:
    """Tries values round by round. Each round is a sweep in a subfolder."""

    def __init__(
        self, folder: Folder, trying: Callable[[list[Fraction]], Experiment], name: str, runs: int
    ) -> None:
        self._folder, self._trying, self._name, self._runs = folder, trying, name, runs
        self.shares: dict[Fraction, Floats] = {}  # at the last step of each run
        self.rounds: dict[Fraction, int] = {}
        self._used: set[str] = set()

    def _place_for(self, experiment: Experiment) -> tuple[str, Experiment]:
        """The subfolder that has these values, or a new one. Other runs lead to other values."""
        names = (f"round-{number}" for number in count(1))
        for subfolder in (name for name in names if name not in self._used):
            stored = stored_in(self._folder, subfolder)
            if stored is None or not self._used or stored.points == experiment.points:
                break
        self._used.add(subfolder)
        return subfolder, replace(
            experiment, runs=max(experiment.runs, stored.runs if stored else 0)
        )

    def divide(self, ranges: Iterable[Range], parts: int, execution: Execution) -> None:
        """Try the values that cut each range into equal parts."""
        values = {low + (high - low) * n / parts for low, high in ranges for n in range(parts + 1)}
        new = sorted(values - self.shares.keys())
        subfolder, experiment = self._place_for(self._trying(new))
        manifest = "threshold", {"strategy": self._name}, _REPORTS
        sweep = complete_all(self._folder, manifest, {subfolder: experiment}, execution)
        shares = sweep[subfolder].read(last=True)[self._name].to_numpy().reshape(len(new), -1)
        self.shares |= zip(new, shares[:, : self._runs], strict=True)
        self.rounds |= dict.fromkeys(new, len(self._used))

    def alive(self, within: Range) -> tuple[list[Fraction], crossings.Alive]:
        values = [value for value in sorted(self.shares) if within[0] <= value <= within[1]]
        return values, np.array([self.shares[value] > 0 for value in values])

    def crossings_in(self, within: Range) -> list[_Crossing]:
        values, alive = self.alive(within)
        return [
            _Crossing((values[span.first], values[span.last]), span.lives_below)
            for span in crossings.spans(alive)
        ]

    def bracket(self, crossing: _Crossing) -> Range:
        values, alive = self.alive(crossing.within)
        below = crossings.bracket(alive, crossing.lives_below)
        return values[below], values[below + 1]

    def row(self, crossing: _Crossing) -> dict[str, object]:
        (low, high), (values, alive) = self.bracket(crossing), self.alive(crossing.within)
        ends = crossings.interval(np.array(values, dtype=float), alive, crossing.lives_below)
        return {
            "threshold": float((low + high) / 2),
            "low": float(low),
            "high": float(high),
            "lives": "below" if crossing.lives_below else "above",
            "ci_low": min(ends[0], float(low)),
            "ci_high": max(ends[1], float(high)),
        }

    def points(self) -> Iterator[dict[str, float]]:
        for value, shares in sorted(self.shares.items()):
            interval = map(float, mean_interval(shares))
            point = dict(zip(("share", "ci_low", "ci_high"), interval, strict=True))
            surviving = float((shares > 0).mean())
            yield {
                "value": float(value),
                **point,
                "surviving": surviving,
                "round": self.rounds[value],
            }


def where_it_lives(table: pd.DataFrame) -> str:
    """The rows of `extinction_threshold` in words."""
    option, sides = table["option"][0], table["lives"].tolist()
    if sides[0] in ("throughout", "nowhere"):
        values = [point["value"] for point in table.attrs["points"]]
        tried = f"{len(values)} values of {option} from {values[0]:g} to {values[-1]:g}"
        return f"lives {sides[0]} among {tried}"
    limits = [f"{option} = {threshold:.5g}" for threshold in table["threshold"]]
    parts = [f"below {limits.pop(0)}"] if sides[0] == "below" else []
    parts += [
        f"in a window from {a} to {b}" for a, b in zip(limits[::2], limits[1::2], strict=False)
    ]
    parts += [f"above {limits[-1]}"] if sides[-1] == "above" else []
    return f"lives {', and '.join(parts)}"


def _table(search: _Search, found: list[_Crossing], name: str, ends: Experiment) -> pd.DataFrame:
    config, points = ends.settings[0].config, list(search.points())
    lives = "throughout" if points[0]["surviving"] >= 0.5 else "nowhere"
    rows = [search.row(crossing) for crossing in found] or [{"lives": lives}]
    plan = {"size": config.population.shape[0], "cells": config.population.cells}
    plan |= {"steps": ends.recording.steps, "runs": ends.runs, "seed": ends.seed}
    rows = [{"option": ends.columns[0], "strategy": name} | row | plan for row in rows]
    columns = [
        "option",
        "strategy",
        "threshold",
        "low",
        "high",
        "lives",
        *plan,
        "ci_low",
        "ci_high",
    ]
    table = pd.DataFrame(rows, columns=columns)
    color = config.strategies.colors[config.strategies.names.index(name)]
    table.attrs = {"points": points, "title": caption(ends), "color": color}
    if not found:
        span = f"from {points[0]['value']:g} to {points[-1]['value']:g}"
        warn(
            f"There is no threshold of {ends.columns[0]} {span}: {name} lives {lives}, as far as "
            f"{len(points)} values show. Try another range."
        )
    elif len(found) > 1:
        warn(f"There are {len(found)} thresholds, with a row each: {name} {where_it_lives(table)}.")
    return table


@with_execution_keywords
def extinction_threshold(
    config: Config | None,
    option: str,
    between: str | Sequence[Number],
    strategy: Spelling = "ALLC",
    *,
    steps: int = 10_000,
    runs: int = 5,
    seed: int | None = None,
    tolerance: Number | None = None,
    out: str | PathLike[str] | None = None,
    **options: object,
) -> pd.DataFrame:
    """Search for the value of an option at which a strategy dies out.

    A strategy counts as surviving if it is still present at the last step in at least half of the
    runs.

    Args:
        config: The setting. Without one it is the paper's.
        option: The name of the option or parameter to vary.
        between: The lowest and the highest value to try.
        strategy: The one that dies out.
        steps: The length of each run.
        runs: The number of runs at each value.
        seed: From 0 to 2⁶⁴ − 1. Without one, a seed is drawn and recorded.
        tolerance: How narrow the bracket must get; by default a hundredth of the range.
        out: A folder for the runs, the table and a plot. With it, the same call resumes.
        options: Other options, with one value each.

    Returns:
        A DataFrame with a row for each `threshold` that is found. These runs bracket it between
        `low` and `high`. Other seeds would give other brackets, so report the 95% interval `ci_low`
        to `ci_high`. `attrs["points"]` has the values that were tried.

    Example:
        >>> config = bms.Config(game="weak-pd", benefit=1, mix="C,D", size=20)
        >>> table = bms.extinction_threshold(config, "benefit", (1, 3), steps=50, seed=1)
        >>> table["lives"][0]
        'below'
    """
    functions = (read_function(o, options.get(o, getattr(read_config(config), o))) for o in KINDS)
    if option not in (parameters := parameters_in(*functions)):
        option = choice("option", option, [*parameters, *filter(axes.is_real, axes.SWEEPABLE)])
    if option in options:
        raise InputError(f"{option} is the option to search, so it takes no value. Leave it out.")
    execution, (low, high) = take_execution(options), _read_range(between)
    widest = (high - low) / 100 if tolerance is None else exact("tolerance", tolerance)
    if widest < (high - low) / 10**9:
        raise InputError("tolerance must be above a billionth of the range.")
    steps = whole("steps", steps, 1)
    with claim_or_borrow(out, execution.overwrite, "threshold") as folder:
        stored = stored_in(folder, "round-1")
        plan = Recording(steps, steps), runs, settle_seed(seed, stored), stored, execution.agent

        def trying(values: list[Fraction]) -> Experiment:
            swept = options | {option: list(map(exact_text, values))}
            return Experiment.grid(read_config(config), swept, *plan)

        ends = trying([low, high])
        name = _column(ends, option, strategy)
        first, last = (batch_kind(setting.config) for setting in ends.settings)
        parts = 32 if first and first == last else 2  # in a batch, more values cost no more
        # Whether it goes finer than the tolerance asks. A seed keeps its bracket by this.
        goes_finer = first is not None and has_few_situations(ends.settings[0].config, first.codes)
        warn_of_doubts(setting.config for setting in ends.settings)
        if stored and (stored.points[0], stored.points[-1]) != tuple(ends.points):
            raise InputError(f"{folder.path} holds a search of another range. Pass --overwrite.")
        if folder.resumed and folder.resumed.get("strategy") != name:
            raise InputError(
                f"{folder.path} holds a search for another strategy. Pass --overwrite."
            )
        search = _Search(folder, trying, name, ends.runs)
        search.divide([(low, high)], parts, execution)
        if parts < _LOOKING_FOR_WINDOWS and not search.crossings_in((low, high)):
            search.divide([(low, high)], _LOOKING_FOR_WINDOWS, execution)
        found = search.crossings_in((low, high))
        while wide := [(a, b) for a, b in map(search.bracket, found) if b - a > widest]:
            needed = 2 ** (math.ceil(max(b - a for a, b in wide) / widest) - 1).bit_length()
            search.divide(wide, parts if goes_finer else min(parts, needed), execution)
        table = _table(search, found, name, ends)
        if out is not None:
            folder.finish(
                lambda staging: write_csv(table, staging / "threshold.csv"),
                lambda staging: write_csv(
                    pd.DataFrame(table.attrs["points"]), staging / "points.csv"
                ),
                drawing(lambda: titled(plots.extinction_threshold, table), "threshold"),
            )
    return table
