"""Tables of frequencies, and which strategies they are about."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bms_mesa.errors import InputError
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet

if TYPE_CHECKING:
    import pandas as pd


FIXATED = 0.99  # a run is fixated when one strategy holds this share


def strategies_in(table: pd.DataFrame) -> StrategySet:
    """Those with a column between `step` and `cooperation`, unless it is empty in these rows."""
    columns, between = list(table.columns), []
    if "step" in columns and "cooperation" in columns:
        between = columns[columns.index("step") + 1 : columns.index("cooperation")]
    if {*SIXTEEN.names} <= {*columns} and not {*SIXTEEN.names} <= {*between}:
        return SIXTEEN
    if not between:
        raise InputError("The table has no strategies' columns between step and cooperation.")
    return StrategySet.named(name for name in between if table[name].notna().any())


def strategies_listed(table: pd.DataFrame, *columns: str) -> StrategySet:
    """Of a table with a row for each strategy, which may lack some. See `with_strategies`."""
    found = list(dict.fromkeys(name for column in columns for name in table[column].dropna()))
    known = table.attrs.get("strategies", SIXTEEN.names)
    return StrategySet.named(known if {*found} <= {*known} else found)


def with_strategies(table: pd.DataFrame, strategies: StrategySet) -> pd.DataFrame:
    """The table, which will then be drawn in these strategies' colors."""
    if strategies != SIXTEEN:
        table.attrs["strategies"] = strategies.names
    return table
