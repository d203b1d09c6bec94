"""The lattices. Cells are indexed [row, column], with row 0 at the top."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Ints
from bms_mesa.errors import InputError
from bms_mesa.populations.base import Links, Population, joined_pieces
from bms_mesa.populations.names import NEIGHBORS
from bms_mesa.populations.pictures.base import Picture

# (row, column) steps in the order that breaks ties.
N, W, E, S, NW, NE, SW, SE = OFFSETS = (
    *((-1, 0), (0, -1), (0, 1), (1, 0)),
    *((-1, -1), (-1, 1), (1, -1), (1, 1)),
)
STEPS = {"moore": OFFSETS, "von-neumann": (N, W, E, S), "hexagonal": (N, W, E, S, NE, SW)}
STEPS["honeycomb"] = N, W, E, S  # a cell has N if row + column is even, and otherwise S


@dataclass(frozen=True)
class Lattice(Population):
    size: int
    neighborhood: str = "moore"
    periodic: bool = True

    size_option = "size"
    games_of_both = False

    def __post_init__(self) -> None:
        facts = {"shape": (self.size,) * 2, "side": self.size, "mean_degree": self.q}
        self.__dict__.update(facts, caption=f"{self.size}×{self.size}")

    @property
    def offsets(self) -> tuple[tuple[int, int], ...]:
        return STEPS[self.neighborhood]

    @property
    def q(self) -> int:
        """The number of neighbors of a cell that is not on a fixed edge."""
        return NEIGHBORS[self.neighborhood]

    def _has(self, offset: tuple[int, int], row: Any, column: Any) -> Any:
        return self.q != 3 or not offset[0] or (row + column) % 2 == (offset == S)

    @cached_property
    def possible_degrees(self) -> tuple[int, ...]:  # type: ignore[override]
        small = replace(self, size=min(self.size, 4 + self.size % 2))
        return (self.q,) if self.periodic else tuple(np.unique(small.degrees).tolist())

    def shifted(self, grid: NDArray, outside: int = 0) -> Iterator[NDArray]:
        """For each direction, every cell's neighbor in it; `outside` where it has none."""
        padded = (
            np.pad(grid, 1, "wrap") if self.periodic else np.pad(grid, 1, constant_values=outside)
        )
        for down, right in self.offsets:
            moved = padded[1 + down : 1 + down + self.size, 1 + right : 1 + right + self.size]
            present = self._has((down, right), *np.ogrid[: self.size, : self.size])
            yield moved if present is True else np.where(present, moved, grid.dtype.type(outside))

    def neighbor_sum(self, values: NDArray) -> NDArray:
        return sum(self.shifted(values), np.zeros_like(values))

    @property
    def degrees(self) -> Ints:  # type: ignore[override]
        if self.periodic:
            return np.broadcast_to(np.int64(self.q), self.shape)
        return self.neighbor_sum(np.ones(self.shape, dtype=np.uint8)).astype(np.int64)

    def links(self) -> Links:
        numbers = np.arange(self.cells, dtype=np.int32).reshape(self.shape)
        around = np.stack(list(self.shifted(numbers, -1)), axis=-1).ravel()
        first = np.append(0, np.cumsum(self.degrees)).astype(np.uint32)
        return Links(
            first, (around if len(around) == first[-1] else around[around >= 0]).view(np.uint32)
        )

    def neighbors(self, cell: int) -> list[int]:
        size, (row, column) = self.size, divmod(cell, self.size)
        places = [(row + down, column + right) for down, right in self.offsets]
        places = [
            p for p, step in zip(places, self.offsets, strict=True) if self._has(step, row, column)
        ]
        inside = places if self.periodic else [p for p in places if 0 <= min(p) <= max(p) < size]
        return [r % size * size + c % size for r, c in inside]

    def pair_counts(self, codes: NDArray, kinds: int) -> Ints:
        own = codes.astype(np.uint16) * (kinds + 1)
        pairs = ((own + other).ravel() for other in self.shifted(codes, kinds))
        counts = np.sum([np.bincount(pair, minlength=kinds * (kinds + 1)) for pair in pairs], 0)
        return np.asarray(counts.reshape(kinds, kinds + 1)[:, :kinds])

    def patches(self, codes: NDArray) -> tuple[NDArray, Ints]:
        """Labelling an image takes a tenth of the memory of a graph. Then the seams are joined."""
        from scipy import ndimage

        if self.q == 3:  # its cells differ in their neighbors, as no image's do
            return super().patches(codes)
        structure = np.zeros((3, 3), dtype=bool)
        structure[tuple(np.add([(0, 0), *self.offsets], 1).T)] = True
        labels, kinds = np.full(self.shape, -1, dtype=np.int64), np.empty(0, dtype=np.int64)
        for code in np.flatnonzero(np.bincount(codes.ravel())):
            cells = codes == code
            found, count = ndimage.label(cells, structure)
            labels += found + cells * len(kinds)
            kinds = np.append(kinds, np.full(count, code))
        rim = np.pad(np.zeros((max(self.size - 2, 0),) * 2, dtype=bool), 1, constant_values=True)
        rim = rim[: self.size, : self.size]
        pairs = np.hstack([(labels[rim], other[rim]) for other in self.shifted(labels, -1)])
        one, other = pairs[:, (pairs[1] >= 0) & (kinds[pairs[0]] == kinds[pairs[1]])]
        return joined_pieces(kinds, np.bincount(labels.ravel()), one, other)

    def relinked(self, diagonals: bool, periodic: bool | None) -> "Lattice":
        neighborhood = "moore" if diagonals else "von-neumann"
        if self.q in (3, 6):
            if not diagonals:
                raise InputError(f"A {self.neighborhood} lattice has no diagonals. Leave that out.")
            neighborhood = self.neighborhood
        return Lattice(self.size, neighborhood, self.periodic if periodic is None else periodic)

    def lines(self, grid: NDArray) -> list[NDArray]:
        return [grid.T] if self.q == 3 else [grid, grid.T]

    def label(self, cell: int) -> tuple[int, int]:
        return divmod(cell, self.size)

    def cell_name(self, cell: int) -> str:
        return "Row {}, column {}".format(*self.label(cell))

    @cached_property
    def picture(self) -> Picture:
        from bms_mesa.populations.pictures.tiles import Hexagons, Squares, Triangles

        return {3: Triangles, 6: Hexagons}.get(self.q, Squares)(self.size, self.periodic)
