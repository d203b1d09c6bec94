"""A starting lattice as a file: NumPy arrays, or a grid of strategies as text."""

import io
import re
import zipfile
import zlib
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from bms_mesa.errors import InputError, shown
from bms_mesa.games.strategies import LETTERS, Strategy
from bms_mesa.reading.text import decode, read_bytes
from bms_mesa.rules.state import Grid, Initial, read_grid, read_initial
from bms_mesa.storage.writing import write_whole

_VECTOR = re.compile(r"[\[(]\s*\w\s*(?:[,; ]\s*\w\s*){3}[\])]")
_NAME_WITH_SPACES = re.compile(r"non[ _-]*tempted[ _-]*pavlov|tit for tat|all [cd]\b", re.I)
_NO_ROW = re.compile(r'"?sep=|\s*#(?!\d)', re.I)  # Excel's hint, or a comment
_WRAPPING = " \t\xa0\"'=“”‘’"


def _cells(line: str) -> list[str]:
    """Split at whichever separator the line uses, but not inside [1,0,1,1] or a name."""
    line = _VECTOR.sub(lambda match: re.sub(r"\W", "", match[0]), line)
    line = _NAME_WITH_SPACES.sub(lambda match: match[0].replace(" ", ""), line)
    separator = next((mark for mark in ",;|\t" if mark in line.strip()), None)
    cells = [cell.strip(_WRAPPING) for cell in line.strip().split(separator)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _without_labels(rows: dict[int, list[str]]) -> dict[int, list[str]]:
    """Drop the numbers of the columns and the rows, which `DataFrame.to_csv` writes.

    Empty columns on the left go too: a grid need not begin in a sheet's first column.
    """
    while not any(cells[0] for cells in rows.values()):
        rows = {line: cells[1:] for line, cells in rows.items()}
    (_, head), *rest = rows.items()
    numbers = [str(index) for index in range(len(rest))]
    if [cell for cell in head if cell] != numbers:
        return rows
    numbered = [cells[0] for _, cells in rest] == numbers
    return {line: cells[numbered:] for line, cells in rest}


def _from_text(text: str) -> Grid:
    lines = enumerate(text.split("\n"), start=1)
    rows = {n: c for n, line in lines if not _NO_ROW.match(line) and (c := _cells(line))}
    if not rows:
        raise InputError("It is empty. Write a row of strategies on each line, like CDCC,DDDD,TFT.")
    rows, codes = _without_labels(rows), {}
    width = len(next(iter(rows.values())))
    for line, cells in rows.items():
        for column, cell in enumerate(cells, start=1):
            if cell not in codes:
                if not cell:
                    raise InputError(f"Line {line}, column {column} is empty.")
                try:
                    codes[cell] = Strategy.parse(cell).code
                except InputError as error:
                    raise InputError(f"Line {line}, column {column}: {error}") from None
        if len(cells) != width:
            raise InputError(f"Line {line} has {len(cells)} cells, and the first row has {width}.")
    return read_grid("strategies", [[codes[cell] for cell in cells] for cells in rows.values()])


def _from_arrays(content: bytes, run: int | None) -> Initial:
    try:
        loaded = np.load(io.BytesIO(content), allow_pickle=False)
        named = {"strategies": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
    except (ValueError, EOFError, OSError, zipfile.BadZipFile, zlib.error):
        raise InputError("It is truncated, or holds Python objects instead of arrays.") from None
    arrays = {name.lower(): array for name, array in named.items()}
    if "[content_types].xml" in arrays or "mimetype" in arrays:
        raise InputError("It is a spreadsheet. Save it as CSV.")
    strategies = arrays.get("strategies", arrays.get("arr_0"))
    actions = arrays.get("actions", arrays.get("arr_1"))
    if strategies is None:
        raise InputError(f"It has no array named strategies, only {shown(list(named))}.")
    if strategies.ndim == 3:
        if (run is None and len(strategies) > 1) or not 0 <= (run or 0) < len(strategies):
            raise InputError(
                f"It holds the lattices of {len(strategies)} runs, numbered from 0. Take one with "
                "bms.read_lattice(FILE, run=0), and save it with bms.write_lattice."
            )
        strategies, actions = strategies[run or 0], None if actions is None else actions[run or 0]
    strategies = read_grid("strategies", strategies)
    return strategies, None if actions is None else read_grid("actions", actions, len(strategies))


def read_lattice(path: str | PathLike[str], run: int | None = None) -> Initial:
    """(strategies, actions) for `initial=`. Text holds no actions, so they are None.

    `run` picks one of the final lattices in a result's `lattices.npz`.
    """
    file = Path(path).expanduser()
    content = read_bytes(file)
    text = None if content.startswith((b"PK\x03\x04", b"\x93NUMPY")) else decode(content, file)
    try:
        return _from_arrays(content, run) if text is None else (_from_text(text), None)
    except InputError as error:
        raise InputError(f"Cannot use {file} as a lattice. {error}") from None


def lattice_archive(strategies: Grid, actions: Grid | None) -> bytes:
    buffer = io.BytesIO()
    arrays: dict[str, Any] = {} if actions is None else {"actions": actions}
    np.savez_compressed(buffer, strategies=strategies, **arrays)
    return buffer.getvalue()


def write_lattice(path: str | PathLike[str], strategies: Any, actions: Any = None) -> None:
    """Write an `.npz` of strategies and actions, or under any other name a CSV of strategies."""
    file, size = Path(path).expanduser(), len(read_grid("strategies", strategies))
    strategies, actions = read_initial((strategies, actions), size)  # type: ignore[misc]
    if file.suffix.lower() == ".npz":
        write_whole(file, lattice_archive(strategies, actions))
    elif actions is not None:
        raise InputError(f"A text lattice cannot hold actions. End the name {file} in .npz.")
    else:
        rows = np.array(LETTERS)[strategies].tolist()
        write_whole(file, "".join(",".join(row) + "\n" for row in rows).encode())
