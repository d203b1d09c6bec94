"""The value of an option at which a strategy dies out."""

from dataclasses import replace
from fractions import Fraction
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from bms_mesa import plots
from bms_mesa.ensembles.own_agents import OwnAgent
from bms_mesa.ensembles.recording import Recording
from bms_mesa.errors import InputError, shown, warn
from bms_mesa.fast.sharing import sharing_of
from bms_mesa.intervals import mean_interval
from bms_mesa.reading.values import choice, exact, exact_text, whole
from bms_mesa.rules.config import Config, read_config, warn_of_idle_options
from bms_mesa.rules.own import parameters_in, read_imitation
from bms_mesa.storage.folders import claim_or_borrow
from bms_mesa.storage.reports import drawing, titled
from bms_mesa.storage.tables import write_csv
from bms_mesa.sweeps import axes
from bms_mesa.sweeps.captions import caption
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.nesting import complete_all, stored_in
from bms_mesa.sweeps.running import Means, settle_seed
from bms_mesa.sweeps.stored import Sweep

_REPORTS = ["threshold.csv", "points.csv", "threshold.png", "threshold.pdf"]
Points = dict[Fraction, dict[str, Any]]


def _read_range(between: Any) -> tuple[Fraction, Fraction]:
    ends = between.replace(":", ",").split(",") if isinstance(between, str) else between
    if not hasattr(ends, "__len__") or len(ends) != 2:
        raise InputError(f"between must be two numbers, like 1,1.1, not {shown(between)}.")
    low, high = sorted(exact("Each end of between", end) for end in ends)
    if low == high:
        raise InputError(f"between must be two different numbers, not {shown(between)}.")
    return low, high


def _column(experiment: Experiment, option: str, strategy: Any) -> str:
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


def _measured(sweep: Sweep, values: list[Fraction], name: str, round_: int) -> Points:
    shares = sweep.read(last=True)[name].to_numpy().reshape(len(values), -1)
    columns = "share", "ci_low", "ci_high"
    return {
        value: dict(zip(columns, map(float, mean_interval(runs)), strict=True))
        | {"surviving": float((runs > 0).mean()), "round": round_}
        for value, runs in zip(values, shares, strict=True)
    }


def _bracket(points: Points) -> tuple[Fraction, Fraction, bool] | None:
    """Two neighboring values, and whether the strategy lives below them.

    Chance can make a value fall on the wrong side, so this is the cut that fits the most runs.
    """
    values = sorted(points)
    lead = np.array([points[value]["surviving"] for value in values]) - 0.5
    if (lead >= 0).all() or (lead < 0).all():
        return None
    lives = np.where(lead >= 0, lead + 1e-9, lead)
    fits = 2 * np.cumsum(lives)[:-1] - lives.sum()
    fits[(lives[:-1] > 0) == (lives[1:] > 0)] = 0
    cut = int(abs(fits).argmax())
    return values[cut], values[cut + 1], bool(lives[cut] > 0)


def _row(points: Points, option: str, name: str, experiment: Experiment) -> pd.DataFrame:
    low, high, below = _bracket(points) or (np.nan, np.nan, None)
    lives = "below" if below else "above"
    if below is None:
        lives = "throughout" if next(iter(points.values()))["surviving"] >= 0.5 else "nowhere"
        span = f"from {float(min(points)):g} to {float(max(points)):g}"
        warn(f"There is no threshold of {option} {span}: {name} lives {lives}. Try another range.")
    config = experiment.settings[0].config
    row = {"option": option, "strategy": name, "threshold": float((low + high) / 2)}
    row |= {"low": float(low), "high": float(high), "lives": lives}
    row |= {"size": config.population.shape[0], "cells": config.population.cells}
    table = pd.DataFrame([row | {"steps": experiment.recording.steps, "runs": experiment.runs}])
    tried = [{"value": float(value)} | points[value] for value in sorted(points)]
    color = config.strategies.colors[config.strategies.names.index(name)]
    table.attrs = {"points": tried, "title": caption(experiment), "color": color}
    return table.assign(seed=experiment.seed)


def extinction_threshold(
    config: Config | None,
    option: str,
    between: Any,
    strategy: Any = "ALLC",
    *,
    steps: int = 10_000,
    runs: int = 5,
    seed: int | None = None,
    tolerance: Any = None,
    out: str | PathLike[str] | None = None,
    engine: str | None = None,
    workers: int | None = None,
    client: Any = None,
    overwrite: bool = False,
    progress: bool = False,
    agent_class: Any = None,
    **options: Any,
) -> pd.DataFrame:
    """One row: the `threshold` of `option`, between `low` and `high`, at which `strategy` dies out.

    It lives at a value if half of the runs still have it at the last step. The range is narrowed
    to `tolerance`, by default a hundredth of it. `attrs["points"]` has the values that were tried.
    With `out`, the runs, the tables and a plot are kept there, and the same call resumes.
    """
    rule = read_imitation(options.get("imitation", read_config(config).imitation))
    option = choice("option", option, [*filter(axes.is_real, axes.SWEEPABLE), *parameters_in(rule)])
    if option in options:
        raise InputError(f"{option} is the option to search, so it takes no value. Leave it out.")
    (low, high), agent = _read_range(between), OwnAgent.read(agent_class)
    tolerance = (high - low) / 100 if tolerance is None else exact("tolerance", tolerance)
    if tolerance < (high - low) / 10**9:
        raise InputError("tolerance must be above a billionth of the range.")
    means, steps = Means.read(engine, workers, client, agent), whole("steps", steps, 1)
    with claim_or_borrow(out, overwrite, "threshold") as folder:
        stored = stored_in(folder, "round-1")
        plan = Recording(steps, steps), runs, settle_seed(seed, stored), stored

        def trying(values: list[Fraction]) -> Experiment:
            swept = options | {option: list(map(exact_text, values))}
            return replace(Experiment.grid(read_config(config), swept, *plan), agent=agent)

        ends, points = trying([low, high]), {}  # type: ignore[var-annotated]
        name, (first, last) = (
            _column(ends, option, strategy),
            (sharing_of(s.config) for s in ends.settings),
        )
        parts = 32 if first and first == last else 2  # side by side, more values cost no more
        warn_of_idle_options(setting.config for setting in ends.settings)
        if stored and (stored.points[0], stored.points[-1]) != tuple(ends.points):
            raise InputError(f"{folder.path} holds a search of another range. Pass --overwrite.")
        manifest = "threshold", {"strategy": name}, _REPORTS
        if folder.resumed and folder.resumed.get("strategy") != name:
            raise InputError(
                f"{folder.path} holds a search for another strategy. Pass --overwrite."
            )
        for round_ in range(1, 64):
            values = (low + (high - low) * part / parts for part in range(parts + 1))
            new = [value for value in values if value not in points]
            sweeps = complete_all(
                folder, manifest, {f"round-{round_}": trying(new)}, means, progress
            )
            points |= _measured(sweeps[f"round-{round_}"], new, name, round_)
            low, high, _ = _bracket(points) or (low, low, None)
            if high - low <= tolerance:
                break
        table = _row(points, option, name, ends)
        if out is not None:
            folder.finish(
                lambda staging: write_csv(table, staging / "threshold.csv"),
                lambda staging: write_csv(
                    pd.DataFrame(table.attrs["points"]), staging / "points.csv"
                ),
                drawing(lambda: titled(plots.extinction_threshold, table), "threshold"),
            )
    return table
