"""Who neighbors whom."""

from bms_mesa.arrays import Indices, Ints, signed
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick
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
def count_up_to(ascending: Indices | Ints, start: int, count: int, limit: int) -> int:
    """How many of `count` numbers from `start` are at most `limit`, by bisection.

    It adds comparisons up, since an `if` would be taken at random.
    """
    passed, left = 0, count
    while left > 1:
        half = left >> 1
        passed += half * signed(ascending[start + passed + half - 1] <= limit)
        left -= half
    return passed + signed(ascending[start + passed] <= limit) if count else 0


@inline
def any_link(adjacency: Adjacency, cell: int, draw: int) -> int:
    """Which of its neighbors is drawn, in proportion to weight; or `NONE` if none has any."""
    total = strength(adjacency, cell)
    if not total:
        return NONE
    if not adjacency.is_weighted:
        return pick(draw, total)
    first, count = signed(adjacency.first[cell]), degree(adjacency, cell)
    return count_up_to(adjacency.running_sums, first, count, pick(draw, total))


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
    k = count_up_to(adjacency.around, signed(adjacency.first[cell]), count, other) - 1
    return k if k >= 0 and neighbor(adjacency, cell, k) == other else NONE
