"""A cell's payoff and score, from what `counts` keeps up to date."""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.plain import hooks, tallies
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.fast.plain.tallies import extra_games, role
from bms_mesa.fast.plain.world import GROUPS, PAIRS, TOTALISTIC, WITHOUT_TABLES, World
from bms_mesa.scoring import memory
from bms_mesa.scoring.majority import FORCED

remembered = inline(memory.remembered)


@inline
def entry_of(world: World, cell: int) -> int:
    """In `situations` and `totals`."""
    return role(world, cell) if world.adjacency.complete else signed(cell)


@inline
def _as_payoff(world: World, total: int, cell: int) -> float:
    if not world.payoffs.average:
        return total / world.payoffs.units
    neighbors = degree(world.adjacency, cell)
    return total / (world.payoffs.units * max(neighbors + extra_games(world, neighbors), 1))


@inline
def payoff_at(world: World, entry: int) -> float:
    if world.payoffs.kind == TOTALISTIC:
        return world.payoffs.table[world.cells.situations[entry]]
    return _as_payoff(world, world.cells.totals[entry], entry)


@inline
def _tallied_payoff(world: World, cell: int, with_role: int) -> float:
    if world.payoffs.kind == GROUPS:
        return _as_payoff(world, tallies.total_in_groups(world, cell, with_role), cell)
    return tallies.payoff_in_pairs(world, cell, with_role)


@inline
def answering_bit(world: World, cell: int) -> int:
    """Of a strategy's code: the one that answers the majority that the cell sees; or `FORCED`."""
    if not world.payoffs.is_tallied:
        return signed(world.payoffs.reply[world.cells.situations[entry_of(world, cell)]])
    defectors, cooperators = tallies.tally(world, cell, 0), tallies.tally(world, cell, 1)
    majority = signed(cooperators > defectors)
    if world.dynamics.even_split and cooperators == defectors > 0:
        majority = world.dynamics.even_split
    return FORCED if majority == FORCED else 2 * signed(world.cells.actions[cell]) + majority


@subroutine
def own_payoff(world: World, cell: int) -> float:
    """A call, so that the user's game is compiled into one place."""
    return hooks.call_game(world, cell)


@inline
def payoff_of(world: World, cell: int) -> float:
    if world.payoffs.is_own:
        return own_payoff(world, cell)
    if world.payoffs.kind == WITHOUT_TABLES:  # there is no game
        return 0.0
    if world.payoffs.is_tallied:
        return _tallied_payoff(world, cell, role(world, cell))
    return payoff_at(world, entry_of(world, cell))


@inline
def live_score(world: World, cell: int) -> float:
    """From the population as it stands, and with memory the score at the end of the last step."""
    payoff, dynamics = payoff_of(world, cell), world.dynamics
    if dynamics.remembers:
        return remembered(payoff, world.cells.scores[cell], dynamics.memory, dynamics.score_grid)
    return payoff


@inline
def score(world: World, cell: int, live: bool) -> float:
    return live_score(world, cell) if live else world.cells.scores[cell]


@subroutine
def keep_scores(world: World) -> None:
    for cell in range(world.adjacency.cells):
        world.cells.scores[cell] = live_score(world, cell)


@inline
def _total_in_pairs(world: World, cell: int, code: int) -> int:
    adjacency, payoffs, strategies = world.adjacency, world.payoffs, world.cells.strategies
    neighbors, row = degree(adjacency, cell), code * payoffs.strategies
    total = extra_games(world, neighbors) * payoffs.whole[row + code]
    if adjacency.complete:
        for other in short_range(0, payoffs.strategies):
            total += payoffs.whole[row + other] * world.census.counts[other]
        return total - payoffs.whole[row + strategies[cell]]
    for k in short_range(0, neighbors):
        total += payoffs.whole[row + strategies[neighbor(adjacency, cell, k)]]
    return total


@inline
def _total_in_groups(world: World, cell: int, change: int) -> int:
    """If its action changed by this much."""
    shares, situations = world.payoffs.whole, world.cells.situations
    neighbors, own = degree(world.adjacency, cell), signed(situations[cell])
    total = world.cells.totals[cell] + shares[own + change] - shares[own]
    total -= change * world.payoffs.fee * (neighbors + 1)
    for k in short_range(0, neighbors):
        heads = signed(situations[neighbor(world.adjacency, cell, k)])
        total += shares[heads + 2 * change] - shares[heads]
    return total


@inline
def payoff_with(world: World, cell: int, code: int) -> float:
    """In a built-in game: if it alone had this strategy, and played its answer to what it sees."""
    payoffs = world.payoffs
    if payoffs.is_tallied:
        with_role = code >> answering_bit(world, cell) & 1 if payoffs.has_actions else code
        return _tallied_payoff(world, cell, with_role)
    if payoffs.kind == PAIRS:
        return _as_payoff(world, _total_in_pairs(world, cell, code), cell)
    situation = signed(world.cells.situations[entry_of(world, cell)])
    change = (code >> payoffs.reply[situation] & 1) - signed(world.cells.actions[cell])
    if payoffs.kind == GROUPS:
        return _as_payoff(world, _total_in_groups(world, cell, change), cell)
    return payoffs.table[situation + change]
