"""Any payoff matrix, from a table or a CSV file."""

from collections.abc import Mapping
from fractions import Fraction
from os import PathLike
from typing import Any

import xxhash

from bms_mesa.errors import InputError, shown
from bms_mesa.games.strategy_sets import StrategySet, read_names
from bms_mesa.reading.paths import read_bytes, read_path
from bms_mesa.reading.tables import number_in, rows_in, without_margins
from bms_mesa.reading.text import decode
from bms_mesa.reading.values import exact_text

Table = tuple[list[Any], list[Any], list[list[Any]]]  # names of the rows, of the columns, cells
_EXAMPLE = "a first row such as ,hawk,dove and then rows such as hawk,-1,2"


def _table_in(text: str) -> Table:
    rows = without_margins(list(rows_in(text)))
    while len(rows) > 2 and all(number_in(cell) is None for cell in rows[1].cells[1:]):
        rows = rows[1:]  # a title, since the names of the columns follow it
    if len(rows) < 2 or all(number_in(c) is not None for row in rows for c in row.cells):
        raise InputError(f"It must name its rows and its columns: {_EXAMPLE}.")
    head, *body = (row.cells for row in rows)
    widest = max(map(len, body))
    columns = head[1:] if len(head) >= widest or not head[0] else head  # R writes no corner
    return [row[0] for row in body], columns, [row[1:] for row in body]


def _table_of(table: Any) -> Table:
    if isinstance(table, Mapping) and all(isinstance(row, Mapping) for row in table.values()):
        columns = list(dict.fromkeys(name for row in table.values() for name in row))
        return list(table), columns, [[row.get(c, "") for c in columns] for row in table.values()]
    if not hasattr(table, "columns"):
        raise InputError(
            "A payoff matrix must be a DataFrame, a dict of rows such as {'hawk': {'hawk': -1, "
            f"'dove': 2}}, ...}}, or a CSV file, not {shown(table)}."
        )
    cells = [list(table.iloc[:, place].array) for place in range(len(table.columns))]
    return list(table.index), list(table.columns), [list(row) for row in zip(*cells, strict=True)]


def _payoffs(table: Table) -> tuple[list[str], tuple[tuple[Fraction, ...], ...]]:
    """The columns may be in another order than the rows."""
    rows, columns, cells = table
    if len(rows) != len(columns):
        raise InputError(
            f"The matrix is not square: it has the rows {shown(rows)} and the columns "
            f"{shown(columns)}."
        )
    names, columns = read_names(rows, "The matrix"), read_names(columns, "The matrix's first row")
    places = {name.casefold(): place for place, name in enumerate(columns)}
    payoffs = []
    for number, (name, row) in enumerate(zip(names, cells, strict=True), start=1):
        if name.casefold() not in places:
            raise InputError(
                f"Row {number} is named {name!r}, but the columns are {shown(columns)}."
            )
        if len(row) > len(columns):
            raise InputError(f"Row {name!r} has {len(row)} payoffs for {len(columns)} columns.")
        row = [*row, *[""] * (len(columns) - len(row))]
        numbers = [number_in(str(cell)) for cell in row]
        for column, cell, payoff in zip(columns, row, numbers, strict=True):
            if payoff is None or abs(payoff) > 10**100:
                raise InputError(
                    f"Row {name!r}, column {column!r} must be a number such as 1.5 or 4/3, within "
                    f"±1e100, not {shown(str(cell))}."
                )
        payoffs.append(numbers)
    order = [places[name.casefold()] for name in names]
    return names, tuple(tuple(row[place] for place in order) for row in payoffs)  # type: ignore[misc]


class MatrixGame:
    """The row strategy's payoff against the column's, for 2 to 64 named strategies.

    `table` is a DataFrame, a dict of rows, or a CSV file. Payoffs are exact, as in a `Game`.
    """

    def __init__(self, table: Any, name: str | None = None) -> None:
        if isinstance(table, str | PathLike):
            name, table = name or str(table), read_bytes(read_path(table, "The matrix"))
        text = decode(table, name, "a CSV file") if isinstance(table, bytes) else None
        try:
            names, self.payoffs = _payoffs(_table_of(table) if text is None else _table_in(text))
        except InputError as error:
            where = "" if text is None else f"Cannot use {name} as a payoff matrix. "
            raise InputError(f"{where}{error}") from None
        self.strategies = StrategySet.named(names)
        self.digest = xxhash.xxh3_64_hexdigest(repr(self.facts()).encode())
        self.name = name or f"matrix-{self.digest[:6]}"

    def facts(self) -> dict[str, dict[str, str]]:
        """The rows, with payoffs as text that reads back exactly."""
        names = self.strategies.names
        rows = (dict(zip(names, map(exact_text, row), strict=True)) for row in self.payoffs)
        return dict(zip(names, rows, strict=True))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MatrixGame) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"MatrixGame({self.facts()})"
