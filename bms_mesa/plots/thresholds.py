"""The points that the search for a threshold tried."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bms_mesa.games.mix import in_words
from bms_mesa.plots.axes import LABEL_POINTS, agreement_entry, axes_or_new, band, open_frame, plain
from bms_mesa.plots.palette import INK, text_color


def extinction_threshold(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw the strategy's mean share at the last step, and each threshold with its interval.

    Args:
        table: What `bms.extinction_threshold` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> config = bms.Config(game="weak-pd", benefit=1, mix="C,D", size=20)
        >>> table = bms.extinction_threshold(config, "benefit", (1, 3), steps=50, seed=1)
        >>> ax = bms.plots.extinction_threshold(table)
    """
    ax, row, points = axes_or_new(ax), table.iloc[0], pd.DataFrame(table.attrs["points"])
    color, lives = text_color(table.attrs["color"]), points["surviving"] >= 0.5
    ax.plot(points["value"], points["share"], color=color, linewidth=0.8)
    low, high = points["ci_low"].to_numpy(), points["ci_high"].to_numpy()
    band(ax, points["value"], low, high, points["share"].isin((0, 1)).to_numpy(), color)
    for chosen, face, label in ((lives, color, "lives"), (~lives, "white", "dies out")):
        look = {"color": color, "markerfacecolor": face, "markersize": 5, "clip_on": False}
        if chosen.any():
            ax.plot(*points[chosen][["value", "share"]].to_numpy().T, "o", label=label, **look)  # type: ignore[arg-type]
    if pd.isna(row["threshold"]):
        ax.set_title("There is no threshold in this range.", fontsize=10)
    for found in table.dropna(subset="threshold").itertuples():
        label, ends = f"threshold {found.threshold:.5g}", (found.ci_low, found.ci_high)
        if pd.notna(found.ci_low):
            label += ", 95% interval {:.5g} to {:.5g}".format(*ends)
            shown = np.clip(ends, points["value"].min(), points["value"].max())
            ax.axvspan(*shown, color=INK, alpha=0.15, linewidth=0)
        ax.axvline(found.threshold, color=INK, linewidth=0.8, label=label)
    ax.set_ylim(bottom=0)
    handles = [*ax.get_legend_handles_labels()[0], *agreement_entry(ax)]
    ax.legend(handles=handles, frameon=False, fontsize=LABEL_POINTS, loc="best")
    open_frame(
        ax, row["option"], plain(f"share of {in_words(row['strategy'])} at step {row['steps']:,}")
    )
    return ax
