"""The pixels that a stroke covers."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray


def stroke(shape: Sequence[int], path: Sequence[Sequence[int]], radius: int) -> NDArray[np.bool_]:
    """A mask of the pixels within `radius` of the lines through the (row, column) of `path`."""
    span = np.arange(-radius, radius + 1)
    disc = np.argwhere(np.hypot(span, span[:, None]) <= radius + 0.3) - radius
    points, covered = np.clip(path, 0, np.subtract(shape, 1)), np.zeros(shape, dtype=bool)
    for start, end in pairwise([points[0], *points]):
        stamps = -(-abs(end - start).max() // max(1, radius // 8)) + 1
        pixels = (np.linspace(start, end, stamps).round().astype(int)[:, None] + disc).reshape(
            -1, 2
        )
        covered[*pixels[((pixels >= 0) & (pixels < shape)).all(axis=1)].T] = True
    return covered
