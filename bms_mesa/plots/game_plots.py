"""The 12 games in the S–T plane, and the tournament's winners."""

from itertools import product

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from bms_mesa.games.classification import classify
from bms_mesa.games.payoffs import GAMES, Game
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.plots.axes import axes_or_new, plain
from bms_mesa.plots.palette import INK


def outline_games(ax: Axes, R: float, P: float, fontsize: float = 7) -> None:
    """Draw the borders of the games on axes of T (across) and S, and name those in view."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    for level in (R, P):
        ax.axhline(level, color=INK, linewidth=0.8)
        ax.axvline(level, color=INK, linewidth=0.8)
    ax.axline((P, P), slope=1, color=INK, linewidth=0.8)
    ax.set(xlim=(left, right), ylim=(bottom, top))
    regions: dict[str, list[tuple[float, float]]] = {}
    for T, S in product(np.linspace(left, right, 37)[1:-1], np.linspace(bottom, top, 38)[1:-1]):
        if not (kind := classify(Game(R, S, T, P))).border:
            regions.setdefault(kind.name or kind.ordering, []).append((T, S))
    for name, points in regions.items():
        if len(points) > 20:
            box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
            x, y = np.mean(points, axis=0)
            text = name.replace("'s ", "'s\n")
            ax.text(x, y, text, ha="center", va="center", fontsize=fontsize, bbox=box)


def games(ax: Axes | None = None) -> Axes:
    """Draw the 12 kinds of game with R=1 and P=0. Dots are the five named games, scaled to fit.

    Args:
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> ax = bms.plots.games()
    """
    ax = axes_or_new(ax, (5, 5))
    ax.set(xlim=(-1.6, 3.2), ylim=(-1.8, 3.2), xlabel="T", ylabel="S", aspect="equal")
    ax.set(xticks=[0, 1], xticklabels=["P = 0", "R = 1"], yticks=[0, 1], yticklabels=["P", "R"])
    outline_games(ax, 1, 0, fontsize=6.5)
    for name, game in GAMES.items():
        spot = tuple(float((payoff - game.P) / (game.R - game.P)) for payoff in (game.T, game.S))
        ax.plot(*spot, "o", color="#0072B2", markersize=4, zorder=4)
        look = {"textcoords": "offset points", "fontsize": 7, "color": "#0072B2", "ha": "center"}
        ax.annotate(name, spot, (0, -10 if name == "pd" else 4), **look)  # type: ignore[arg-type]
    return ax


def strategy_ticks(ax: Axes, strategies: StrategySet, fontsize: float = 7) -> None:
    vectors = [plain(strategy.vector) for strategy in strategies]
    ax.set_xticks(range(len(vectors)), vectors, rotation=90, fontsize=fontsize)
    ax.set_yticks(range(len(vectors)), vectors, fontsize=fontsize)


def winners(matrix: pd.DataFrame, ax: Axes | None = None, *, legend: bool = True) -> Axes:
    """Draw who outscores whom in the tournament.

    Args:
        matrix: What `bms.tournament_winners` returns.
        ax: The axes to draw on; new ones by default.
        legend: Whether to add a legend.

    Returns:
        The axes.

    Example:
        >>> ax = bms.plots.winners(bms.tournament_winners("pd"))
    """
    ax = axes_or_new(ax, (6, 5))
    shades = {"row loses": "#111111", "tie": "#A6A6A6", "row wins": "#FFFFFF"}
    colors = ListedColormap(list(shades.values()))
    ax.imshow(matrix, cmap=colors, vmin=-1, vmax=1, interpolation="none")
    strategy_ticks(ax, StrategySet.named(matrix.index))
    if legend:
        handles = [Patch(fc=shade, ec=INK, label=name) for name, shade in reversed(shades.items())]
        ax.legend(handles=handles, frameon=False, fontsize=8, loc=2, bbox_to_anchor=(1, 1))
    return ax
