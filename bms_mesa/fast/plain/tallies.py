"""Payoffs along links that have weights or change. `scoring/tallied.py` defines them."""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.plain.adjacency import degree, neighbor, weight
from bms_mesa.fast.plain.world import World


@inline
def role(world: World, cell: int) -> int:
    """What others' payoffs depend on: the action, or between pairs the strategy."""
    if world.payoffs.has_actions:
        return signed(world.cells.actions[cell])
    return signed(world.cells.strategies[cell])


@inline
def role_count(world: World) -> int:
    return 2 if world.payoffs.has_actions else world.payoffs.strategies


@inline
def extra_games(world: World, neighbors: int) -> int:
    """1 if a cell with so many neighbors also has a game of its own, and else 0."""
    return 1 if world.payoffs.extra_game and neighbors > 0 else 0


@inline
def tally(world: World, cell: int, of_role: int) -> int:
    """With actions, a cell's first entry is the sum of both, so that a change touches one entry."""
    tallies, first = world.cells.tallies, cell * role_count(world)
    if world.payoffs.has_actions and of_role == 0:
        return tallies[first] - tallies[first + 1]
    return tallies[first + of_role]


@inline
def add_to_tally(world: World, cell: int, of_role: int, amount: int) -> None:
    tallies, first = world.cells.tallies, cell * role_count(world)
    if world.payoffs.has_actions:
        tallies[first] += amount
        tallies[first + 1] += amount * of_role
    else:
        tallies[first + of_role] += amount


@subroutine
def tally_afresh(world: World) -> None:
    adjacency = world.adjacency
    for entry in range(adjacency.cells * role_count(world)):
        world.cells.tallies[entry] = 0
    for place in range(adjacency.cells):
        cell = signed(adjacency.by_degree[place])
        for k in short_range(0, degree(adjacency, cell)):
            theirs = role(world, neighbor(adjacency, cell, k))
            add_to_tally(world, cell, theirs, weight(adjacency, cell, k))


@inline
def move_tallies(world: World, cell: int, old: int, new: int) -> None:
    """The cell has changed its role."""
    adjacency = world.adjacency
    for k in short_range(0, degree(adjacency, cell)):
        amount = adjacency.weights_back[adjacency.first[cell] + k] if adjacency.is_weighted else 1
        other = neighbor(adjacency, cell, k)
        if world.payoffs.has_actions:
            world.cells.tallies[2 * other + 1] += amount * (new - old)
        else:
            add_to_tally(world, other, old, -amount)
            add_to_tally(world, other, new, amount)


@inline
def _games(world: World, cell: int, own: int, other: int) -> int:
    """Against the role `other`, if the cell has the role `own`."""
    games = tally(world, cell, other)
    if world.payoffs.extra_game and own == other:
        games += extra_games(world, degree(world.adjacency, cell))
    return games


@subroutine
def count_games(world: World) -> None:
    """Into `Census.pairs` and `Census.games`, for the columns that are means over games."""
    roles, pairs, all_games = role_count(world), world.census.pairs, 0
    for entry in range(roles * roles):
        pairs[entry] = 0
    for cell in range(world.adjacency.cells):
        own = role(world, cell)
        for other in range(roles):
            games = _games(world, cell, own, other)
            pairs[own * roles + other] += games
            all_games += games
    world.census.games = all_games


@inline
def payoff_in_pairs(world: World, cell: int, own: int) -> float:
    """If it had this role."""
    payoffs, roles, total, all_games = world.payoffs, role_count(world), 0.0, 0
    for other in range(roles):
        games = _games(world, cell, own, other)
        total += float(payoffs.whole[own * roles + other]) * games
        all_games += games
    divisor = float(max(all_games, 1)) if payoffs.average else world.adjacency.units
    return total / (payoffs.units * divisor)


@inline
def _share(world: World, head: int, contributors: int) -> int:
    neighbors = degree(world.adjacency, head)
    return (world.payoffs.pot if neighbors else world.payoffs.fee) * contributors // (neighbors + 1)


@inline
def total_in_groups(world: World, cell: int, action: int) -> int:
    """Of public goods, as `scoring/groups.py` has it, if the cell had this action."""
    actions, neighbors = world.cells.actions, degree(world.adjacency, cell)
    total = _share(world, cell, tally(world, cell, 1) + action)
    for k in short_range(0, neighbors):
        head = neighbor(world.adjacency, cell, k)
        others = tally(world, head, 1) + signed(actions[head]) - signed(actions[cell])
        total += _share(world, head, others + action)
    return total - world.payoffs.fee * action * (neighbors + 1)
