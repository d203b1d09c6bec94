"""Random networks from our own draws. These are frozen, like all that a seed decides.

Each generator fills `ends` with the two nodes of one link after another.
"""

from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Indices, Ints, Key
from bms_mesa.machine.compiler import kernel, piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.machine.pointers import bare
from bms_mesa.machine.streams import pick, whole
from bms_mesa.populations.link_set import add, remove
from bms_mesa.splitmix import CERTAIN

SMALL_WORLD, REGULAR, RANDOM, SCALE_FREE = range(4)
_KINDS = {"ring": SMALL_WORLD, "small-world": SMALL_WORLD, "regular": REGULAR}
_KINDS |= {"random": RANDOM, "scale-free": SCALE_FREE}


class Workshop(NamedTuple):
    kind: int
    nodes: int
    degree: int
    rewiring: int  # a threshold for draws
    end_count: int
    ends: Indices
    table: Ints  # of `link_set`, with `mask` + 1 places
    mask: int
    marks: Indices  # scratch, by node
    unsorted: Indices
    first: Indices  # this and the next are the result, as in `Links`
    around: Indices


def workshop(kind: str, nodes: int, degree: int, rewiring: float) -> Workshop:
    half = degree // 2
    count = nodes * degree - (half * (half + 1) if kind == "scale-free" else 0)
    places = 1 if kind == "scale-free" else 1 << (3 * count // 4).bit_length()
    ends, unsorted, around = (np.zeros(count, dtype=np.uint32) for _ in range(3))
    marks, first = (np.zeros(nodes + 1, dtype=np.uint32) for _ in range(2))
    head = _KINDS[kind], nodes, degree, round(rewiring * CERTAIN), count
    table = np.zeros(places, dtype=np.int64)
    return Workshop(*head, ends, table, places - 1, marks, unsorted, first, around)


@piece
def _small_world(shop: Workshop, key: Key) -> None:
    """Watts and Strogatz (1998). Links are visited nearest first, and around the ring."""
    ends, degrees, at = shop.ends, shop.marks, 0
    for distance in range(1, shop.degree // 2 + 1):
        for node in range(shop.nodes):
            ends[at], ends[at + 1] = node, (node + distance) % shop.nodes
            add(shop, ends[at], ends[at + 1])
            degrees[node] = shop.degree
            at += 2
    draws = shop.end_count
    for at in range(0, shop.end_count, 2):
        node, old = ends[at], ends[at + 1]
        if whole(key, at) < shop.rewiring and degrees[node] < shop.nodes - 1:
            new = node
            while not add(shop, node, new):
                new, draws = pick(whole(key, draws), shop.nodes), draws + 1
            remove(shop, node, old)
            ends[at + 1] = new
            degrees[old] -= 1
            degrees[new] += 1


@piece
def _regular(shop: Workshop, key: Key) -> None:
    """Steger and Wormald (1999): pair loose ends at random. A dead end undoes a random link."""
    ends, done, draws, failures = shop.ends, 0, 0, 0
    for at in range(shop.end_count):
        ends[at] = at // shop.degree
    while done < shop.end_count:
        for at in range(done, done + 2):
            chosen = at + pick(whole(key, draws), shop.end_count - at)
            ends[at], ends[chosen], draws = ends[chosen], ends[at], draws + 1
        if add(shop, ends[done], ends[done + 1]):
            done, failures = done + 2, 0
        elif (failures := failures + 1) > 8 * (shop.end_count - done) and done:
            link = 2 * pick(whole(key, draws), done // 2)
            remove(shop, ends[link], ends[link + 1])
            done, draws, failures = done - 2, draws + 1, 0
            for end in range(2):
                ends[link + end], ends[done + end] = ends[done + end], ends[link + end]


@piece
def _random(shop: Workshop, key: Key) -> None:
    """Erdős and Rényi (1959), with a fixed number of links."""
    ends, done, draws = shop.ends, 0, 0
    while done < shop.end_count:
        ends[done] = pick(whole(key, draws), shop.nodes)
        ends[done + 1] = pick(whole(key, draws + 1), shop.nodes)
        done, draws = done + 2 * add(shop, ends[done], ends[done + 1]), draws + 2


@piece
def _scale_free(shop: Workshop, key: Key) -> None:
    """Barabási and Albert (1999). A random earlier end is a node in proportion to its degree."""
    ends, chosen_by, half, done, draws = shop.ends, shop.marks, shop.degree // 2, 0, 0
    for node in range(shop.nodes):
        chosen_by[node], earlier = 0, done
        for link in range(min(node, half)):
            other = link
            while node > half:
                other, draws = ends[pick(whole(key, draws), earlier)], draws + 1
                if chosen_by[other] != node:
                    break
            ends[done], ends[done + 1], chosen_by[other] = node, other, node
            done += 2


@piece
def _link_up(shop: Workshop) -> None:
    """Two counting sorts, the second of which leaves each node's neighbors in ascending order."""
    ends, first, filled = shop.ends, shop.first, shop.marks
    for node in range(shop.nodes + 1):
        first[node] = 0
    for at in range(shop.end_count):
        first[ends[at] + 1] += 1
    for node in range(shop.nodes):
        first[node + 1] += first[node]
        filled[node] = first[node]
    for at in range(shop.end_count):
        shop.unsorted[filled[ends[at]]] = ends[at ^ 1]
        filled[ends[at]] += 1
    for node in range(shop.nodes):
        filled[node] = first[node]
    for node in range(shop.nodes):
        for at in few(first[node], first[node + 1]):
            other = shop.unsorted[at]
            shop.around[filled[other]] = node
            filled[other] += 1


@stage
def generate(shop: Workshop, key: Key) -> None:
    for at in range(shop.mask + 1):
        shop.table[at] = 0
    if shop.kind == SMALL_WORLD:
        _small_world(shop, key)
    elif shop.kind == REGULAR:
        _regular(shop, key)
    elif shop.kind == RANDOM:
        _random(shop, key)
    else:
        _scale_free(shop, key)
    _link_up(shop)


@kernel
def generate_once(shop: Workshop, key: Key) -> None:
    generate(bare(shop), key)
