"""Populations on Matplotlib axes."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from numpy.typing import NDArray

from bms_mesa.errors import unknown
from bms_mesa.plots.axes import Look, axes_or_new, plain, strategy_legend
from bms_mesa.plots.palette import INK, PAYOFF_COLORS, rgb, shades
from bms_mesa.populations.pictures.base import BACKDROP, Picture
from bms_mesa.populations.pictures.nodes import Bars, Discs
from bms_mesa.runs.state import State
from bms_mesa.starts.sources import Source, state_of

_PIXELS = 1400


def _discs(ax: Axes, picture: Discs, colors: NDArray) -> None:
    many = len(colors) > 2000  # as vectors they would slow a PDF down
    faint = min(0.5, 25 / max(len(picture.links), 1) ** 0.6)
    look: Look = {
        "color": INK,
        "alpha": faint,
        "linewidth": picture.widths * (0.3 if many else 0.6),
    }
    ax.add_collection(LineCollection(picture.places[picture.links], rasterized=many, **look))  # type: ignore[arg-type]
    order = np.argsort(picture.radii, kind="stable")
    widths, places = 2 * picture.radii[order], picture.places[order]
    look = {"units": "xy", "offsets": places, "offset_transform": ax.transData, "zorder": 3}
    look |= {"facecolors": colors[order] / 255, "linewidths": 0, "rasterized": many}
    ax.add_collection(EllipseCollection(widths, widths, 0, **look))
    ax.set(xlim=(0, 1), ylim=(1, 0), aspect="equal", xticks=[], yticks=[], frame_on=False)


def draw_bars(
    ax: Axes, classes: list[tuple[str, NDArray]], indices: NDArray, colors: list[str]
) -> None:
    names = [f"{name} ({len(nodes):,})" for name, nodes in classes]
    counts = [np.bincount(indices[nodes], minlength=len(colors)) for _, nodes in classes]
    shares = np.array(counts) / np.sum(counts, axis=1, keepdims=True)
    for index in np.flatnonzero(shares.any(axis=0)):
        ax.barh(names, shares[:, index], left=shares[:, :index].sum(axis=1), color=colors[index])
    ax.set(xlim=(0, 1), ylabel="degree (nodes)", xlabel="share")
    ax.tick_params(labelsize=8)


def draw_cells(ax: Axes, picture: Picture, indices: NDArray, colors: list[str]) -> None:
    if isinstance(picture, Discs):
        _discs(ax, picture, rgb(colors)[indices])
    elif isinstance(picture, Bars):
        draw_bars(ax, picture.classes, indices, colors)
    else:
        pixels = rgb([*colors, *BACKDROP])[picture.pixels(indices, len(colors), _PIXELS)]
        ax.imshow(pixels, interpolation="antialiased" if picture.smooth else "none")
        ax.set(xticks=[], yticks=[], frame_on=not picture.smooth)


def _shade(ax: Axes, state: State, name: str, legend: bool) -> None:
    numbers = [
        n for n, values in state.rule_state.items() if values.shape == state.strategies.shape
    ]
    if name not in numbers:
        raise unknown("color", name, ["strategy", *numbers])
    indices, low, high = shades(state.rule_state[name])
    draw_cells(ax, state.population.picture, indices, PAYOFF_COLORS)
    if legend:
        scale = ScalarMappable(Normalize(low, high), ListedColormap(PAYOFF_COLORS))
        ax.figure.colorbar(scale, ax=ax, label=plain(name), shrink=0.8)


def lattice(
    strategies: Source, ax: Axes | None = None, *, legend: bool = True, color: str = "strategy"
) -> Axes:
    """Draw the cells of any population. On a network, a line's width shows its weight.

    Args:
        strategies: A state, a model, a result (its first run), or a square array of codes.
        ax: The axes to draw on; new ones by default.
        legend: Whether to add a legend.
        color: "strategy", or the name of a state that your functions declare.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.lattice(result)
    """
    state, ax = state_of(strategies), axes_or_new(ax, (6.5, 4.5))
    if color != "strategy":
        _shade(ax, state, color, legend)
        return ax
    draw_cells(ax, state.population.picture, state.strategies, state.strategy_set.colors)
    if legend:
        strategy_legend(ax, state.strategy_set, np.unique(state.strategies))
    return ax


def snapshots(states: Mapping[int, State], color: str = "strategy") -> Figure:
    """Draw one run at several steps, side by side.

    Args:
        states: What `Result.snapshots` returns.
        color: "strategy", or the name of a state that your functions declare.

    Returns:
        The figure.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> figure = bms.plots.snapshots(result.snapshots([0, 10, 30]))
    """
    columns = min(len(states), 4)
    rows = -(-len(states) // columns)
    figure = Figure(figsize=(2.6 * columns + 2.2, max(3.4, 2.8 * rows)), layout="constrained")
    for index, (step, state) in enumerate(states.items(), start=1):
        ax = figure.add_subplot(rows, columns, index)
        lattice(state, ax, legend=color != "strategy", color=color)
        ax.set_title(f"step {step:,}", fontsize=10)
    if color != "strategy":
        return figure
    present = sorted({int(code) for s in states.values() for code in np.unique(s.strategies)})
    strategy_legend(figure, state_of(state).strategy_set, present, loc="outside right center")
    return figure
