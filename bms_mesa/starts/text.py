"""A grid of strategies as people and programs write it: with titles, labels, or packed."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from bms_mesa.errors import InputError, shown, warn
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.populations.base import Population
from bms_mesa.reading.tables import split_quoted
from bms_mesa.reading.text import lines_in
from bms_mesa.reading.values import as_fraction, assignments, exact_text

Rows = dict[int, list[str]]  # by line number
_VECTOR = re.compile(r"[\[(]\s*+\w(?:[,;\s]++\w){3}\s*+[\])]")
_NAME_WITH_SPACES = re.compile(r"non[ _-]*tempted[ _-]*pavlov|tit for tat|all [cd]\b", re.I)
_NO_ROW = re.compile(r'"?sep=|\s*#(?!\d)', re.I)  # Excel's hint, or a comment
_COLUMN_NAME = re.compile(r"strateg|state|type|^(x|v1)$|\s", re.I)  # or a title
_MOST_HEADINGS = 30
_WRAPPING = " \t\xa0\"'=“”‘’"


def _key(mark: object) -> str:
    """1, 1.0 and 1.000e+00 are one mark."""
    number = as_fraction(mark)
    return str(mark).strip().lower() if number is None else exact_text(number)


LegendLike = str | Mapping[Any, object]  # a file's marks and their strategies, like "0=D,1=C"


class Legend:
    """What the marks in a file stand for, like 0=D,1=C. Other cells are strategies' spellings."""

    def __init__(self, given: LegendLike | None, known: StrategySet) -> None:
        self.known, self._pointer_names = known, {n.strip(_WRAPPING): n for n in known.names}
        if given is None or isinstance(given, Mapping):
            pairs = list((given or {}).items())
        else:
            pairs = assignments("legend", str(given), "0=D,1=C")
        self._meanings = {_key(mark): meaning for mark, meaning in pairs}
        if len(self._meanings) < len(pairs):
            raise InputError(f"The legend {shown(given)} gives one mark two meanings.")
        for meaning in self._meanings.values():
            known.code(meaning)

    def __bool__(self) -> bool:
        return bool(self._meanings)

    def __contains__(self, mark: object) -> bool:
        return _key(mark) in self._meanings

    def spelling(self, mark: object) -> Any:
        """The strategy that a cell spells, checked."""
        number = as_fraction(mark) is not None and mark not in self._pointer_names
        if self and mark not in self and number and len(str(mark)) != 4:
            raise InputError(f"The legend does not say what {shown(mark)} stands for.")
        spelled = self._meanings.get(_key(mark), self._pointer_names.get(str(mark), mark))
        name = self.known.names[self.known.code(spelled)]
        return spelled if str(spelled).upper() in ("C", "D") else name

    def could_be_a_cell(self, mark: str) -> bool:
        try:
            return as_fraction(mark) is not None or bool(self.spelling(mark))
        except InputError:
            return False

    def check_used(self, marks: Iterable[object]) -> None:
        if self and not any(mark in self for mark in marks):
            warn("The legend has no effect: the file has none of its marks.")


def _cells(line: str) -> list[str]:
    """Split at whichever separator the line uses, but not inside [1,0,1,1] or a name."""
    line = _VECTOR.sub(lambda match: re.sub(r"\W", "", match[0]), line)
    line = _NAME_WITH_SPACES.sub(lambda match: match[0].replace(" ", ""), line)
    separator = next((mark for mark in ",;|\t" if mark in line.strip()), None)
    quoted = split_quoted(line.strip(), separator) if separator and '"' in line else None
    parts = quoted or line.strip().split(separator)
    cells = [cell.strip(_WRAPPING) for cell in parts]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _counts(cells: list[str], count: int) -> bool:
    return cells in ([str(start + n) for n in range(count)] for start in (0, 1))


def _is_heading(cells: list[str], below: int, legend: Legend) -> bool:
    """A title, the columns' names or numbers, or the size, above `below` further rows."""
    cells = [cell for cell in cells if cell]
    sized = len(cells) <= 2 and all(cell == str(below) for cell in cells)
    words = sum(not legend.could_be_a_cell(cell) for cell in cells)
    return _counts(cells, below) or sized or 2 * words > len(cells)


