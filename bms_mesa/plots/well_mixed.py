"""The replicator equation and the limit of rare mutation."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bms_mesa.arrays import Floats
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.plots.axes import axes_or_new, label_ends, open_frame, plain
from bms_mesa.plots.palette import FADED, INK, text_color

_CORNERS = np.array([[0, 0], [1, 0], [0.5, 3**0.5 / 2]])


def _flow(ax: Axes, payoffs: Floats) -> None:
    parts = np.array([(a, b, 16 - a - b) for a in range(1, 15) for b in range(1, 16 - a)]) / 16
    scores = parts @ payoffs.T
    change = parts * (scores - (parts * scores).sum(axis=1, keepdims=True)) @ _CORNERS
    if (speed := np.hypot(*change.T)[:, None]).any():
        arrows = change / np.maximum(speed, 1e-9 * speed.max()) ** 0.7 / speed.max() ** 0.3
        ax.quiver(*(parts @ _CORNERS).T, *arrows.T, color="#999999", scale=24, pivot="mid")


def _simplex(ax: Axes, table: pd.DataFrame, strategies: StrategySet, codes: list[int]) -> None:
    ax.fill(*_CORNERS.T, facecolor="none", edgecolor=INK, linewidth=0.8)
    if np.shape(payoffs := table.attrs.get("payoffs")) == (3, 3):
        _flow(ax, np.array(payoffs))
    path = table[[strategies.names[code] for code in codes]].to_numpy() @ _CORNERS
    ax.plot(*path.T, color="#0072B2", linewidth=1.4)
    for point, face, label in ((path[0], "white", "start"), (path[-1], "#0072B2", "end")):
        ax.plot(*point, "o", color="#0072B2", markerfacecolor=face, label=label)
    for (x, y), code in zip(_CORNERS, codes, strict=True):
        label, color = plain(strategies[code].label), text_color(strategies.colors[code])
        ax.text(x, y + (0.04 if y else -0.05), label, color=color, ha="center", va="center")
    ax.set(aspect="equal", xlim=(-0.15, 1.15), ylim=(-0.1, 0.95))
    ax.set_axis_off()
    ax.legend(frameon=False, fontsize=8)


def replicator(table: pd.DataFrame, ax: Axes | None = None, *, simplex: bool = True) -> Axes:
    """Draw the shares over time, or for three strategies their path in the simplex.

    Args:
        table: What `bms.replicator` returns.
        ax: The axes to draw on; new ones by default.
        simplex: Whether to draw the simplex. By default that is done for three strategies.

    Returns:
        The axes.

    Example:
        >>> table = bms.replicator(game="rock-paper-scissors", mix="rock=2,paper=1,scissors=1")
        >>> ax = bms.plots.replicator(table)
    """
    ax, strategies = axes_or_new(ax), StrategySet.named(table.columns[1:-1])
    codes = [code for code, name in enumerate(strategies.names) if table[name].any()]
    if simplex and len(codes) == 3:
        _simplex(ax, table, strategies, codes)
        return ax
    for code in codes:
        shares = table[strategies.names[code]]
        color = strategies.colors[code] if shares.max() >= 0.1 else FADED
        ax.plot(table["time"], shares, color=color, zorder=2 + shares.max())
    ax.set(xlim=(0, table["time"].max()), ylim=(0, 1.02))
    named = [code for code in codes if table[strategies.names[code]].max() >= 0.1]
    label_ends(ax, strategies, named, [table[strategies.names[c]].iloc[-1] for c in named])
    open_frame(ax, "time", "share")
    return ax


def rare_mutation(shares: pd.Series, ax: Axes | None = None) -> Axes:
    """Draw a bar for each strategy's long-run share, the commonest first.

    Args:
        shares: What `bms.rare_mutation` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> shares = bms.rare_mutation(network="complete", nodes=20, imitation="fermi", mix="C,D")
        >>> ax = bms.plots.rare_mutation(shares)
    """
    ax = axes_or_new(ax)
    strategies = StrategySet.named(shares.attrs.get("strategies", shares.index))
    shares = shares.sort_values(kind="stable")
    codes = [strategies.names.index(name) for name in shares.index]
    labels = [plain(strategies.among(codes)[code].label) for code in codes]
    bars = ax.barh(labels, shares, color=[strategies.colors[code] for code in codes])
    ax.bar_label(bars, fmt="{:.3g}", padding=3, fontsize=8)
    ax.tick_params(axis="y", labelsize=8)
    ax.margins(x=0.1, y=0.01)
    open_frame(ax, "long-run share", "")
    return ax
