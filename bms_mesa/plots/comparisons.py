"""The field's standard figure: a column against an option, with a curve for each other setting."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D

from bms_mesa.games.mix import in_words
from bms_mesa.plots.axes import LABEL_POINTS, Look, agreement_entry, band, open_frame, plain
from bms_mesa.plots.maps import UNSETTLED, UNUSED, is_even, is_number, unsettled_entry, value_text
from bms_mesa.plots.palette import SERIES_COLORS

_MARKERS = "osD^vP*"  # so that the curves stay apart in gray


def _colors(table: pd.DataFrame, others: list[str], count: int) -> list[str]:
    """Numbers get shades in their order, and names get distinct colors."""
    if count > len(SERIES_COLORS) or (
        count > 3 and len(others) == 1 and is_number(table[others[0]])
    ):
        return [to_hex(color) for color in colormaps["viridis"](np.linspace(0, 0.9, count))]
    return list(SERIES_COLORS[:count])


def _places(ax: Axes, column: pd.Series) -> pd.Series:
    """Names, and a few uneven numbers such as 0, 0.01 and 0.1, stand at equal distances."""
    if is_number(column) and (is_even(column.to_numpy()) or column.nunique() > 12):
        return column
    places, values = pd.factorize(column, sort=is_number(column))
    ax.set_xticks(range(len(values)), map(value_text, values.tolist()))
    return pd.Series(places, column.index)


def compare(ax: Axes, table: pd.DataFrame, x: str, others: list[str], y: str) -> None:
    """`table` has the options, and `mean`, `ci_low` and `ci_high` of the column `y`."""
    places, joined = _places(ax, table[x]), is_number(table[x])
    groups = list(table.groupby(others, sort=False)) if others else [((), table)]
    entries: list[Line2D] = []
    for number, color in enumerate(_colors(table, others, len(groups))):
        values, rows = groups[number]
        rows = rows.loc[places[rows.index].sort_values().index]
        at, (mean, low, high) = (
            places[rows.index].to_numpy(),
            rows[["mean", "ci_low", "ci_high"]].to_numpy(float).T,
        )
        if joined:
            band(ax, at, low, high, np.isin(mean, (0, 1)), color)
        else:
            at = at + 0.1 * (number - (len(groups) - 1) / 2)
            ax.vlines(at, low, high, color=color, linewidth=1)
        named = [value_text(value) for value in values if value != UNUSED]
        marker = _MARKERS[number % len(_MARKERS)] if len(at) <= 40 else ""
        line = "-" if joined else ""
        entries += ax.plot(
            at,
            mean,
            color=color,
            marker=marker,
            markersize=4,
            linestyle=line,
            label=", ".join(named),
        )
        if unsettled_entry(rows):
            ringed: Look = UNSETTLED | {"markersize": 7}
            unsettled = ~rows["settled"].to_numpy(bool)
            ax.plot(at[unsettled], mean[unsettled], zorder=5, **ringed)
    open_frame(ax, plain(x), plain(in_words(y)))
    entries = (entries if others else []) + unsettled_entry(table) + agreement_entry(ax)
    if entries:
        title, size = plain(", ".join(others)), LABEL_POINTS
        ax.legend(handles=entries, title=title, frameon=False, fontsize=size, title_fontsize=size)
