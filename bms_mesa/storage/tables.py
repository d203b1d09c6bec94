"""Tables as CSV files, and studies whose data is a few of those."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bms_mesa.reading.text import spreadsheet_text
from bms_mesa.storage.folders import Folder
from bms_mesa.storage.manifest import Facts, write_manifest
from bms_mesa.storage.reports import drawing

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def _as_text(cell: object) -> object:
    return spreadsheet_text(cell) if isinstance(cell, str) else cell


def write_csv(table: pd.DataFrame, path: Path | None = None) -> Any:
    """With its index if that has a name. Users' names stay text in a spreadsheet."""
    table = table.reset_index() if table.index.name is not None else table.copy(deep=False)
    for name in table.columns:
        if table[name].dtype.kind not in "biuf" and name != "formula":
            table[name] = table[name].map(_as_text)
    return table.rename(columns=_as_text).to_csv(path, index=False)


def store_tables(
    folder: Folder,
    kind: str,
    facts: Facts,
    tables: dict[str, pd.DataFrame],
    figure: Callable[[], Figure],
) -> None:
    """Each table becomes NAME.csv, with its index if that has a name; the figure is KIND.png."""

    def data(work: Path) -> None:
        for name, table in tables.items():
            write_csv(table, work / f"{name}.csv")
        files = [*(f"{name}.csv" for name in tables), f"{kind}.png", f"{kind}.pdf"]
        write_manifest(work, kind, facts, files)

    folder.store(data, drawing(figure, kind))
