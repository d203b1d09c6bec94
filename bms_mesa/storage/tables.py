"""A study whose data is a few CSV files, stored with its figure."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from bms_mesa.storage.folders import Folder
from bms_mesa.storage.manifest import write_manifest
from bms_mesa.storage.reports import drawing


def store_tables(
    folder: Folder,
    kind: str,
    facts: dict[str, Any],
    tables: dict[str, Any],
    figure: Callable[[], Any],
) -> None:
    """Each table becomes NAME.csv, with its index if that has a name; the figure is KIND.png."""

    def data(work: Path) -> None:
        for name, table in tables.items():
            table.to_csv(work / f"{name}.csv", index=table.index.name is not None)
        files = [*(f"{name}.csv" for name in tables), f"{kind}.png", f"{kind}.pdf"]
        write_manifest(work, kind, facts, files)

    folder.store(data, drawing(figure, kind))
