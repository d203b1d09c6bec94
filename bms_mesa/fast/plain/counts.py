"""What payoffs and measures depend on. It is counted once, and then kept up to date."""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.fast.plain.tallies import extra_games, move_tallies, tally_afresh
from bms_mesa.fast.plain.world import GROUPS, PAIRS, World


@inline
def _count_for_everyone(world: World) -> None:
    """Where everyone neighbors everyone, all follows from the count of each action or strategy."""
    census, others, strategies = world.census, world.adjacency.cells - 1, world.payoffs.strategies
    extra_game = extra_games(world, others)
    if world.payoffs.has_actions:
        cooperators = census.cooperators
        world.cells.situations[0] = 2 * min(cooperators, others)
        world.cells.situations[1] = 2 * max(cooperators - 1, 0) + 1
        census.mutual = cooperators * (cooperators - 1 + extra_game)
        census.by_cooperators = cooperators * (others + extra_game)
    elif world.payoffs.kind == PAIRS:
        for own in short_range(0, strategies):
            total = 0
            for other in short_range(0, strategies):
                met = (
                    census.counts[other] - 1 + extra_game if other == own else census.counts[other]
                )
                total += met * world.payoffs.whole[own * strategies + other]
                census.pairs[own * strategies + other] = census.counts[own] * met
            world.cells.totals[own] = total


@inline
def _count_situations(world: World) -> None:
    adjacency, cells = world.adjacency, world.cells
    mutual = by_cooperators = 0
    for place in range(adjacency.cells):
        cell = signed(adjacency.by_degree[place])
        neighbors, cooperators = degree(adjacency, cell), 0
        for k in short_range(0, neighbors):
            cooperators += cells.actions[neighbor(adjacency, cell, k)]
        action, extra_game = signed(cells.actions[cell]), extra_games(world, neighbors)
        cells.situations[cell] = world.payoffs.first_situation[neighbors] + 2 * cooperators + action
        mutual += action * (cooperators + extra_game)
        by_cooperators += action * (neighbors + extra_game)
    world.census.mutual, world.census.by_cooperators = mutual, by_cooperators


@inline
def _total_groups(world: World) -> None:
    adjacency, cells, shares = world.adjacency, world.cells, world.payoffs.whole
    for place in range(adjacency.cells):
        cell = signed(adjacency.by_degree[place])
        neighbors = degree(adjacency, cell)
        fees = world.payoffs.fee * cells.actions[cell] * (neighbors + 1)
        total = shares[cells.situations[cell]] - fees
        for k in short_range(0, neighbors):
            total += shares[cells.situations[neighbor(adjacency, cell, k)]]
        cells.totals[cell] = total


@inline
def _total_pairs(world: World) -> None:
    adjacency, cells, matrix = world.adjacency, world.cells, world.payoffs.whole
    pairs, strategies = world.census.pairs, world.payoffs.strategies
    for entry in range(strategies * strategies):
        pairs[entry] = 0
    for place in range(adjacency.cells):
        cell = signed(adjacency.by_degree[place])
        own, neighbors = signed(cells.strategies[cell]), degree(adjacency, cell)
        row, extra_game = own * strategies, extra_games(world, neighbors)
        total = extra_game * matrix[row + own]
        pairs[row + own] += extra_game
        for k in short_range(0, neighbors):
            entry = row + cells.strategies[neighbor(adjacency, cell, k)]
            total += matrix[entry]
            pairs[entry] += 1
        cells.totals[cell] = total


@inline
def _count_around(world: World) -> None:
    adjacency, cells, strategies = world.adjacency, world.cells, world.payoffs.strategies
    for entry in range(adjacency.cells * strategies):
        cells.around[entry] = 0
    for cell in range(adjacency.cells):
        for k in short_range(0, degree(adjacency, cell)):
            cells.around[cell * strategies + cells.strategies[neighbor(adjacency, cell, k)]] += 1


@subroutine
def count_strategies(world: World) -> None:
    """In four sets of counters, so that a run of one strategy does not wait on one of them."""
    counts, strategies = world.census.counts, world.payoffs.strategies
    for code in short_range(0, 4 * strategies):
        counts[code] = 0
    for cell in range(world.adjacency.cells):
        counts[(cell & 3) * strategies + world.cells.strategies[cell]] += 1
    for code in short_range(0, strategies):
        for counters in range(1, 4):
            counts[code] += counts[counters * strategies + code]
    if world.cells.counts_around:
        _count_around(world)


