"""Random networks from our own draws. These are frozen, like all that a seed decides.

Each generator fills `ends` with the two nodes of one link after another.
"""

import numpy as np

from bms_mesa.arrays import Indices, Key
from bms_mesa.compiling.decorators import inline, kernel, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick, whole
from bms_mesa.compiling.structs import Struct
from bms_mesa.populations.link_set import LinkSet, add, remove
from bms_mesa.splitmix import CERTAIN

SMALL_WORLD, REGULAR, RANDOM, SCALE_FREE = range(4)
_KINDS = {"ring": SMALL_WORLD, "small-world": SMALL_WORLD, "regular": REGULAR}
_KINDS |= {"random": RANDOM, "scale-free": SCALE_FREE}


class Builder(Struct):
    kind: int
    nodes: int
    degree: int
    rewiring: int  # a threshold for draws
    end_count: int
    ends: Indices
    made: LinkSet
    marks: Indices  # scratch, by node
    unsorted: Indices
    first: Indices  # this and the next are the result, as in `Links`
    around: Indices


def new_builder(kind: str, nodes: int, degree: int, rewiring: float) -> Builder:
    half = degree // 2
    count = nodes * degree - (half * (half + 1) if kind == "scale-free" else 0)
    places = 1 if kind == "scale-free" else 1 << (3 * count // 4).bit_length()
    return Builder(
        kind=_KINDS[kind],
        nodes=nodes,
        degree=degree,
        rewiring=round(rewiring * CERTAIN),
        end_count=count,
        ends=np.zeros(count, dtype=np.uint32),
        made=LinkSet(table=np.zeros(places, dtype=np.int64), mask=places - 1),
        marks=np.zeros(nodes + 1, dtype=np.uint32),
        unsorted=np.zeros(count, dtype=np.uint32),
        first=np.zeros(nodes + 1, dtype=np.uint32),
        around=np.zeros(count, dtype=np.uint32),
    )


@inline
def _small_world(builder: Builder, key: Key) -> None:
    """Watts and Strogatz (1998). Links are visited nearest first, and around the ring."""
    ends, degrees, at = builder.ends, builder.marks, 0
    for distance in range(1, builder.degree // 2 + 1):
        for node in range(builder.nodes):
            ends[at], ends[at + 1] = node, (node + distance) % builder.nodes
            add(builder.made, ends[at], ends[at + 1])
            degrees[node] = builder.degree
            at += 2
    draws = builder.end_count
    for at in range(0, builder.end_count, 2):
        node, old = ends[at], ends[at + 1]
        if whole(key, at) < builder.rewiring and degrees[node] < builder.nodes - 1:
            new = node
            while not add(builder.made, node, new):
                new, draws = pick(whole(key, draws), builder.nodes), draws + 1
            remove(builder.made, node, old)
            ends[at + 1] = new
            degrees[old] -= 1
            degrees[new] += 1


@inline
def _regular(builder: Builder, key: Key) -> None:
    """Steger and Wormald (1999): pair loose ends at random. A dead end undoes a random link."""
    ends, done, draws, failures = builder.ends, 0, 0, 0
    for at in range(builder.end_count):
        ends[at] = at // builder.degree
    while done < builder.end_count:
        for at in range(done, done + 2):
            chosen = at + pick(whole(key, draws), builder.end_count - at)
            ends[at], ends[chosen], draws = ends[chosen], ends[at], draws + 1
        if add(builder.made, ends[done], ends[done + 1]):
            done, failures = done + 2, 0
        elif (failures := failures + 1) > 8 * (builder.end_count - done) and done:
            link = 2 * pick(whole(key, draws), done // 2)
            remove(builder.made, ends[link], ends[link + 1])
            done, draws, failures = done - 2, draws + 1, 0
            for end in range(2):
                ends[link + end], ends[done + end] = ends[done + end], ends[link + end]


@inline
def _random(builder: Builder, key: Key) -> None:
    """Erdős and Rényi (1959), with a fixed number of links."""
    ends, done, draws = builder.ends, 0, 0
    while done < builder.end_count:
        ends[done] = pick(whole(key, draws), builder.nodes)
        ends[done + 1] = pick(whole(key, draws + 1), builder.nodes)
        draws += 2
        if add(builder.made, ends[done], ends[done + 1]):
            done += 2


@inline
def _scale_free(builder: Builder, key: Key) -> None:
    """Barabási and Albert (1999). A random earlier end is a node in proportion to its degree."""
    ends, chosen_by, half, done, draws = builder.ends, builder.marks, builder.degree // 2, 0, 0
    for node in range(builder.nodes):
        chosen_by[node], earlier = 0, done
        for link in range(min(node, half)):
            other = link
            while node > half:
                other, draws = ends[pick(whole(key, draws), earlier)], draws + 1
                if chosen_by[other] != node:
                    break
            ends[done], ends[done + 1], chosen_by[other] = node, other, node
            done += 2


@inline
def _link_up(builder: Builder) -> None:
    """Two counting sorts, the second of which leaves each node's neighbors in ascending order."""
    ends, first, filled = builder.ends, builder.first, builder.marks
    for node in range(builder.nodes + 1):
        first[node] = 0
    for at in range(builder.end_count):
        first[ends[at] + 1] += 1
    for node in range(builder.nodes):
        first[node + 1] += first[node]
        filled[node] = first[node]
    for at in range(builder.end_count):
        builder.unsorted[filled[ends[at]]] = ends[at ^ 1]
        filled[ends[at]] += 1
    for node in range(builder.nodes):
        filled[node] = first[node]
    for node in range(builder.nodes):
        for at in short_range(first[node], first[node + 1]):
            other = builder.unsorted[at]
            builder.around[filled[other]] = node
            filled[other] += 1


@subroutine
def generate(builder: Builder, key: Key) -> None:
    for at in range(builder.made.mask + 1):
        builder.made.table[at] = 0
    if builder.kind == SMALL_WORLD:
        _small_world(builder, key)
    elif builder.kind == REGULAR:
        _regular(builder, key)
    elif builder.kind == RANDOM:
        _random(builder, key)
    else:
        _scale_free(builder, key)
    _link_up(builder)


@kernel
def generate_once(builder: Builder, key: Key) -> None:
    generate(builder, key)
