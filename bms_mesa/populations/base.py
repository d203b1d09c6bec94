"""What the rest of the package may ask of a population."""

from __future__ import annotations

import math
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Indices, Ints, Key
from bms_mesa.errors import InputError
from bms_mesa.populations.pictures.base import Picture

if TYPE_CHECKING:
    import networkx as nx


class Links(NamedTuple):
    """Cell c has the neighbors around[first[c]:first[c + 1]], in the order that breaks ties."""

    first: Indices
    around: Indices


def joined_pieces(
    codes: NDArray, sizes: NDArray, one: NDArray, other: NDArray
) -> tuple[NDArray, Ints]:
    """The codes and sizes of some pieces, once each of `one` is joined to its `other`."""
    from scipy.sparse import coo_array, csgraph

    joins = coo_array((np.ones(len(one), dtype=bool), (one, other)), shape=(len(sizes),) * 2)
    count, wholes = csgraph.connected_components(joins, directed=False)
    whole_codes = np.empty(count, dtype=np.int64)
    whole_codes[wholes] = codes
    return whole_codes, np.bincount(wholes, sizes).astype(np.int64)


class Population:
    """Cells are numbered in the reading order of an array of `shape`.

    A population that each run draws anew answers about its links only once it is `drawn`.
    """

    shape: tuple[int, ...]
    caption: str  # like "100×100"
    size_option: str  # the option that makes it smaller
    mean_degree: float
    drawn_anew = False  # for each run
    is_random = False  # and then differs between them
    possible_degrees: tuple[int, ...] | None  # None if any may occur
    side: int | None = None  # of a lattice, whose synchronous draws are sliced
    periodic = False  # a lattice that wraps around
    all_linked = False  # everyone neighbors everyone, so that sums need no links
    games_of_both = True  # whether proportional imitation looks at the other cell's games too

    @property
    def cells(self) -> int:
        return math.prod(self.shape)

    @property
    def widest(self) -> int:
        """No cell has more neighbors than this."""
        return max(self.possible_degrees or (self.cells - 1,))

    def drawn(self, key: Key) -> Population:
        """The population of the run with this key."""
        return self

    def links(self) -> Links:
        raise NotImplementedError

    @cached_property
    def degrees(self) -> Ints:
        """Of each cell, in `shape`."""
        return np.diff(self.links().first).astype(np.int64).reshape(self.shape)

    def neighbors(self, cell: int) -> list[int]:
        first, around = self.links()
        return list(around[first[cell] : first[cell + 1]].tolist())

    def neighbor_sum(self, values: NDArray) -> NDArray:
        """For each cell, the sum of whole numbers over its neighbors."""
        first, around = self.links()
        sums = np.append(0, np.cumsum(values.ravel()[around], dtype=np.int64))
        return np.diff(sums[first]).reshape(self.shape)

    def ends(self) -> tuple[Indices, Indices]:
        """The two cells of each link, once in each direction."""
        return np.repeat(
            np.arange(self.cells, dtype=np.uint32), self.degrees.ravel()
        ), self.links().around

    def pair_counts(self, codes: NDArray, kinds: int) -> Ints:
        """How often a cell with the row's code has a neighbor with the column's."""
        own, other = (codes.ravel()[end].astype(np.int64) for end in self.ends())
        return np.bincount(own * kinds + other, minlength=kinds**2).reshape(kinds, kinds)

    def patches(self, codes: NDArray) -> tuple[NDArray, Ints]:
        """The code and the size of each connected set of cells with one code."""
        own, other = self.ends()
        joined = (own < other) & (codes.ravel()[own] == codes.ravel()[other])
        return joined_pieces(codes.ravel(), np.ones(self.cells), own[joined], other[joined])

    def pieces(self) -> int:
        """The number of its connected parts."""
        return len(self.patches(np.zeros(self.shape, dtype=np.uint8))[1])

    def relinked(self, diagonals: bool, periodic: bool | None) -> Population:
        """As a measurement with these arguments sees it."""
        if not diagonals or periodic is not None:
            raise InputError("diagonals and boundary have no meaning on a network. Leave them out.")
        return self

    def lines(self, grid: NDArray) -> list[NDArray]:
        """Views of `grid` in which a step along the first axis goes straight to a neighbor."""
        raise InputError(
            "Distance along rows and columns has no meaning on a network. Use interface_density, "
            "clusters or shares_by_degree."
        )

    def label(self, cell: int) -> Hashable:
        """The cell's node in a networkx graph."""
        return cell

    def cell_name(self, cell: int) -> str:
        return f"Node {self.label(cell)}"

    def graph(self) -> nx.Graph:
        import networkx as nx

        labels, (own, other) = [self.label(cell) for cell in range(self.cells)], self.ends()
        graph = nx.Graph()
        graph.add_nodes_from(labels)
        once = zip(own[own < other].tolist(), other[own < other].tolist(), strict=True)
        graph.add_edges_from((labels[a], labels[b]) for a, b in once)
        return graph

    @cached_property
    def picture(self) -> Picture:
        """It says where each cell is drawn."""
        from bms_mesa.populations.pictures.nodes import network_picture

        return network_picture(self)

    def places(self) -> tuple[Floats, bool]:
        """Each node's (x, y), and whether the links are worth drawing."""
        from bms_mesa.populations.pictures.layouts import by_forces

        return by_forces(self), True

    def __getstate__(self) -> dict[str, object]:
        return {k: v for k, v in vars(self).items() if k not in ("picture", "degrees")}
