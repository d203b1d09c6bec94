"""Who neighbors whom."""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.splitmix import pick
from bms_mesa.fast.plain.world import Adjacency


@inline
def degree(adjacency: Adjacency, cell: int) -> int:
    if adjacency.common_degree:
        return adjacency.common_degree
    if adjacency.complete:
        return adjacency.cells - 1
    return signed(adjacency.first[cell + 1]) - signed(adjacency.first[cell])


@inline
def neighbor(adjacency: Adjacency, cell: int, k: int) -> int:
    if adjacency.common_degree:  # which spares a read from a far place
        return signed(adjacency.around[adjacency.common_degree * cell + k])
    if adjacency.complete:
        return k + 1 if k >= cell else k
    return signed(adjacency.around[adjacency.first[cell] + k])


@inline
def any_neighbor(adjacency: Adjacency, cell: int, draw: int) -> int:
    """Or the cell itself, if it has none."""
    count = degree(adjacency, cell)
    return neighbor(adjacency, cell, pick(draw, count)) if count else signed(cell)
