"""The leading strategy and the cooperation over two options."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.collections import QuadMesh
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray
from pandas.api.types import is_bool_dtype, is_numeric_dtype

from bms_mesa.games.columns import strategies_listed
from bms_mesa.games.mix import in_words
from bms_mesa.plots.axes import Look, plain, strategy_legend
from bms_mesa.plots.figures import new_figure
from bms_mesa.plots.game_plots import outline_games

UNUSED = "–"
UNSETTLED: Look = {"marker": "x", "color": "#C00000", "markersize": 4, "linestyle": ""}


def is_number(column: pd.Series) -> bool:
    return is_numeric_dtype(column) and not is_bool_dtype(column)


def is_even(values: NDArray) -> bool:
    """Whether distinct numbers are spaced evenly enough for a true axis."""
    gaps = np.diff(np.unique(values))
    return len(gaps) > 0 and gaps.max() <= 5.01 * gaps.min()


def value_text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else plain(in_words(str(value)))


def filled(table: pd.DataFrame, x: str, others: Sequence[str]) -> pd.DataFrame:
    """A setting that does not use the option `x` holds at each of its values."""
    lacking = table[x].isna()
    repeated = [table[lacking].assign(**{x: value}) for value in table[x][~lacking].unique()]
    whole = (
        pd.concat([table[~lacking], *repeated], ignore_index=True)
        if lacking.any()
        else table.copy()
    )
    for name in others:
        if whole[name].isna().any():
            whole[name] = whole[name].astype(object).where(whole[name].notna(), UNUSED)
    whole.attrs = table.attrs
    return whole


def unsettled_entry(table: pd.DataFrame) -> list[Line2D]:
    if "settled" not in table or table["settled"].all():
        return []
    return [Line2D([], [], label="not settled", **UNSETTLED)]


def _positions(
    table: pd.DataFrame, names: Sequence[str], axis: XAxis | YAxis
) -> tuple[NDArray, NDArray]:
    """Each row's cell along an axis, and the cells' centers. Several options share one axis."""
    axis.set_label_text(", ".join(names))
    column = table[names[0]]
    if len(names) == 1 and is_number(column):
        centers, cells = np.unique(column, return_inverse=True)
        if is_even(centers):
            return cells, centers
        texts = [value_text(center) for center in centers.tolist()]
    else:
        cells, combinations = pd.MultiIndex.from_frame(table[list(names)]).factorize()
        texts = [", ".join(map(value_text, values)) for values in combinations]
    stride = -(-len(texts) // (24 if axis.axis_name == "y" else 8))
    axis.set_ticks(range(0, len(texts), stride), texts[::stride], fontsize=8)
    return cells, np.arange(len(texts))


def _edges(centers: NDArray) -> NDArray:
    gaps = np.diff(centers) if len(centers) > 1 else np.ones(1)
    return np.concatenate(
        [centers[:1] - gaps[0] / 2, centers + np.append(gaps, gaps[-1])[: len(centers)] / 2]
    )


def _mesh(
    ax: Axes, table: pd.DataFrame, x: str, y: Sequence[str], values: NDArray, **look: Any
) -> QuadMesh:
    (columns, across), (rows, up) = _positions(table, [x], ax.xaxis), _positions(table, y, ax.yaxis)
    grid = np.full((len(up), len(across)), np.nan)
    grid[rows, columns] = values
    if unsettled_entry(table):
        open_ones = ~table["settled"].to_numpy()
        ax.plot(across[columns[open_ones]], up[rows[open_ones]], **UNSETTLED)
    return ax.pcolormesh(_edges(across), _edges(up), grid, rasterized=True, **look)


def outcome_maps(table: pd.DataFrame, x: str, y: Sequence[str], title: str) -> Figure:
    """Two maps of a table with the columns `leader` and `cooperation`."""
    figure = new_figure(11.5, 5.4, title)
    left, right = figure.subplots(1, 2, sharey=True)
    strategies = strategies_listed(table, "leader")
    codes = table["leader"].map(strategies.names.index)
    _mesh(
        left,
        table,
        x,
        y,
        codes,
        cmap=ListedColormap(strategies.colors),
        vmin=-0.5,
        vmax=len(strategies) - 0.5,
    )
    mesh = _mesh(right, table, x, y, table["cooperation"], cmap="cividis", vmin=0, vmax=1)
    figure.colorbar(mesh, ax=right, fraction=0.05, pad=0.02)
    left.set_title("leading strategy", fontsize=10)
    right.set_title("cooperation", fontsize=10)
    right.set_ylabel("")
    strategy_legend(
        figure,
        strategies,
        sorted(set(codes)),
        unsettled_entry(table),
        loc="outside lower center",
        ncols=6,
    )
    return figure


def phase(table: pd.DataFrame) -> Figure:
    """Draw a phase diagram. In the plane of S and T, the 12 kinds of game are outlined.

    Args:
        table: What `bms.phase` returns.

    Returns:
        The figure.

    Example:
        >>> table = bms.phase(T=[1.2, 1.8], noise=[0, 0.1], size=12, steps=10, runs=2, seed=1)
        >>> figure = bms.plots.phase(table)
    """
    x, y = table.columns[:2]
    figure = outcome_maps(filled(table, x, [y]), x, [y], table.attrs.get("title", ""))
    if (x, y) == ("T", "S") and "R" in table.attrs:
        for ax in figure.axes[:2]:
            outline_games(ax, table.attrs["R"], table.attrs["P"])
    return figure
