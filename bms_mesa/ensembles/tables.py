"""The two tables that every result offers: frequencies and their summary."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bms_mesa.games.strategies import LETTERS, STRATEGIES
from bms_mesa.intervals import mean_interval
from bms_mesa.rules.census import FIXATED, MEASURES

COLUMNS = ["run", "step", *MEASURES]


def frequency_columns(runs: range, marks: NDArray, values: NDArray) -> dict[str, NDArray]:
    """Columns that are views of `values`, which is indexed [measure, run, row]."""
    keys = np.repeat(np.arange(runs.start, runs.stop), len(marks)), np.tile(marks, len(runs))
    return dict(zip(COLUMNS, (*keys, *values.reshape(len(MEASURES), -1)), strict=True))


def frequency_table(runs: range, marks: NDArray, values: NDArray) -> pd.DataFrame:
    """The measures are one block of the DataFrame, and are not copied."""
    table = pd.DataFrame(values.reshape(len(MEASURES), -1).T, columns=MEASURES, copy=False)
    columns = frequency_columns(runs, marks, values)
    for place, name in enumerate(COLUMNS[:2]):
        table.insert(place, name, pd.Series(columns[name], copy=False))
    return table


def summary_columns(shares: NDArray) -> dict[str, NDArray]:
    """For each strategy, from its share in each run: [run, strategy]."""
    mean, low, high = mean_interval(shares)
    fixated = (shares >= FIXATED).mean(axis=0)
    return {"mean": mean, "ci_low": low, "ci_high": high, "fixated": fixated}


def summary_table(shares: NDArray) -> pd.DataFrame:
    names = {"name": [strategy.name for strategy in STRATEGIES]}
    return pd.DataFrame(summary_columns(shares) | names, index=pd.Index(LETTERS, name="strategy"))
