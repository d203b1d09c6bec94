"""When strategies die out and runs fixate, to the nearest later recorded step.

A `source` is a `Result`, a `Sweep` or a table of frequencies. A run in which the event has not
happened stays in the table: `censored` is True, and `step` is its last step.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api.types import is_hashable

from bms_mesa.arrays import Ints
from bms_mesa.ensembles.clashes import distinct_names
from bms_mesa.ensembles.result import Result
from bms_mesa.errors import InputError, shown
from bms_mesa.games.columns import FIXATED, strategies_in, with_strategies
from bms_mesa.reading.values import probability
from bms_mesa.sweeps.axes import SWEEPABLE
from bms_mesa.sweeps.stored import Sweep


def _run_columns(table: pd.DataFrame) -> list[str]:
    """`run`, the options, and as many of the user's own columns as tell the runs apart.

    Any other column is kept if it has one value in each run, and left out if it varies.
    """
    known = ("RunId", "iteration", "run_seed", "seed", "run", *SWEEPABLE)
    measures = *strategies_in(table).names, "cooperation", "payoff"
    keys = [name for name in table if name in known and name not in measures]
    others = [name for name in table if name not in ("step", "Step", *measures, *keys)]
    others = [name for name in others if is_hashable(table[name].iloc[0])]

    def count(*names: str) -> int:
        return int(table.groupby(list(names), sort=False, dropna=False).ngroups)

    # A column that names runs has, for each of its values, a row at the first step.
    first = table[table["step"] == table["step"].min()]
    for name in others:
        starts = first.groupby([*keys, name], dropna=False).ngroups
        if count(*keys, name) == starts:
            keys.append(name)
    if table.duplicated([*keys, "step"]).any():
        table_keys = ", ".join(keys)
        raise InputError(
            f"Several rows have the same step and {table_keys}. Add a column that tells their "
            "runs apart, or keep one row for each run and step."
        )
    return [name for name in table if name in keys]


def _ordered(source: Result | Sweep | pd.DataFrame) -> tuple[pd.DataFrame, list[str], Ints]:
    """The rows by run and step, the columns that name a run, and each run's first row."""
    table = getattr(source, "frequencies", source)
    if not isinstance(table, pd.DataFrame) or not {"run", "step"} <= set(table):
        raise InputError(f"Give a Result, a Sweep or their frequencies, not {shown(source)}.")
    keys = _run_columns(table)
    runs = table.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()
    order = np.lexsort((table["step"], runs))
    return table.iloc[order], keys, np.flatnonzero(np.diff(runs[order], prepend=-1))


def _first_rows(happened: NDArray[np.bool_], starts: Ints) -> tuple[Ints, NDArray[np.bool_]]:
    """For each run, the first row where something happened, or else its last; and which it is."""
    rows = len(happened)
    first = np.minimum.reduceat(np.where(happened, np.arange(rows), rows), starts)
    return np.minimum(first, np.append(starts[1:], rows) - 1), first == rows


def _runs_at(table: pd.DataFrame, keys: list[str], rows: Ints) -> pd.DataFrame:
    names = distinct_names(keys, ("strategy", "censored"))
    return table[keys].iloc[rows].reset_index(drop=True).rename(columns=names)


def extinction_times(source: Result | Sweep | pd.DataFrame) -> pd.DataFrame:
    """Find when each strategy dies out. With mutation it may come back later.

    Args:
        source: A `Result`, a `Sweep`, or their frequencies. Times are as fine as their `every`.

    Returns:
        A DataFrame with the first `step` without each `strategy` in each `run`. If it never dies
        out, the row has the last step and `censored` is True.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> len(bms.extinction_times(result))
        64
    """
    table, keys, starts = _ordered(source)
    strategies, parts = strategies_in(table), []
    for letters in strategies.names:
        rows, censored = _first_rows(table[letters].to_numpy() == 0, starts)
        part = _runs_at(table, keys, rows)
        part = part.assign(strategy=letters, step=table["step"].to_numpy()[rows], censored=censored)
        parts.append(part[table[letters].notna().to_numpy()[starts]])  # where the game has it
    return with_strategies(
        pd.concat(parts).sort_index(kind="stable").reset_index(drop=True), strategies
    )


def fixation_times(
    source: Result | Sweep | pd.DataFrame, threshold: float = FIXATED
) -> pd.DataFrame:
    """Find when one strategy takes over.

    Args:
        source: A `Result`, a `Sweep`, or their frequencies. Times are as fine as their `every`.
        threshold: The share of the cells that it must hold.

    Returns:
        A DataFrame with the first such `step` of each `run`, and the `strategy`. If none takes
        over, the row has the last step and `censored` is True.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> len(bms.fixation_times(result))
        4
    """
    threshold = probability("threshold", threshold)
    table, keys, starts = _ordered(source)
    strategies = strategies_in(table)
    shares = table[strategies.names].fillna(0).to_numpy()
    rows, censored = _first_rows(shares.max(axis=1) >= threshold, starts)
    winners = pd.Series(np.take(strategies.names, shares[rows].argmax(axis=1))).mask(censored)
    runs = _runs_at(table, keys, rows)
    return runs.assign(strategy=winners, step=table["step"].to_numpy()[rows], censored=censored)
