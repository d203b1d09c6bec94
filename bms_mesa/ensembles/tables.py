"""The two tables that every result offers: frequencies and their summary."""

import html
from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Ints
from bms_mesa.configuration.config import Config
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.windows import RunMeans
from bms_mesa.games.columns import FIXATED
from bms_mesa.intervals import mean_interval, unbounded_interval

SUMMARY = "strategy", "mean", "ci_low", "ci_high", "fixated", "name", "settled"
OUTCOMES = "leader", "share", "cooperation", "cooperation_low", "cooperation_high", "settled"


def key_columns(runs: range, marks: Ints) -> dict[str, NDArray]:
    run = np.repeat(np.arange(runs.start, runs.stop), len(marks))
    return {"run": run, "step": np.tile(marks, len(runs))}


def frequency_table(runs: range, marks: Ints, values: Floats, measures: list[str]) -> pd.DataFrame:
    """`values` is indexed [measure, run, row]. It becomes one block of the table, uncopied."""
    table = pd.DataFrame(values.reshape(len(measures), -1).T, columns=measures, copy=False)
    for place, (name, column) in enumerate(key_columns(runs, marks).items()):
        table.insert(place, name, pd.Series(column, copy=False))
    return table


def summary_columns(means: RunMeans, job: Job) -> dict[str, NDArray]:
    """For each strategy, from its share in each run."""
    strategies = job.config.strategies
    shares = means.values[:, : len(strategies)]
    mean, low, high = mean_interval(shares)
    if len(shares) > 1:
        high[~job.possible_strategies()] = 0  # which is certain
    fixated, names = (shares >= FIXATED).mean(axis=0), np.array([s.name for s in strategies])
    columns = {"mean": mean, "ci_low": low, "ci_high": high, "fixated": fixated, "name": names}
    settled = means.settled()
    return columns if settled is None else columns | {"settled": settled[: len(strategies)]}


def _with_interval(name: str, interval: Iterable[object]) -> dict[str, object]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), interval, strict=True))


def outcome_row(means: RunMeans, config: Config, own_names: dict[str, str]) -> dict[str, object]:
    """The leader, the cooperation, the user's columns, and whether the shares have settled."""
    count = len(config.strategies)
    shares = means.values[:, :count].mean(axis=0)
    row = {"leader": config.strategies.names[shares.argmax()], "share": shares.max()}
    row |= _with_interval("cooperation", mean_interval(means.values[:, count]))
    own = dict(zip(config.measures[count + 2 :], means.values[:, count + 2 :].T, strict=True))
    for name, values in own.items():
        row |= _with_interval(own_names[name], unbounded_interval(values))
    row |= {
        own_names[name]: values.mean() for name, values in own.items()
    }  # a name like x_low wins
    if (settled := means.settled()) is not None:
        judged = count if np.isnan(row["cooperation"]) else count + 1
        row["settled"] = settled[:judged].all()
    return row


def captioned(caption: str, table: pd.DataFrame) -> str:
    """For a notebook. Users' names stay text."""
    rows = table.to_html(float_format="{:.4g}".format, na_rep="–", max_rows=30, border=0)
    return f"<p>{html.escape(caption)}</p>{rows}"
