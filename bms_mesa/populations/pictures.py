"""Where the cells of a population are drawn, as a map from pixels to cells."""

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Bytes

Owners = NDArray[np.int32]  # for each pixel its cell, or else one of these:
PAPER, LINE, TEXT = -1, -2, -3
BACKDROP = ["#333333", "#C4C4C4", "#FFFFFF"]  # their colors, to append to a palette


class Picture:
    smooth = True  # False if each pixel is a cell, to be enlarged with sharp edges

    def owners(self, indices: Bytes, side: int) -> Owners:
        """About `side` pixels across. `indices` are the cells' colors."""
        raise NotImplementedError

    def pixels(self, indices: Bytes, colors: int, side: int) -> Bytes:
        """Indices into a palette of that many colors, followed by `BACKDROP`."""
        backdrop = np.arange(colors, colors + len(BACKDROP), dtype=np.uint8)
        return np.append(indices, backdrop).take(self.owners(indices, side))


class Squares(Picture):
    """A pixel for each cell, or for every n-th of a lattice that is over twice `side`."""

    smooth = False

    def __init__(self, size: int) -> None:
        self._size = size

    def _stride(self, side: int) -> int:
        return -(-self._size // max(1000, 2 * side))

    def owners(self, indices: Bytes, side: int) -> Owners:
        lines = np.arange(0, self._size, self._stride(side), dtype=np.int32)
        return lines[:, None] * np.int32(self._size) + lines

    def pixels(self, indices: Bytes, colors: int, side: int) -> Bytes:
        return indices[:: self._stride(side), :: self._stride(side)]
