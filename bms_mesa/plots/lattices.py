"""Lattices on Matplotlib axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bms_mesa.plots.axes import axes_or_new, strategy_legend
from bms_mesa.plots.palette import COLORS, rgb
from bms_mesa.rules.starts.arrays import read_grid
from bms_mesa.rules.state import State

_MOST_PIXELS = 2000


def lattice(strategies: Any, ax: Axes | None = None, *, legend: bool = True) -> Axes:
    """One size×size array of strategies. Beyond 2,000 cells a side, every n-th cell is drawn."""
    grid, ax = read_grid("strategies", strategies), axes_or_new(ax, (6.5, 4.5))
    stride = -(-len(grid) // _MOST_PIXELS)
    ax.imshow(rgb(COLORS)[grid[::stride, ::stride]], interpolation="none")
    ax.set(xticks=[], yticks=[])
    if legend:
        strategy_legend(ax, np.unique(grid[::stride, ::stride]))
    return ax


def snapshots(states: Mapping[int, State]) -> Figure:
    """The lattices of `Result.snapshots`, side by side."""
    columns = min(len(states), 4)
    rows = -(-len(states) // columns)
    figure = Figure(figsize=(2.6 * columns + 2.2, max(3.4, 2.8 * rows)), layout="constrained")
    for index, (step, state) in enumerate(states.items(), start=1):
        ax = lattice(state.strategies, figure.add_subplot(rows, columns, index), legend=False)
        ax.set_title(f"step {step:,}", fontsize=10)
    present = sorted({int(code) for s in states.values() for code in np.unique(s.strategies)})
    strategy_legend(figure, present, loc="outside right center")
    return figure
