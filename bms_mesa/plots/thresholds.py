"""The points that the search for a threshold tried."""

import pandas as pd
from matplotlib.axes import Axes

from bms_mesa.plots.axes import LABEL_POINTS, axes_or_new, open_frame, plain
from bms_mesa.plots.palette import INK, text_color


def extinction_threshold(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """The strategy's mean share at the last step, and the bracket of the threshold."""
    ax, row, points = axes_or_new(ax), table.iloc[0], pd.DataFrame(table.attrs["points"])
    color, lives = text_color(table.attrs["color"]), points["surviving"] >= 0.5
    ax.plot(points["value"], points["share"], color=color, linewidth=0.8)
    ax.vlines(points["value"], points["ci_low"], points["ci_high"], color=color, linewidth=0.8)
    for chosen, face, label in ((lives, color, "lives"), (~lives, "white", "dies out")):
        look = {"color": color, "markerfacecolor": face, "markersize": 5, "clip_on": False}
        if chosen.any():
            ax.plot(*points[chosen][["value", "share"]].to_numpy().T, "o", label=label, **look)  # type: ignore[arg-type]
    if pd.isna(row["threshold"]):
        ax.set_title("There is no threshold in this range.", fontsize=10)
    else:
        bracket = f"threshold {row['threshold']:.5g} ({row['low']:.5g} to {row['high']:.5g})"
        ax.axvspan(row["low"], row["high"], color=INK, alpha=0.15, linewidth=0)
        ax.axvline(row["threshold"], color=INK, linewidth=0.8, label=bracket)
    ax.set_ylim(bottom=0)
    ax.legend(frameon=False, fontsize=LABEL_POINTS)
    open_frame(ax, row["option"], plain(f"share of {row['strategy']} at step {row['steps']:,}"))
    return ax
