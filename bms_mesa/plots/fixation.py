"""Fixation probabilities, against the neutral one and the exact ones."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import NDArray

from bms_mesa.plots.axes import LABEL_POINTS, Look, axes_or_new, open_frame, plain
from bms_mesa.plots.maps import UNUSED, is_number, value_text
from bms_mesa.plots.palette import INK, SERIES_COLORS


def _series(ax: Axes, rows: pd.DataFrame, where: NDArray, line: bool, **look: Any) -> None:
    ax.vlines(where, rows["ci_low"], rows["ci_high"], color=look["color"], linewidth=1)
    ax.plot(where, rows["probability"], "o-" if line else "o", markersize=4, linewidth=0.8, **look)
    ax.plot(where, rows["exact"], "s", color=look["color"], markerfacecolor="none", markersize=9)


def fixation_probability(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw each probability with its 95% interval, over the option with the most values.

    Args:
        table: What `bms.fixation_probability` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> ring = bms.Config(network="ring", nodes=10, degree=2, game="donation", benefit=5)
        >>> ring = ring.replace(timing="asynchronous", imitation="death-birth", selection=0.1)
        >>> table = bms.fixation_probability(ring, runs=1000, seed=1)
        >>> ax = bms.plots.fixation_probability(table)
    """
    ax, swept = axes_or_new(ax), list(table.columns[: table.columns.get_loc("probability")])
    counts = {name: n for name in swept if (n := table[name].nunique(dropna=False)) > 1}
    x = max(counts, key=lambda name: (is_number(table[name]), counts[name]), default="")
    others, numeric = [name for name in counts if name != x], bool(x) and is_number(table[x])
    table = table.assign(**{n: table[n].astype(object).fillna(UNUSED) for n in others})
    if numeric := numeric and table[x].notna().all():
        table = table.assign(**{"x position": table[x]}).sort_values(x, kind="stable")
    else:
        places, names = pd.factorize(table[x].map(value_text) if x else np.full(len(table), ""))
        table = table.assign(**{"x position": places})
        ax.set(xticks=range(len(names)), xticklabels=names, xlim=(-0.5, len(names) - 0.5))
    groups = table.groupby(others, sort=False) if others else [((), table)]
    for index, (values, rows) in enumerate(groups):
        label = ", ".join(f"{n} {value_text(v)}" for n, v in zip(others, values, strict=True))
        look = {"color": SERIES_COLORS[index % len(SERIES_COLORS)], "label": label or "simulated"}
        aside = 0 if numeric else 0.08 * index
        _series(ax, rows, rows["x position"] + aside, numeric, **look)
    neutral: Look = {"color": INK, "linestyle": "--", "linewidth": 0.9}
    ax.plot([], [], label="neutral, 1/N", **neutral)
    if table.groupby("neutral")["x position"].nunique().min() == table["x position"].nunique():
        for level in table["neutral"].unique():
            ax.axhline(level, **neutral)
    else:
        ax.plot(
            *table[["x position", "neutral"]].drop_duplicates().to_numpy().T, marker="_", **neutral
        )
    if table["exact"].notna().any():
        ax.plot([], [], "s", color=INK, markerfacecolor="none", markersize=9, label="exact")
    ax.legend(frameon=False, fontsize=LABEL_POINTS)
    open_frame(ax, plain(x), "fixation probability")
    return ax
