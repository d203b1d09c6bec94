"""A network whose links a schedule changes."""

from bisect import bisect_left
from collections.abc import Hashable
from itertools import chain

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.errors import InputError
from bms_mesa.populations.base import Links, Population, Weights
from bms_mesa.populations.network import Network

MOST_WEIGHT = 2**62  # of all links together, in whole units
TOO_HEAVY = "New links have weight 1, and far outweigh the graph's own. Scale its weights up."


class Rewired(Network):
    """As it is at one step. Its nodes are drawn where they were at the start."""

    def __init__(self, origin: Population, links: Links, whole_weights: Ints | None) -> None:
        weights = None if whole_weights is None else Weights(whole_weights, origin.weight_units)
        super().__init__(links, getattr(origin, "_labels", None), weights=weights)
        self._origin = origin

    def places(self) -> tuple[Floats, bool]:
        return self._origin.layout[0], True


class Changing(Population):
    """With a list for each cell, which the agents engine changes in place."""

    def __init__(self, origin: Population, now: Population) -> None:
        self._origin, self.shape = origin, now.shape
        self._around = [now.neighbors(cell) for cell in range(now.cells)]
        self._whole = [now.whole_weights(cell) for cell in range(now.cells)]
        self._total = sum(chain(*self._whole))
        self.changes = [0] * now.cells  # how often each cell's links have changed

    @property
    def weight_units(self) -> float:
        return self._origin.weight_units

    def label(self, cell: int) -> Hashable:
        return self._origin.label(cell)

    def neighbors(self, cell: int) -> list[int]:
        return self._around[cell]

    def whole_weights(self, cell: int) -> list[int]:
        return self._whole[cell]

    def link(self, one: int, other: int) -> bool:
        if one == other or other in self._around[one]:
            return False
        self._total += 2 * int(self.weight_units)
        if self._total > MOST_WEIGHT:
            raise InputError(TOO_HEAVY)
        for cell, neighbor in ((one, other), (other, one)):
            place = bisect_left(self._around[cell], neighbor)
            self._around[cell].insert(place, neighbor)
            self._whole[cell].insert(place, int(self.weight_units))
            self.changes[cell] += 1
        return True

    def unlink(self, one: int, other: int) -> bool:
        if other not in self._around[one]:
            return False
        for cell, neighbor in ((one, other), (other, one)):
            place = self._around[cell].index(neighbor)
            del self._around[cell][place]
            self._total -= self._whole[cell].pop(place)
            self.changes[cell] += 1
        return True

    def links(self) -> Links:
        first = np.cumsum([0, *map(len, self._around)]).astype(np.uint32)
        return Links(first, np.fromiter(chain(*self._around), dtype=np.uint32))

    def now(self) -> Rewired:
        whole = np.fromiter(chain(*self._whole), dtype=np.int64) if self._origin.weights else None
        return Rewired(self._origin, self.links(), whole)
