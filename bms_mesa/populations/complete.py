"""The well-mixed population, in which everyone neighbors everyone. It keeps no links."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Ints
from bms_mesa.parallel.memory import require_memory
from bms_mesa.populations.base import Links, Population
from bms_mesa.splitmix import pick


@dataclass(frozen=True)
class Complete(Population):
    nodes: int

    size_option = "nodes"
    all_linked = True

    def __post_init__(self) -> None:
        self.__dict__.update(shape=(self.nodes,), caption=f"{self.nodes:,} nodes")
        self.__dict__.update(mean_degree=self.nodes - 1, possible_degrees=(self.nodes - 1,))

    @property
    def degrees(self) -> Ints:  # type: ignore[override]
        return np.broadcast_to(np.int64(self.nodes - 1), self.shape)

    def links(self) -> Links:
        """Only a networkx graph needs them, and links that have a state or change."""
        require_memory({"Lower nodes: this lists the links of all pairs.": 200 * self.nodes**2})
        cells, others = np.arange(self.nodes + 1, dtype=np.uint32), self.nodes - 1
        around = cells[:others] + (cells[:others] >= cells[: self.nodes, None])
        return Links(cells * np.uint32(others), around.ravel())

    def neighbors(self, cell: int) -> list[int]:
        return [*range(cell), *range(cell + 1, self.nodes)]

    def random_neighbor(self, cell: int, draw: int) -> int:
        place = int(pick(draw, self.nodes - 1))
        return place + 1 if place >= cell else place

    def neighbor_sum(self, values: NDArray) -> NDArray:
        return np.asarray(values.sum(dtype=np.int64) - values)

    def pair_counts(self, codes: NDArray, kinds: int) -> Ints:
        counts = np.bincount(codes, minlength=kinds)
        return np.outer(counts, counts) - np.diag(counts)

    def patches(self, codes: NDArray) -> tuple[NDArray, Ints]:
        return np.unique(codes, return_counts=True)

    def places(self) -> tuple[Floats, bool]:
        from bms_mesa.populations.pictures.layouts import in_a_disc

        return in_a_disc(self.nodes), self.nodes <= 30
