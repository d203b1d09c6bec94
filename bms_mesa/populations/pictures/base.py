"""A picture is a map from pixels to cells, which serves for drawing, pointing and painting."""

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Bytes

Owners = NDArray[np.int32]  # for each pixel its cell, or else one of these:
PAPER, LINE, TEXT = -1, -2, -3
BACKDROP = ["#333333", "#C4C4C4", "#FFFFFF"]  # their colors, to append to a palette


class Picture:
    smooth = True  # False if each pixel is a cell, to be enlarged with sharp edges
    note = ""  # what a reader must know about it

    def owners(self, indices: Bytes, side: int) -> Owners:
        """About `side` pixels across. `indices` are the cells' colors."""
        raise NotImplementedError

    def pixels(self, indices: Bytes, colors: int, side: int) -> Bytes:
        """Indices into a palette of that many colors, followed by `BACKDROP`."""
        backdrop = np.arange(colors, colors + len(BACKDROP), dtype=np.uint8)
        return np.append(indices, backdrop).take(self.owners(indices, side))
