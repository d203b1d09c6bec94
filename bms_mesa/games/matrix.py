"""Any payoff matrix, from a table or a CSV file."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain
from os import PathLike
from typing import Any, NamedTuple

import xxhash

from bms_mesa.errors import InputError, shown, warn
from bms_mesa.games.strategy_sets import StrategySet, read_cooperating, read_names, split_names
from bms_mesa.reading.paths import read_bytes, read_path
from bms_mesa.reading.tables import from_first_wide_row, number_in, table_in
from bms_mesa.reading.text import decode
from bms_mesa.reading.values import exact_text

_PAIR = re.compile(r"\(?\s*+([-−+\d./]++)\s*+[,;]\s*+([-−+\d./]++)\s*+\)?")
_THOUSANDS = re.compile(r"[-−+]?[1-9]\d{0,2}[.,]\d{3}")
_EXAMPLE = "a first row such as ,hawk,dove and then rows such as hawk,-1,2"


class Rows(NamedTuple):
    rows: list[Any]  # their names
    columns: list[Any]
    cells: list[list[Any]]
    separator: str | None = None  # of a file


def _table_in(text: str) -> Rows:
    found = table_in(text)
    named = [row for row in found.comments if re.fullmatch(r"#\w+", row.cells[0]) and row.cells[1:]]
    rows = [row.cells for row in from_first_wide_row(sorted(found.rows + named))]
    below = (at for at, row in enumerate(rows[1:]) if any(map(_is_payoff, row[1:])))
    top = next(below, 0)  # under any titles, at the names of the columns
    if len(rows) - top < 2 or all(_is_payoff(cell) for row in rows for cell in row):
        raise InputError(f"It must name its rows or its columns: {_EXAMPLE}.")
    head, *body = rows[top:]
    if head[0] and all(len(row) == len(rows[top:]) + 1 for row in (head, *body)):
        names = [row[0] for row in (head, *body)]  # only the rows are named
        return Rows(names, names, [row[1:] for row in (head, *body)], found.separator)
    square = all(len(row) == len(head) == len(body) for row in body)
    if square and head[0] and all(_is_payoff(row[0]) for row in body):
        return Rows(head, head, body, found.separator)  # only the columns are named
    columns = head[1:] if len(head) >= max(map(len, body)) or not head[0] else head  # as R writes
    return Rows([row[0] for row in body], columns, [row[1:] for row in body], found.separator)


def _table_of(table: Any) -> Rows:
    if isinstance(table, Mapping) and all(isinstance(row, Mapping) for row in table.values()):
        columns = list(dict.fromkeys(name for row in table.values() for name in row))
        cells = [[row.get(column, "") for column in columns] for row in table.values()]
        return Rows(list(table), columns, cells)
    if isinstance(table, Mapping) and all(map(_is_list, table.values())):
        return Rows(list(table), list(table), [list(row) for row in table.values()])
    if not hasattr(table, "columns"):
        raise InputError(
            "A payoff matrix must be a DataFrame, a dict of rows such as {'hawk': [-1, 2], 'dove': "
            f"[0, 1]}}, or a CSV file, not {shown(table)}."
        )
    by_column = [list(table.iloc[:, place].array) for place in range(len(table.columns))]
    cells = [list(row) for row in zip(*by_column, strict=True)]
    return Rows(list(table.index), list(table.columns), cells)


def _is_list(row: object) -> bool:
    """In the order of the strategies. A Series has names of its own."""
    return isinstance(row, list | tuple) or type(row).__name__ == "ndarray"


def _is_payoff(cell: str) -> bool:
    return number_in(cell) is not None or bool(_PAIR.fullmatch(cell))


def _check_commas(rows: list[list[str]], separator: str | None) -> None:
    """A comma in a cell may mark decimals or thousands, or part the payoffs of two players."""
    cells = [cell for row in rows for cell in row]
    pairs = [[_PAIR.fullmatch(cell) for cell in row] for row in rows]
    if all(all(row) for row in pairs):
        mirrored = zip(chain(*pairs), chain(*zip(*pairs, strict=True)), strict=True)
        if all(a and b and a[1] == b[2] for a, b in mirrored) or None in map(number_in, cells):
            raise InputError(
                f"Cells such as {shown(cells[1])} look like the payoffs of both players. Keep the "
                "first, which is the row's; or if they are decimals, write them with a point."
            )
        if separator == ",":
            warn(f"Cells such as {shown(cells[1])} are read as decimals, not as two payoffs.")
    doubtful = [cell for cell in cells if _THOUSANDS.fullmatch(cell)]
    decimal_marks = {mark for cell in {*cells} - {*doubtful} for mark in ".," if mark in cell}
    for cell in doubtful:
        if "," in cell:
            is_decimal = decimal_marks == {","} or (separator == ";" and not decimal_marks)
        else:
            is_decimal = decimal_marks != {","}
        if not is_decimal:
            raise InputError(
                f"The payoff {shown(cell)} is ambiguous: its mark may set off thousands or "
                f"decimals. Write {re.sub('[.,]', '', cell)}, or {cell.replace(',', '.')}0."
            )


def _payoffs(table: Rows) -> tuple[list[str], tuple[tuple[Fraction, ...], ...]]:
    """The columns may be in another order than the rows."""
    rows, columns, cells, separator = table
    if len(rows) != len(columns):
        raise InputError(
            f"The matrix is not square: it has the rows {shown(rows)} and the columns "
            f"{shown(columns)}."
        )
    names, columns = read_names(rows, "The matrix"), read_names(columns, "The matrix's first row")
    places = {name.casefold(): place for place, name in enumerate(columns)}
    if all(len(row) == len(columns) for row in cells):
        _check_commas([[str(cell).strip() for cell in row] for row in cells], separator)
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
    """A game of 2 to 64 named strategies. Its payoffs are exact, as in a `Game`.

    Args:
        table: The row strategy's payoff against the column's: a DataFrame, a dict of rows, or a CSV
            file.
        name: What tables and titles call it.
        cooperating: The strategies that the column `cooperation` counts; by default the one named
            C.

    Example:
        >>> hawks = bms.MatrixGame({"hawk": [-1, 2], "dove": [0, 1]})
        >>> bms.Config(game=hawks).strategies.names
        ['hawk', 'dove']
    """

    cooperating: tuple[str, ...] = ()

    def __init__(
        self, table: Any, name: str | None = None, *, cooperating: str | Sequence[str] | None = None
    ) -> None:
        if isinstance(table, str | PathLike):
            name, table = name or str(table), read_bytes(read_path(table, "The matrix"))
        text = decode(table, name, "a CSV file") if isinstance(table, bytes) else None
        try:
            names, self.payoffs = _payoffs(_table_of(table) if text is None else _table_in(text))
        except InputError as error:
            where = "" if text is None else f"Cannot use {name} as a payoff matrix. "
            raise InputError(f"{where}{error}") from None
        self.strategies = StrategySet.named(names)
        counted = [] if cooperating is None else split_names("cooperating", cooperating)
        self.cooperating = read_cooperating(counted, names)
        self.digest = xxhash.xxh3_64_hexdigest(repr(self.stored()).encode())
        self.name = name or f"matrix-{self.digest[:6]}"

    def facts(self) -> dict[str, dict[str, str]]:
        """The rows, with payoffs as text that reads back exactly."""
        names = self.strategies.names
        rows = (dict(zip(names, map(exact_text, row), strict=True)) for row in self.payoffs)
        return dict(zip(names, rows, strict=True))

    def stored(self) -> object:
        """As JSON: the rows, or a pair of them and `cooperating`."""
        return [self.facts(), self.cooperating] if self.cooperating else self.facts()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MatrixGame) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        more = f", cooperating={self.cooperating}" if self.cooperating else ""
        return f"MatrixGame({self.facts()}{more})"
