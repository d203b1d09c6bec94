"""The two tables that every result offers: frequencies and their summary."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Ints
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.intervals import mean_interval
from bms_mesa.rules.census import FIXATED


def key_columns(runs: range, marks: Ints) -> dict[str, NDArray]:
    run = np.repeat(np.arange(runs.start, runs.stop), len(marks))
    return {"run": run, "step": np.tile(marks, len(runs))}


def frequency_table(runs: range, marks: Ints, values: Floats, measures: list[str]) -> pd.DataFrame:
    """`values` is indexed [measure, run, row]. It becomes one block of the table, uncopied."""
    table = pd.DataFrame(values.reshape(len(measures), -1).T, columns=measures, copy=False)
    for place, (name, column) in enumerate(key_columns(runs, marks).items()):
        table.insert(place, name, pd.Series(column, copy=False))
    return table


def summary_columns(shares: Floats, strategies: StrategySet) -> dict[str, NDArray]:
    """For each strategy, from its share in each run: [run, strategy]."""
    mean, low, high = mean_interval(shares)
    fixated, names = (shares >= FIXATED).mean(axis=0), np.array([s.name for s in strategies])
    return {"mean": mean, "ci_low": low, "ci_high": high, "fixated": fixated, "name": names}
