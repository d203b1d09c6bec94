"""Rows of cells in text, whichever program or person wrote it."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from bms_mesa.errors import InputError
from bms_mesa.reading.text import UNREADABLE
from bms_mesa.reading.values import as_fraction

_COMMENT = re.compile(r'\s*"?(#(?!\w+\b[^\w\s])|%|//|sep=)', re.I)  # but "#tag,other" is a row
_ASIDE = re.compile(r'"[^"]*"|\([^()]*\)|\{.*\}')  # separators inside these do not count
_WORD = re.compile(r'"[^"]*"|\([^()]*\)|\{.*\}|\S+')


class Row(NamedTuple):
    line: int
    cells: list[str]


def _separator(lines: list[str]) -> str | None:
    """The mark that most lines have, or None for spaces. A comma may be a decimal one."""
    bare = [_ASIDE.sub("x", line.strip(" ")) for line in lines]
    for mark in "\t;|,":
        if 2 * sum(mark in line for line in bare) > len(bare):
            decimal = mark == "," and all(re.search(r"[^,\s] +[^,\s]", line) for line in bare)
            numbers = [w for line in bare for w in line.split() if "," in w]
            if not (decimal and all(re.fullmatch(r"[-−]?\d+,\d+", word) for word in numbers)):
                return mark
    return None


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        plain = not any(mark in line for mark in '"({')
        return line.split() if plain else [word.strip('"') for word in _WORD.findall(line)]
    if '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    elif "(" in line or "{" in line:
        cells = re.split(rf"{re.escape(separator)}(?![^({{]*[)}}])", line)
    else:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def rows_in(text: str) -> Iterator[Row]:
    """Without comments, empty rows, and empty cells at the end of a row."""
    lines = unicodedata.normalize("NFC", text).split("\n")
    sample = [
        line for line in lines[:60] + lines[-60:] if line.strip() and not _COMMENT.match(line)
    ]
    separator = _separator(sample)
    for number, line in enumerate(lines, start=1):
        if _COMMENT.match(line):
            continue
        if UNREADABLE in line:
            raise InputError(f"Line {number} is in an unknown encoding. Save it as UTF-8.")
        if separator and line.count('"') % 2 and re.search(rf'(^|\{separator})\s*"[^"]*$', line):
            raise InputError(f"Line {number} opens a quote and does not close it.")
        if cells := _cells(line if separator else line.partition(" # ")[0], separator):
            yield Row(number, cells)


def number_in(cell: str) -> Fraction | None:
    """A cell is already split from its neighbors, so a comma in it is a decimal one."""
    return as_fraction(cell.replace(",", ".") if cell.count(",") == 1 else cell)


def without_margins(rows: list[Row]) -> list[Row]:
    """Without the empty columns on the left, and titles above: rows under half as wide."""
    while rows and not any(row.cells[0] for row in rows):
        rows = [Row(row.line, row.cells[1:]) for row in rows]
    usual = Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0] if rows else 0
    while rows and 2 * sum(map(bool, rows[0].cells)) <= usual and len(rows[0].cells) < usual:
        rows = rows[1:]
    return rows
