"""A user's graph with its weights and arrows, or without them."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.errors import InputError, warn
from bms_mesa.populations.base import Links, Weights
from bms_mesa.populations.network import Network

_LARGEST_SUM = 2**56  # of all whole weights, which leaves room for new links


def _units_for(weights: Floats, name: str) -> float:
    """The power of 10 that makes all weights whole, or else the largest power of 2 that fits."""
    with np.errstate(over="ignore"):
        room = _LARGEST_SUM / 2 / weights.sum()
    if not 1e-80 < room < 1e120:
        raise InputError(f"The weights of {name} are too large or too small to sum. Scale them.")
    for units in (10.0**digits for digits in range(16) if 10.0**digits <= room):
        if np.array_equal(np.rint(weights * units) / units, weights):
            return units
    units = 2.0 ** math.floor(math.log2(room))
    if not np.allclose(np.rint(weights * units) / units, weights, rtol=1e-3, atol=0):
        warn(f"In {name}, the smallest weights are rounded to multiples of {1 / units:.3g}.")
    return units


def _links_of(keys: Ints, nodes: int) -> Links:
    """Each key is cell × nodes + neighbor. They ascend."""
    own, around = np.divmod(keys, nodes)
    first = np.searchsorted(own, np.arange(nodes + 1))
    return Links(first.astype(np.uint32), around.astype(np.uint32))


@dataclass
class Source:
    """What a graph says beyond who is linked. Notices are given once, when they come to apply."""

    plain: Network
    tails: Ints  # an arrow goes from its tail to its head; a link without one is listed both ways
    heads: Ints
    weights: Floats
    has_values: bool  # other than 1
    problem: str = ""  # with the weights
    if_dropped: list[str] = field(default_factory=list)
    if_kept: list[str] = field(default_factory=list)

    @cached_property
    def weighted(self) -> Network:
        """Repeated links add up. Those that weigh nothing either way are no links."""
        name, nodes = self.plain.name, self.plain.cells
        if self.problem or not self.weights.any():
            raise InputError(f"Cannot use the weights of {name}. {self.problem or 'All are 0.'}")
        units = _units_for(self.weights, name)
        whole = np.rint(self.weights * units).astype(np.int64)
        heads, tails, whole = self.heads[whole > 0], self.tails[whole > 0], whole[whole > 0]
        keys = np.unique(np.append(heads * nodes + tails, tails * nodes + heads))
        sums = np.zeros(len(keys), dtype=np.int64)
        np.add.at(sums, np.searchsorted(keys, heads * nodes + tails), whole)
        network = self.plain.with_links(_links_of(keys, nodes), Weights(sums, units))
        network.source = self
        return network


def has_weights(network: Network) -> bool:
    return bool(network.weights or network.source)


def as_used(network: Network, weighted: bool) -> Network:
    """Under this value of the option. A graph that has no weights stays as it is."""
    if (source := network.source) is None:
        is_stored_with_weights = network.weights and not weighted
        return network.with_links(network.links()) if is_stored_with_weights else network
    used = source.weighted if weighted else source.plain
    notices = source.if_kept if weighted else source.if_dropped
    while notices:
        warn(notices.pop(0))
    return used


def rearranged(network: Network, own: Ints, other: Ints, whole: Ints | None) -> Network:
    """Its nodes, with each of `other` as a neighbor of its `own`, unless that weighs nothing."""
    keys = own.astype(np.int64) * network.cells + other
    order = np.argsort(keys)
    if whole is None:
        return network.with_links(_links_of(keys[order], network.cells))
    order = order[whole[order] > 0]
    weights = Weights(whole[order], network.weight_units)
    return network.with_links(_links_of(keys[order], network.cells), weights)