def _grid_rows(rows: Rows, legend: Legend) -> Rows:
    """Without what stands above the grid and to its left. Only a square is left that way."""
    lines = list(rows)
    for top, line in enumerate(lines[:_MOST_HEADINGS]):
        body = {number: rows[number] for number in lines[top:]}
        if len(body) > 1 and all(len(c) == 1 and len(c[0]) == len(body) for c in body.values()):
            return {number: list(cells[0]) for number, cells in body.items()}  # packed: CCDCC
        if len(body) == 1 or not _is_heading(rows[line], len(body) - 1, legend):
            break
    left = min(next(at for at, cell in enumerate(cells) if cell) for cells in body.values())
    body = {number: cells[left:] for number, cells in body.items()}
    names = [cells[0] for cells in body.values()]
    labelled = _counts(names, len(names)) or not any(map(legend.could_be_a_cell, names))
    if labelled and all(len(cells) == len(body) + 1 for cells in body.values()):
        return {number: cells[1:] for number, cells in body.items()}
    too_short = len(body) < len(rows[lines[-1]]) == len(rows)
    return rows if too_short else body  # then the heading is a misspelled row


def _node_rows(rows: Rows, legend: Legend, population: Population) -> Rows:
    """A strategy for each node in their order, or a node's label and its strategy on each line."""
    for line in list(rows)[:-1][:_MOST_HEADINGS]:
        if legend.could_be_a_cell(last := rows[line][-1]):
            break
        if len(rows.pop(line)) == 1 and not _COLUMN_NAME.search(last):
            warn(f"Line {line} of the start is skipped as a heading: {shown(last)} is no strategy.")
    if len(rows) == 1 or {*map(len, rows.values())} != {2}:
        return rows
    lines = {cells[0]: line for line, cells in rows.items()}
    labels = [str(population.label(cell)).strip(_WRAPPING) for cell in range(population.cells)]
    if len(lines) < len(rows) or lines.keys() != {*labels}:
        odd = next(iter(sorted(lines.keys() ^ {*labels})), "a label that comes twice")
        raise InputError(f"It must name each of the {len(labels):,} nodes once; see {shown(odd)}.")
    return {lines[label]: rows[lines[label]][1:] for label in labels}


def grid_in(text: str, legend: Legend, population: Population) -> list[Any]:
    """The strategies' spellings, row by row."""
    lines = enumerate(lines_in(text), start=1)
    comment = (lambda line: False) if "#" in legend else _NO_ROW.match
    rows = {n: cells for n, line in lines if not comment(line) and (cells := _cells(line))}
    if not rows:
        raise InputError("It is empty. Write a row of strategies on each line, like CDCC,DDDD,TFT.")
    spellings = {}
    rows = _grid_rows(rows, legend) if population.side else _node_rows(rows, legend, population)
    marks = {cell for cells in rows.values() for cell in cells}
    unnamed = marks - {*legend.known.names}
    if not legend and {_key(m) for m in unnamed if len(m) != 4 or m.strip("01")} == {"0", "1"}:
        raise InputError(
            "Its cells are 0 and 1, and some programs write 0 for C. Say which is which with "
            "--legend 0=D,1=C (in Python, legend=)."
        )
    legend.check_used(marks)
    width = len(next(iter(rows.values())))
    for line, cells in rows.items():
        for column, cell in enumerate(cells, start=1):
            if cell not in spellings:
                if not cell:
                    raise InputError(f"Line {line}, column {column} is empty.")
                try:
                    spellings[cell] = legend.spelling(cell)
                except InputError as error:
                    raise InputError(f"Line {line}, column {column}: {error}") from None
        if len(cells) != width:
            raise InputError(f"Line {line} has {len(cells)} cells, and the first row has {width}.")
    grid = [[spellings[cell] for cell in cells] for cells in rows.values()]
    in_one_line = not population.side and 1 in (width, len(grid))
    return [cell for row in grid for cell in row] if in_one_line else grid
