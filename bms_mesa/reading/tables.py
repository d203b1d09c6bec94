"""Rows of cells in text, whichever program or person wrote it. All take time linear in the text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from bms_mesa.errors import InputError
from bms_mesa.reading.text import UNREADABLE, lines_in
from bms_mesa.reading.values import as_fraction

_COMMENT = re.compile(r'\s*+(#|%|//|"?sep=|"(#|%|//) )', re.I)  # a spreadsheet may quote one
_QUOTED_OR_BRACKETED = r'"[^"]*+"|\([^()]*+\)'  # separators inside these do not count
_WORD = re.compile(rf"{_QUOTED_OR_BRACKETED}|\S+")
_MARKS = re.compile(r'["({]')
_DICT = re.compile(r"""(?<![^\s,;|])\{(?=['"}])""")  # begins networkx's data of a link


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    rows: list[Row]  # without empty rows, and without empty cells at the end of a row
    comments: list[Row]  # lines that begin with #, % or //, split like rows
    separator: str | None  # None for spaces
    lines: list[str]

    def is_quoted(self, row: Row) -> bool:
        return self.lines[row.line - 1].lstrip().startswith('"')


def _without_dict(line: str) -> tuple[str, str]:
    start = _DICT.search(line) if line.rstrip().endswith("}") else None
    return (line[: start.start()], line[start.start() :].strip()) if start else (line, "")


def _separator(lines: list[str]) -> str | None:
    """The mark that most lines have, or None for spaces. A comma may be a decimal one."""
    bare = [re.sub(_QUOTED_OR_BRACKETED, "x", _without_dict(line)[0].strip(" ")) for line in lines]
    for mark in "\t;|,":
        if 2 * sum(mark in line for line in bare) > len(bare):
            spaced = all(re.search(r"[^,\s] ++[^,\s]", line) for line in bare)
            with_commas = (word for line in bare for word in line.split() if "," in word)
            decimal = all(re.fullmatch(r"[-−]?\d++,\d++", word) for word in with_commas)
            if not (mark == "," and spaced and decimal):
                return mark
    return None


def split_quoted(line: str, separator: str) -> list[str] | None:
    """As in a CSV file, with cells of any length. None if a quote is not closed."""
    mark = re.escape(separator)
    cell, cells, at = re.compile(rf' *+(?:"((?:[^"]++|"")*+)"|(?!"))([^{mark}]*+)'), [], 0
    while at <= len(line):
        if not (found := cell.match(line, at)):
            return None
        cells.append((found[1] or "").replace('""', '"') + found[2])
        at = found.end() + 1
    return cells


def _split_outside_brackets(line: str, separator: str) -> list[str]:
    """A node such as (0, 1) is one cell. A bracket that is never closed is just a character."""
    cells: list[str] = []
    inside: list[str] = []
    depth = 0
    for part in line.split(separator):
        inside.append(part)
        depth = max(0, depth + part.count("(") - part.count(")"))
        if not depth:
            cells.append(separator.join(inside))
            inside = []
    return cells + inside


def _cells(line: str, separator: str | None) -> list[str] | None:
    if separator is None:
        line = line.partition(" # ")[0]
    if _MARKS.search(line):
        line, data = _without_dict(line)
        line = line.rstrip().removesuffix(separator or "") if data else line
        if separator is None:
            cells: list[str] | None = [word.strip('"') for word in _WORD.findall(line)]
        elif '"' in line:
            cells = split_quoted(line, separator)
        else:
            cells = _split_outside_brackets(line, separator)
        if cells is None:
            return None
        parts = [*cells, data]
    elif separator is None:
        return line.split()
    else:
        parts = line.split(separator)
    parts = [cell.strip() for cell in parts]
    while parts and not parts[-1]:
        parts.pop()
    return parts


def _ends_of(lines: list[str]) -> Iterator[str]:
    """A sample from the beginning and the end, with comments only if there is nothing else."""
    filled = [line for line in lines if line and not line.isspace()]
    rows = [line for line in filled[:1000] + filled[1000:][-1000:] if not _COMMENT.match(line)]
    yield from (rows[:60] + rows[60:][-60:]) or filled[:60]


def table_in(text: str) -> Table:
    lines = lines_in(unicodedata.normalize("NFC", text))
    table = Table([], [], _separator(list(_ends_of(lines))), lines)
    for number, line in enumerate(lines, start=1):
        cells = _cells(line, table.separator)
        if _COMMENT.match(line):
            table.comments.append(Row(number, cells or [line]))
        elif UNREADABLE in line:
            raise InputError(f"Line {number} is in an unknown encoding. Save it as UTF-8.")
        elif cells is None:
            raise InputError(f"Line {number} opens a quote and does not close it.")
        elif cells:
            table.rows.append(Row(number, cells))
    return table


def number_in(cell: str) -> Fraction | None:
    """A cell is already split from its neighbors, so a comma in it is a decimal one."""
    return as_fraction(cell.replace(",", ".") if cell.count(",") == 1 else cell)


def usual_width(rows: list[Row]) -> int:
    """The commonest number of cells, and of equally common ones that of the last rows."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0] if rows else 0


def without_left_margin(rows: list[Row]) -> list[Row]:
    """Without the columns on the left that are empty in every row."""
    if any(row.cells[0] for row in rows) or not rows:
        return rows
    left = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows)
    return [Row(row.line, row.cells[left:]) for row in rows]


def from_first_wide_row(rows: list[Row]) -> list[Row]:
    """Without the titles above a table of numbers: rows that are under half as wide."""
    usual = usual_width(rows)
    for at, row in enumerate(rows):
        if 2 * sum(map(bool, row.cells)) > usual or len(row.cells) >= usual:
            return without_left_margin(rows[at:])
    return rows
