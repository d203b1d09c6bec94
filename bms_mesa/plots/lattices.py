"""Lattices on Matplotlib axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bms_mesa.plots.axes import axes_or_new, strategy_legend
from bms_mesa.plots.palette import rgb
from bms_mesa.populations.pictures import BACKDROP
from bms_mesa.rules.starts.sources import state_of
from bms_mesa.rules.state import State

_PIXELS = 1000


def lattice(strategies: Any, ax: Axes | None = None, *, legend: bool = True) -> Axes:
    """A size×size array of strategies, a state, a model, or a result's first run."""
    state, ax = state_of(strategies), axes_or_new(ax, (6.5, 4.5))
    colors, picture = state.strategy_set.colors, state.population.picture()
    pixels = picture.pixels(state.strategies, len(colors), _PIXELS)
    ax.imshow(rgb([*colors, *BACKDROP])[pixels], interpolation="none")
    ax.set(xticks=[], yticks=[])
    if legend:
        strategy_legend(ax, state.strategy_set, np.unique(state.strategies))
    return ax


def snapshots(states: Mapping[int, State]) -> Figure:
    """The lattices of `Result.snapshots`, side by side."""
    columns = min(len(states), 4)
    rows = -(-len(states) // columns)
    figure = Figure(figsize=(2.6 * columns + 2.2, max(3.4, 2.8 * rows)), layout="constrained")
    for index, (step, state) in enumerate(states.items(), start=1):
        ax = lattice(state, figure.add_subplot(rows, columns, index), legend=False)
        ax.set_title(f"step {step:,}", fontsize=10)
    present = sorted({int(code) for s in states.values() for code in np.unique(s.strategies)})
    strategy_legend(figure, state_of(state).strategy_set, present, loc="outside right center")
    return figure
