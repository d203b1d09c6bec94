"""Figures as reports of a folder. Matplotlib is loaded only when one is drawn."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bms_mesa.plots.settings import plain_settings
from bms_mesa.storage.folders import Write

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def drawing(
    make: Callable[[], Figure], stem: str, formats: Sequence[str] = ("png", "pdf")
) -> Write:
    def write(folder: Path) -> None:
        with plain_settings():
            from bms_mesa.plots.figures import save_figure

            (folder / stem).parent.mkdir(exist_ok=True)
            save_figure(make(), folder / stem, formats)

    return write


def titled(
    plot: Callable[[pd.DataFrame, Axes], object],
    table: pd.DataFrame,
    size: tuple[float, float] = (7.5, 4.6),
) -> Figure:
    """A figure of one plot, under the title that its table carries."""
    from bms_mesa.plots.figures import new_figure

    figure = new_figure(*size, table.attrs.get("title", ""))
    plot(table, figure.subplots())
    return figure
