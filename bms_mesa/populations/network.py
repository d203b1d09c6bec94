"""A network with its links listed: the user's own graph, or one that a run has drawn."""

import json
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import xxhash
from numpy.typing import NDArray

from bms_mesa.arrays import Floats
from bms_mesa.populations.base import Links, Population, Weights

if TYPE_CHECKING:
    from bms_mesa.populations.weights import Source


def _tuples(label: Any) -> Any:
    return tuple(map(_tuples, label)) if isinstance(label, list) else label


def _plain(label: object) -> object:
    return label.item() if isinstance(label, np.generic) else str(label)


class Network(Population):
    """Neighbors are in ascending order. Without `labels`, a node's label is its number."""

    size_option = "the size of the graph"
    # Of a user's graph: what it is under either value of the option `weighted`.
    source: "Source | None" = None

    def __init__(
        self,
        links: Links,
        labels: Sequence[Hashable] | None = None,
        name: str = "",
        ring: bool = False,
        weights: Weights | None = None,
    ) -> None:
        self.weights = weights
        self._links, self._labels, self._name, self._ring = links, labels, name, ring
        self.shape = (len(links.first) - 1,)
        self.caption, self.mean_degree = f"{self.cells:,} nodes", len(links.around) / self.cells

    @staticmethod
    def joining(
        one: NDArray, other: NDArray, labels: Sequence[Hashable], name: str = ""
    ) -> "Network":
        """From the numbers of each link's two nodes. Repeats and self-loops are dropped."""
        nodes, one, other = len(labels), one.astype(np.int64), other.astype(np.int64)
        both_ways = np.append(one * nodes + other, other * nodes + one)[np.tile(one != other, 2)]
        both_ways.sort()
        own, around = np.divmod(both_ways[np.diff(both_ways, prepend=-1) > 0], nodes)
        first = np.searchsorted(own, np.arange(nodes + 1))
        numbered = all(type(label) is int and label == n for n, label in enumerate(labels))
        links = Links(first.astype(np.uint32), around.astype(np.uint32))
        return Network(links, None if numbered else list(labels), name)

    @staticmethod
    def from_arrays(arrays: dict[str, NDArray], name: str) -> "Network":
        labels = json.loads(arrays["labels"].tobytes())
        links = Links(arrays["first"], arrays["around"])
        weights = None
        if "weights" in arrays:
            weights = Weights(arrays["weights"], float(arrays["units"]))
        return Network(links, labels and list(map(_tuples, labels)), name, weights=weights)

    def with_links(self, links: Links, weights: Weights | None = None) -> "Network":
        """The same nodes."""
        return Network(links, self._labels, self._name, self._ring, weights)

    def arrays(self) -> dict[str, NDArray]:
        """As a result stores it. Labels other than text, numbers and tuples become text."""
        labels = json.dumps(self._labels, default=_plain).encode()
        arrays = self._links._asdict() | {"labels": np.frombuffer(labels, dtype=np.uint8)}
        if self.weights:
            arrays |= {"weights": self.weights.whole, "units": np.array(self.weights.units)}
        return arrays

    @cached_property
    def is_directed(self) -> bool:  # type: ignore[override]
        whole = self.weights.whole if self.weights else None
        return whole is not None and not np.array_equal(whole, whole[self.places_back()])

    @cached_property
    def digest(self) -> str:
        return xxhash.xxh3_64_hexdigest(b"/".join(a.tobytes() for a in self.arrays().values()))

    @property
    def name(self) -> str:
        return self._name or f"graph-{self.digest[:6]}"

    @cached_property
    def possible_degrees(self) -> tuple[int, ...]:  # type: ignore[override]
        return tuple(np.flatnonzero(np.bincount(self.degrees)).tolist())

    def is_sound(self) -> bool:
        """Kernels check no bounds, so links that come from a file are checked here."""
        first, around = self._links
        ordered = first[0] == 0 and first[-1] == len(around) and (first[1:] >= first[:-1]).all()
        typed = first.dtype == around.dtype == np.uint32
        if self.weights:
            whole = self.weights.whole
            if whole.dtype != np.int64 or whole.shape != around.shape or (whole < 0).any():
                return False
        return bool(typed and ordered and (around < self.cells).all())

    def links(self) -> Links:
        return self._links

    def label(self, cell: int) -> Hashable:
        return cell if self._labels is None else self._labels[cell]

    def places(self) -> tuple[Floats, bool]:
        from bms_mesa.populations.pictures.layouts import in_a_ring

        return (in_a_ring(self.cells), True) if self._ring else super().places()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<Network {self.name}: {self.caption}, {len(self._links.around) // 2:,} links>"
