"""The counts from which each lane's row of the result follows."""

from bms_mesa.arrays import Indices
from bms_mesa.compiling.decorators import subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.rows import as_indices, set_row, where
from bms_mesa.fast.lanes.cells import Lanes, choice_of, count_around, with_kind, with_role
from bms_mesa.fast.plain.adjacency import degree

# The rows of one census. Those of kind and role 0 stay empty, since they follow from the rest.
KINDS, ROLES, LINKED, DEGREES, PAIRS, CENSUS_ROWS = 0, 4, 8, 12, 16, 32


@subroutine
def _count_kind(lanes: Lanes, kind: int, rows: Indices, first: int) -> None:
    holders = as_indices(0)
    for cell in short_range(0, lanes.world.adjacency.cells):
        holders = where(with_kind(choice_of(lanes, cell), kind), holders + 1, holders)
    set_row(rows, first + KINDS + kind, holders)


@subroutine
def _count_role(lanes: Lanes, role: int, rows: Indices, first: int) -> None:
    """Its cells, those of them that have a neighbor, and the sum of their degrees."""
    holders = alone = degrees = as_indices(0)
    for cell in short_range(0, lanes.world.adjacency.cells):
        has, neighbors = with_role(lanes, cell, role), degree(lanes.world.adjacency, cell)
        holders, degrees = (
            where(has, holders + 1, holders),
            where(has, degrees + neighbors, degrees),
        )
        if not neighbors:
            alone = where(has, alone + 1, alone)
    set_row(rows, first + ROLES + role, holders)
    set_row(rows, first + LINKED + role, holders - alone)
    set_row(rows, first + DEGREES + role, degrees)


@subroutine
def _count_pairs(lanes: Lanes, own: int, other: int, rows: Indices, first: int) -> None:
    pairs = as_indices(0)
    for cell in short_range(0, lanes.world.adjacency.cells):
        pairs += as_indices(where(with_role(lanes, cell, own), count_around(lanes, cell, other), 0))
    set_row(rows, first + PAIRS + 4 * own + other, pairs)
    set_row(rows, first + PAIRS + 4 * other + own, pairs)


@subroutine
def take_census(lanes: Lanes, rows: Indices, first: int) -> None:
    for kind in short_range(1, lanes.kinds):
        _count_kind(lanes, kind, rows, first)
    for role in short_range(1, lanes.roles):
        _count_role(lanes, role, rows, first)
        for other in short_range(1, role + 1):
            _count_pairs(lanes, role, other, rows, first)
