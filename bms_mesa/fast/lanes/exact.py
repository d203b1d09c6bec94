"""Deciding one doubtful lane, with the arithmetic of the plain path."""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.rows import ROW
from bms_mesa.fast.lanes.cells import Lanes, choice_of, row_of, with_role
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.fast.plain.tallies import extra_games


@inline
def kind_in(lanes: Lanes, cell: int, lane: int) -> int:
    low, high = choice_of(lanes, cell)
    return low >> lane & 1 | (high >> lane & 1) << 1


@subroutine
def _count(lanes: Lanes, cell: int, role: int, lane: int) -> int:
    """As `count_around`."""
    adjacency, count = lanes.world.adjacency, 0
    if adjacency.complete:
        count = signed(lanes.counts[(role - 1) * ROW + lane])
        return count - (with_role(lanes, cell, role) >> lane & 1)
    if lanes.keeps_counts:
        return signed(lanes.counts[row_of(lanes, cell, role) * ROW + lane])
    for k in short_range(0, degree(adjacency, cell)):
        count += with_role(lanes, neighbor(adjacency, cell, k), role) >> lane & 1
    return count


@inline
def _share(lanes: Lanes, head: int, lane: int) -> int:
    games, neighbors = lanes.games, degree(lanes.world.adjacency, head)
    contributors = _count(lanes, head, 1, lane) + (lanes.actions[head] >> lane & 1)
    pot = games.whole[lane] if neighbors else games.fees[lane]
    return pot * contributors // (neighbors + 1)


@inline
def _total_in_groups(lanes: Lanes, cell: int, lane: int) -> int:
    neighbors, total = degree(lanes.world.adjacency, cell), _share(lanes, cell, lane)
    for k in short_range(0, neighbors):
        total += _share(lanes, neighbor(lanes.world.adjacency, cell, k), lane)
    return total - lanes.games.fees[lane] * (lanes.actions[cell] >> lane & 1) * (neighbors + 1)


@inline
def _total_in_pairs(lanes: Lanes, cell: int, lane: int) -> int:
    own, neighbors = kind_in(lanes, cell, lane), degree(lanes.world.adjacency, cell)
    whole, first = lanes.games.whole, lane * lanes.games.entries + own * lanes.roles
    total = whole[first] * neighbors + whole[first + own] * extra_games(lanes.world, neighbors)
    for role in short_range(1, lanes.roles):
        total += (whole[first + role] - whole[first]) * _count(lanes, cell, role, lane)
    return total


@subroutine
def exact_score(lanes: Lanes, cell: int, lane: int) -> float:
    games, payoffs = lanes.games, lanes.world.payoffs
    neighbors = degree(lanes.world.adjacency, cell)
    if games.in_groups:
        total = _total_in_groups(lanes, cell, lane)
    elif payoffs.has_actions:
        seen = 2 * _count(lanes, cell, 1, lane) + (lanes.actions[cell] >> lane & 1)
        return games.tables[lane * games.entries + payoffs.first_situation[neighbors] + seen]
    else:
        total = _total_in_pairs(lanes, cell, lane)
    count = max(neighbors + extra_games(lanes.world, neighbors), 1) if payoffs.average else 1
    return total / (games.units[lane] * count)


@subroutine
def lend_to_the_plain_path(lanes: Lanes, cell: int, lane: int) -> None:
    """The scores of a cell and its neighbors in one lane, for that path's own rules to read."""
    world = lanes.world
    world.cells.scores[cell] = exact_score(lanes, cell, lane)
    for k in short_range(0, degree(world.adjacency, cell)):
        other = neighbor(world.adjacency, cell, k)
        world.cells.scores[other] = exact_score(lanes, other, lane)