@subroutine
def recount(world: World) -> None:
    """All that payoffs depend on. The strategies must have been counted."""
    cooperators = 0
    for cell in range(world.adjacency.cells):
        cooperators += world.cells.actions[cell]
    world.census.cooperators = cooperators
    if world.payoffs.is_tallied:
        tally_afresh(world)
    elif world.adjacency.complete:
        _count_for_everyone(world)
    elif world.payoffs.has_actions:
        _count_situations(world)
        if world.payoffs.kind == GROUPS:
            _total_groups(world)
    elif world.payoffs.kind == PAIRS:
        _total_pairs(world)


@subroutine
def count_afresh(world: World) -> None:
    games = 0
    for cell in short_range(0, world.adjacency.cells):
        neighbors = degree(world.adjacency, cell)
        games += neighbors + extra_games(world, neighbors)
    world.census.games = games
    for role in short_range(0, max(world.payoffs.strategies, 2)):
        world.census.earliest[role] = 0
    count_strategies(world)
    recount(world)


@inline
def _change_share(world: World, head: int, old: int) -> None:
    """The group of `head`, whose situation was `old`, pays its members another share."""
    shares, totals = world.payoffs.whole, world.cells.totals
    change = shares[world.cells.situations[head]] - shares[old]
    totals[head] += change
    for k in short_range(0, degree(world.adjacency, head)):
        totals[neighbor(world.adjacency, head, k)] += change


@inline
def switch_action(world: World, cell: int) -> None:
    adjacency, cells, census = world.adjacency, world.cells, world.census
    action = 1 - signed(cells.actions[cell])
    change = 2 * action - 1
    cells.actions[cell] = action
    census.cooperators += change
    if world.payoffs.is_tallied:
        move_tallies(world, cell, 1 - action, action)
        return
    if adjacency.complete:
        census.earliest[action] = min(census.earliest[action], cell)
        _count_for_everyone(world)
        return
    neighbors, old = degree(adjacency, cell), signed(cells.situations[cell])
    extra_game = extra_games(world, neighbors)
    census.mutual += change * (2 * world.payoffs.cooperators[old] + extra_game)
    census.by_cooperators += change * (neighbors + extra_game)
    cells.situations[cell] = old + change
    for k in short_range(0, neighbors):
        cells.situations[neighbor(adjacency, cell, k)] += 2 * change
    if world.payoffs.kind == GROUPS:
        cells.totals[cell] -= change * world.payoffs.fee * (neighbors + 1)
        _change_share(world, cell, old)
        for k in short_range(0, neighbors):
            head = neighbor(adjacency, cell, k)
            _change_share(world, head, cells.situations[head] - 2 * change)


@inline
def _change_pairs(world: World, cell: int, old: int, new: int) -> None:
    cells, matrix, pairs = world.cells, world.payoffs.whole, world.census.pairs
    neighbors, strategies = degree(world.adjacency, cell), world.payoffs.strategies
    extra_game = extra_games(world, neighbors)
    total = extra_game * matrix[new * strategies + new]
    pairs[old * strategies + old] -= extra_game
    pairs[new * strategies + new] += extra_game
    for k in short_range(0, neighbors):
        other = neighbor(world.adjacency, cell, k)
        theirs = signed(cells.strategies[other])
        total += matrix[new * strategies + theirs]
        cells.totals[other] += matrix[theirs * strategies + new] - matrix[theirs * strategies + old]
        pairs[old * strategies + theirs] -= 1
        pairs[theirs * strategies + old] -= 1
        pairs[new * strategies + theirs] += 1
        pairs[theirs * strategies + new] += 1
    cells.totals[cell] = total


@inline
def set_strategy(world: World, cell: int, new: int) -> None:
    census, old = world.census, signed(world.cells.strategies[cell])
    world.cells.strategies[cell] = new
    census.counts[old] -= 1
    census.counts[new] += 1
    if world.cells.counts_around:
        for k in short_range(0, degree(world.adjacency, cell)):
            first = neighbor(world.adjacency, cell, k) * world.payoffs.strategies
            world.cells.around[first + old] -= 1
            world.cells.around[first + new] += 1
    if world.payoffs.kind != PAIRS:
        return
    if world.payoffs.is_tallied:
        move_tallies(world, cell, old, new)
    elif world.adjacency.complete:
        census.earliest[new] = min(census.earliest[new], cell)
        _count_for_everyone(world)
    else:
        _change_pairs(world, cell, old, new)
