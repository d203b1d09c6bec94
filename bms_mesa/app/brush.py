"""The cells that a stroke covers."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray


def stroke(size: int, path: Sequence[Sequence[int]], radius: int) -> NDArray[np.bool_]:
    """A mask of the cells within `radius` of the lines through the (row, column) of `path`."""
    span = np.arange(-radius, radius + 1)
    disc = np.argwhere(np.hypot(span, span[:, None]) <= radius + 0.3) - radius
    points, covered = np.clip(path, 0, size - 1), np.zeros((size, size), dtype=bool)
    for start, end in pairwise([points[0], *points]):
        line = np.linspace(start, end, abs(end - start).max() + 1).round().astype(int)
        cells = (line[:, None] + disc).reshape(-1, 2)
        covered[*cells[((cells >= 0) & (cells < size)).all(axis=1)].T] = True
    return covered
