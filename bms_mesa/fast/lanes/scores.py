"""A cell's rough score in all lanes, and how far that may be from the exact one."""

from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.rows import Row, as_singles, row_at, where
from bms_mesa.fast.lanes.cells import Lanes, count_around, ones, with_role
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.fast.plain.tallies import extra_games

ROUNDING = 2.0**-23  # twice the relative error of one operation in float32


@inline
def _term(lanes: Lanes, cell: int, term: int) -> Row:
    """In each lane, for the role that the cell has there."""
    terms, first = lanes.games.terms, term * lanes.roles
    row = row_at(terms, first)
    for role in range(1, lanes.roles):
        row = where(with_role(lanes, cell, role), row_at(terms, first + role), row)
    return row


@inline
def _total_in_pairs(lanes: Lanes, cell: int, neighbors: int) -> Row:
    total = _term(lanes, cell, 0) * neighbors
    for role in range(1, lanes.roles):
        total += _term(lanes, cell, role) * as_singles(count_around(lanes, cell, role))
    if extra_games(lanes.world, neighbors):
        total += _term(lanes, cell, lanes.roles)
    return total


@inline
def _share_of_contributors(lanes: Lanes, head: int) -> Row:
    contributors = count_around(lanes, head, 1) + ones(lanes.actions[head])
    return as_singles(contributors) * (1 / (degree(lanes.world.adjacency, head) + 1))


@inline
def _total_in_groups(lanes: Lanes, cell: int, neighbors: int) -> Row:
    if not neighbors:
        return as_singles(0)
    shares, terms = _share_of_contributors(lanes, cell), lanes.games.terms
    for k in short_range(0, neighbors):
        shares += _share_of_contributors(lanes, neighbor(lanes.world.adjacency, cell, k))
    fees = where(lanes.actions[cell], row_at(terms, 1) * (neighbors + 1), 0)
    return row_at(terms, 0) * shares - fees


@inline
def rough_score(lanes: Lanes, cell: int) -> Row:
    world, neighbors = lanes.world, degree(lanes.world.adjacency, cell)
    if lanes.games.in_groups:
        total = _total_in_groups(lanes, cell, neighbors)
    else:
        total = _total_in_pairs(lanes, cell, neighbors)
    if world.payoffs.average:
        return total / max(neighbors + extra_games(world, neighbors), 1)
    return total


@inline
def highest_score(lanes: Lanes, cell: int) -> float:
    """No rough score of the cell is further from 0, and no part of its sum."""
    games = 1 if lanes.world.payoffs.average else degree(lanes.world.adjacency, cell) + 1
    return lanes.games.largest * games


@inline
def error_of_score(lanes: Lanes, cell: int) -> float:
    """At most, including that of a few more operations on it."""
    operations = 16 + (degree(lanes.world.adjacency, cell) if lanes.games.in_groups else 0)
    return operations * ROUNDING * highest_score(lanes, cell)
