"""What the rest of the package may ask of a population."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Hashable, Mapping
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Indices, Ints, Key
from bms_mesa.errors import InputError
from bms_mesa.populations.pictures.base import Picture
from bms_mesa.splitmix import pick

if TYPE_CHECKING:
    import networkx as nx


class Links(NamedTuple):
    """Cell c has the neighbors around[first[c]:first[c + 1]], in the order that breaks ties."""

    first: Indices
    around: Indices


class Weights(NamedTuple):
    """At each place of `Links.around`: what that neighbor weighs for the cell.

    They are whole numbers, so that a sum does not depend on its order.
    """

    whole: Ints
    units: float  # this many make a weight of 1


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
    weights: Weights | None = None
    is_directed = False  # some link weighs more at one end than at the other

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

    @property
    def weight_units(self) -> float:
        return self.weights.units if self.weights else 1.0

    def whole_weights(self, cell: int) -> list[int]:
        """Of its `neighbors`."""
        if self.weights is None:
            return [1] * len(self.neighbors(cell))
        first = self.links().first
        return list(self.weights.whole[first[cell] : first[cell + 1]].tolist())

    def random_neighbor(self, cell: int, draw: int) -> int:
        """In proportion to weight; or the cell itself, if no neighbor has any."""
        sums = list(accumulate(self.whole_weights(cell)))
        if not sums or not sums[-1]:
            return cell
        return self.neighbors(cell)[bisect_right(sums, pick(draw, sums[-1]))]

    def weighted_sum(self, values: NDArray) -> NDArray:
        """As `neighbor_sum`, with each value times its link's whole weight."""
        if self.weights is None:
            return self.neighbor_sum(values).astype(np.int64)
        first, around = self.links()
        return np.diff(np.append(0, np.cumsum(values[around] * self.weights.whole))[first])

    @property
    def strengths(self) -> Floats:
        """The sum of each cell's weights. Without weights, that is its degree."""
        if self.weights is None:
            return self.degrees.astype(float)
        return np.asarray(self.weighted_sum(np.ones(self.shape, np.uint8)) / self.weights.units)

    def places_back(self) -> Ints:
        """For each place of `Links.around`, that of the same link at its other end."""
        own, other = (end.astype(np.int64) for end in self.ends())
        order = np.argsort(keys := own * self.cells + other)
        return order[np.searchsorted(keys, other * self.cells + own, sorter=order)]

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
        joined = codes.ravel()[own] == codes.ravel()[other]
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

    def graph(self, link_state: Mapping[str, Floats] | None = None) -> nx.Graph:
        """It is directed if the two ends of a link may differ.

        An arrow from j to i then has w(i←j) as its `weight`, and the state of j's link to i.
        """
        import networkx as nx

        labels, (own, other) = [self.label(cell) for cell in range(self.cells)], self.ends()
        attributes, listed = dict(link_state or {}), own < other
        graph = nx.DiGraph() if link_state or self.is_directed else nx.Graph()
        if self.weights:
            attributes["weight"] = self.weights.whole[self.places_back()] / self.weights.units
        if graph.is_directed():
            listed = np.full(len(own), True) if link_state else attributes["weight"] > 0
        arrays: list[NDArray] = [own, other, *attributes.values()]
        columns = (array[listed].tolist() for array in arrays)
        graph.add_nodes_from(labels)
        graph.add_edges_from(
            (labels[one], labels[two], dict(zip(attributes, values, strict=True)))
            for one, two, *values in zip(*columns, strict=True)
        )
        return graph

    @cached_property
    def picture(self) -> Picture:
        """It says where each cell is drawn."""
        from bms_mesa.populations.pictures.nodes import network_picture

        return network_picture(self)

    @cached_property
    def layout(self) -> tuple[Floats, bool]:
        """The `places`, kept."""
        return self.places()

    def places(self) -> tuple[Floats, bool]:
        """Each node's (x, y), and whether the links are worth drawing."""
        from bms_mesa.populations.pictures.layouts import by_forces

        return by_forces(self), True

    def __getstate__(self) -> dict[str, object]:
        return {k: v for k, v in vars(self).items() if k not in ("picture", "degrees", "layout")}
