"""Tables of frequencies, and which strategies they are about."""

from typing import Any

from bms_mesa.errors import InputError
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet

FIXATED = 0.99  # a run is fixated when one strategy holds this share


def strategies_in(table: Any) -> StrategySet:
    """Those with a column between `step` and `cooperation`, unless it is empty in these rows."""
    columns, between = list(table.columns), []
    if "step" in columns and "cooperation" in columns:
        between = columns[columns.index("step") + 1 : columns.index("cooperation")]
    if {*SIXTEEN.names} <= {*columns} and not {*SIXTEEN.names} <= {*between}:
        return SIXTEEN
    if not between:
        raise InputError("The table has no strategies' columns between step and cooperation.")
    return StrategySet.named(name for name in between if table[name].notna().any())


def strategies_listed(table: Any, *columns: str) -> StrategySet:
    """Of a table with a row for each strategy, which may lack some. `noting` has told it."""
    found = list(dict.fromkeys(name for column in columns for name in table[column].dropna()))
    known = table.attrs.get("strategies", SIXTEEN.names)
    return StrategySet.named(known if {*found} <= {*known} else found)


def noting(table: Any, strategies: StrategySet) -> Any:
    """The table, which will then be drawn in these strategies' colors."""
    if strategies != SIXTEEN:
        table.attrs["strategies"] = strategies.names
    return table
