"""Who neighbors whom. Cells are indexed [row, column], with row 0 at the top."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bms_mesa.rules.config import Config

# (row, column) steps in the order that breaks ties: N, W, E, S, NW, NE, SW, SE.
# The von Neumann neighborhood is the first four.
OFFSETS = ((-1, 0), (0, -1), (0, 1), (1, 0), (-1, -1), (-1, 1), (1, -1), (1, 1))


def neighbors_of(config: Config, row: int, column: int) -> list[tuple[int, int]]:
    """A cell's neighbors, in tie-break order."""
    size = config.size
    cells = [(row + down, column + right) for down, right in OFFSETS[: config.q]]
    if config.boundary == "periodic":
        return [(r % size, c % size) for r, c in cells]
    return [(r, c) for r, c in cells if 0 <= r < size and 0 <= c < size]


def degrees(config: Config) -> tuple[int, ...]:
    """The numbers of neighbors that occur: at a corner, on an edge and inside."""
    return tuple(sorted({len(neighbors_of(config, *cell)) for cell in ((0, 0), (0, 1), (1, 1))}))


def shifted(config: Config, grid: NDArray, outside: int = 0) -> Iterator[NDArray]:
    """For each direction, every cell's neighbor in it; `outside` beyond a fixed edge."""
    if config.boundary == "periodic":
        padded = np.pad(grid, 1, mode="wrap")
    else:
        padded = np.pad(grid, 1, constant_values=outside)
    rows, columns = grid.shape
    for down, right in OFFSETS[: config.q]:
        yield padded[1 + down : 1 + down + rows, 1 + right : 1 + right + columns]


def neighbor_sum(config: Config, grid: NDArray) -> NDArray:
    """For each cell, the sum of `grid` over its neighbors."""
    return sum(shifted(config, grid), np.zeros_like(grid))
