"""Who neighbors whom."""

from numba.cpython.unsafe.numbers import trailing_zeros

from bms_mesa.arrays import Indices, signed
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick
from bms_mesa.compiling.vectors import WIDTH, lane_numbers, load, union_of_lanes
from bms_mesa.fast.plain.world import Adjacency

NONE = -1


@inline
def degree(adjacency: Adjacency, cell: int) -> int:
    if adjacency.common_degree:
        return adjacency.common_degree
    if adjacency.complete:
        return adjacency.cells - 1
    return signed(adjacency.stop[cell]) - signed(adjacency.first[cell])


@inline
def neighbor(adjacency: Adjacency, cell: int, k: int) -> int:
    if adjacency.common_degree:  # which spares a read from a far place
        return signed(adjacency.around[adjacency.common_degree * cell + k])
    if adjacency.complete:
        return k + 1 if k >= cell else k
    return signed(adjacency.around[adjacency.first[cell] + k])


@inline
def weight(adjacency: Adjacency, cell: int, k: int) -> int:
    return adjacency.weights[adjacency.first[cell] + k] if adjacency.is_weighted else 1


@inline
def strength(adjacency: Adjacency, cell: int) -> int:
    """The sum of its weights."""
    count = degree(adjacency, cell)
    if adjacency.is_weighted and count:
        return adjacency.running_sums[adjacency.first[cell] + count - 1]
    return count


@inline
def count_up_to(ascending: Indices, start: int, count: int, limit: int) -> int:
    """How many of `count` numbers from `start` are at most `limit`. There is at least one.

    A branch here would be taken at random. So comparisons are added up, and any `count` up to 8
    takes three halvings.
    """
    passed, left, halvings = 0, count, 0
    while halvings < 3 or left > 1:
        half = left >> 1
        passed += half & opaque(-signed(ascending[start + passed + half] <= limit))
        left, halvings = left - half, halvings + 1
    return passed + signed(ascending[start + passed] <= limit)


@inline
def any_link(adjacency: Adjacency, cell: int, draw: int) -> int:
    """Which of its neighbors is drawn, in proportion to weight; or `NONE` if none has any."""
    total = strength(adjacency, cell)
    if not total:
        return NONE
    if not adjacency.is_weighted:
        return pick(draw, total)
    first, point, k = signed(adjacency.first[cell]), pick(draw, total), 0
    left = degree(adjacency, cell)
    while left > WIDTH:  # bisect, and then look at a vector of them at once, in a third of the time
        half = left >> 1
        k += half & opaque(-signed(adjacency.running_sums[first + k + half - 1] <= point))
        left -= half
    beyond = (point - load(adjacency.running_sums, first + k)) >> 63
    return k + trailing_zeros(union_of_lanes(beyond << lane_numbers()))


@inline
def any_neighbor(adjacency: Adjacency, cell: int, draw: int) -> int:
    """Or the cell itself, if it has none."""
    k = any_link(adjacency, cell, draw)
    return signed(cell) if k == NONE else neighbor(adjacency, cell, k)


@inline
def link_between(adjacency: Adjacency, cell: int, other: int) -> int:
    """Which of its neighbors the other is; or `NONE`."""
    count = degree(adjacency, cell)
    if adjacency.complete:
        return other - 1 if other > cell else other
    if adjacency.side:  # whose neighbors do not ascend
        for k in short_range(0, count):
            if neighbor(adjacency, cell, k) == other:
                return k
        return NONE
    if not count:
        return NONE
    k = count_up_to(adjacency.around, signed(adjacency.first[cell]), count, other) - 1
    return k if k >= 0 and neighbor(adjacency, cell, k) == other else NONE
