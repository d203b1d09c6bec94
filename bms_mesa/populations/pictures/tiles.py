"""Runs as squares, hexagons and triangles."""

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Bytes, Floats
from bms_mesa.populations.pictures.base import PAPER, Owners, Picture

_ROW = 3**0.5 / 2  # the height of a row, where neighbors in a row are 1 apart


class Tiles(Picture):
    def __init__(self, size: int, periodic: bool) -> None:
        self._size, self._periodic = size, periodic
        self._kept: dict[int, Owners] = {}

    def _extent(self) -> tuple[float, float]:
        raise NotImplementedError

    def _cell_at(self, x: Floats, y: Floats) -> tuple[NDArray, NDArray]:
        """The row and the column, which may be off the lattice."""
        raise NotImplementedError

    def owners(self, indices: Bytes, side: int) -> Owners:
        if side not in self._kept:
            scale = max(extent := self._extent()) / side
            x, y = ((np.arange(round(length / scale)) + 0.5) * scale for length in extent)
            row, column = self._cell_at(x[None, :], y[:, None])
            inside = (row >= 0) & (row < self._size) & (column >= 0) & (column < self._size)
            self._kept = {side: np.where(inside, row * self._size + column, PAPER).astype(np.int32)}
        return self._kept[side]


class Hexagons(Tiles):
    """Each row stands half a cell right of the one above. A torus is cut to a rectangle."""

    def _extent(self) -> tuple[float, float]:
        width = self._size + (0.5 if self._periodic else (self._size - 1) / 2)
        return width, (self._size + 1 / 3) * _ROW

    def _cell_at(self, x: Floats, y: Floats) -> tuple[NDArray, NDArray]:
        """The nearer of the nearest centers in the row above and in the row below."""
        x, y = x - 0.5, y / _ROW - 2 / 3
        rows = np.floor(y) + np.arange(2)[:, None, None]
        columns = np.rint(x - rows / 2)
        distances = (x - rows / 2 - columns) ** 2 + ((y - rows) * _ROW) ** 2
        below = distances[1] < distances[0]
        row, column = np.where(below, rows[1], rows[0]), np.where(below, columns[1], columns[0])
        if self._periodic:
            shown = (column + row // 2 >= 0) & (column + row // 2 < self._size)
            column = np.where(shown, column % self._size, -1)
        return row, column


class Triangles(Tiles):
    """A cell whose neighbor is to the north points down."""

    def _extent(self) -> tuple[float, float]:
        return (self._size + 1) / 2, self._size * _ROW

    def _cell_at(self, x: Floats, y: Floats) -> tuple[NDArray, NDArray]:
        (row, down), (strip, across) = np.divmod(y / _ROW, 1), np.divmod(2 * x, 1)
        edge = np.where((row + strip) % 2 == 0, down, 1 - down)
        return row + 0 * strip, strip - (across < edge)


class Squares(Tiles):
    """A pixel for each cell, or for every n-th of a lattice that is over twice `side`."""

    smooth = False

    def _stride(self, side: int) -> int:
        return -(-self._size // max(1000, 2 * side))

    def owners(self, indices: Bytes, side: int) -> Owners:
        lines = np.arange(0, self._size, self._stride(side), dtype=np.int32)
        return lines[:, None] * np.int32(self._size) + lines

    def pixels(self, indices: Bytes, colors: int, side: int) -> Bytes:
        return indices[:: self._stride(side), :: self._stride(side)]
