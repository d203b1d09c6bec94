"""Neighbors and payoffs. What a payoff depends on is counted once, and then kept up to date."""

from typing import Any

from bms_mesa.arrays import signed
from bms_mesa.fast.general.world import (
    BY_COOPERATORS,
    COOPERATORS,
    GAMES,
    GROUPS,
    MUTUAL,
    PAIRS,
    TABLE,
    Web,
    World,
)
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.rules.scoring import memory

remembered = piece(memory.remembered)


@piece
def degree(web: Web, cell: int) -> Any:
    return web.cells - 1 if web.complete else signed(web.first[cell + 1]) - web.first[cell]


@piece
def neighbor(web: Web, cell: int, k: int) -> Any:
    return k + (k >= cell) if web.complete else signed(web.around[web.first[cell] + k])


@piece
def role(world: World, cell: int) -> Any:
    """What others' payoffs depend on: the action, or between pairs the strategy."""
    board = world.board
    return signed(board.strategies[cell] if world.game.kind == PAIRS else board.actions[cell])


@piece
def slot(world: World, cell: int) -> Any:
    return role(world, cell) if world.web.complete else signed(cell)


@piece
def payoff_in(world: World, at: int) -> float:
    """Of the cell, or the role, that has this `slot`."""
    game = world.game
    if game.kind == TABLE:
        return game.table[world.board.seen[at]]
    games = max(degree(world.web, at) + game.own_game, 1) if game.average else 1
    return world.board.totals[at] / (game.units * games)


@piece
def score(world: World, cell: int) -> float:
    """From the round as it stands, and with memory the score at the end of the last step."""
    payoff, rule = payoff_in(world, slot(world, cell)), world.rule
    if rule.memory:
        return remembered(payoff, world.board.scores[cell], rule.memory, rule.grid)
    return payoff


@piece
def payoff_with(world: World, cell: int, code: int) -> float:
    """If it alone had this strategy, and played that strategy's answer to what it sees."""
    (web, game, _, board, _), q = world, degree(world.web, cell)
    if game.kind == PAIRS:
        row = code * game.strategies
        total = game.whole[row + code] * (game.own_game & (q > 0))
        for other in few(0, game.strategies * web.complete):
            total += game.whole[row + other] * (board.counts[other] - (other == role(world, cell)))
        for k in few(0, 0 if web.complete else q):
            total += game.whole[row + board.strategies[neighbor(web, cell, k)]]
    else:
        seen = signed(board.seen[slot(world, cell)])
        change = (code >> game.reply[seen] & 1) - signed(board.actions[cell])
        if game.kind == TABLE:
            return game.table[seen + change]
        total = board.totals[cell] + game.whole[seen + change] - game.whole[seen]
        total -= change * game.fee * (q + 1)
        for k in few(0, q):
            seen = signed(board.seen[neighbor(web, cell, k)])
            total += game.whole[seen + 2 * change] - game.whole[seen]
    return total / (game.units * (max(q + game.own_game, 1) if game.average else 1))


@piece
def keep_scores(world: World) -> None:
    for cell in range(world.web.cells):
        world.board.scores[cell] = score(world, cell)


@piece
def _see_everyone(world: World) -> None:
    """Where everyone neighbors everyone, all follows from the counts."""
    (web, game, _, board, _), kinds = world, world.game.strategies
    if game.kind != PAIRS:
        count, others = board.sums[COOPERATORS], web.cells - 1
        board.seen[0], board.seen[1] = 2 * min(count, others), 2 * max(count - 1, 0) + 1
        board.sums[MUTUAL] = count * (count - 1 + game.own_game)
        board.sums[BY_COOPERATORS] = count * (others + game.own_game)
        return
    for own in range(kinds):
        total = 0
        for other in range(kinds):
            met = board.counts[other] - (other == own and not game.own_game)
            total += met * game.whole[own * kinds + other]
            board.pairs[own * kinds + other] = board.counts[own] * met
        board.totals[own] = total


@piece
def _see_neighbors(world: World) -> None:
    (web, game, _, board, _), mutual, by_cooperators = world, 0, 0
    for place in range(web.cells):
        cell = web.by_degree[place]
        start, stop, count = signed(web.first[cell]), signed(web.first[cell + 1]), 0
        for link in few(start, stop):
            count += board.actions[web.around[link]]
        action, own_game = signed(board.actions[cell]), game.own_game & (stop > start)
        board.seen[cell] = game.base[stop - start] + 2 * count + action
        mutual += action * (count + own_game)
        by_cooperators += action * (stop - start + own_game)
    board.sums[MUTUAL], board.sums[BY_COOPERATORS] = mutual, by_cooperators
    for place in range(web.cells if game.kind == GROUPS else 0):
        cell = web.by_degree[place]
        total = game.whole[board.seen[cell]] - game.fee * board.actions[cell] * (
            degree(web, cell) + 1
        )
        for link in few(web.first[cell], web.first[cell + 1]):
            total += game.whole[board.seen[web.around[link]]]
        board.totals[cell] = total


@piece
def _meet_neighbors(world: World) -> None:
    (web, game, _, board, _), kinds = world, world.game.strategies
    for entry in range(kinds * kinds):
        board.pairs[entry] = 0
    for place in range(web.cells):
        cell = web.by_degree[place]
        row, own_game = board.strategies[cell] * kinds, game.own_game & (degree(web, cell) > 0)
        total = own_game * game.whole[row + board.strategies[cell]]
        board.pairs[row + board.strategies[cell]] += own_game
        for link in few(web.first[cell], web.first[cell + 1]):
            entry = row + board.strategies[web.around[link]]
            total += game.whole[entry]
            board.pairs[entry] += 1
        board.totals[cell] = total


@stage
def count_strategies(world: World) -> None:
    """In four sets of counters, so that a run of one strategy does not wait on one of them."""
    counts, kinds = world.board.counts, world.game.strategies
    for code in range(4 * kinds):
        counts[code] = 0
    for cell in range(world.web.cells):
        counts[(cell & 3) * kinds + world.board.strategies[cell]] += 1
    for code in range(kinds):
        counts[code] += counts[kinds + code] + counts[2 * kinds + code] + counts[3 * kinds + code]


@piece
def recount(world: World) -> None:
    """All that payoffs depend on. `counts` must be up to date."""
    (web, game, _, board, _), cooperators = world, 0
    for cell in range(web.cells):
        cooperators += board.actions[cell]
    board.sums[COOPERATORS] = cooperators
    if web.complete:
        _see_everyone(world)
    elif game.kind == PAIRS:
        _meet_neighbors(world)
    else:
        _see_neighbors(world)


@stage
def prepare(world: World) -> None:
    """Count a new board."""
    (web, game, _, board, _), games = world, 0
    for cell in range(web.cells):
        games += degree(web, cell) + (game.own_game & (degree(web, cell) > 0))
    board.sums[GAMES] = games
    for code in range(game.strategies):
        board.earliest[code] = 0
    count_strategies(world)
    recount(world)


@piece
def _reshare(world: World, head: int, old: int) -> None:
    """The group of `head`, whose situation was `old`, pays its members another share."""
    (web, game, _, board, _) = world
    change = game.whole[board.seen[head]] - game.whole[old]
    board.totals[head] += change
    for link in few(web.first[head], web.first[head + 1]):
        board.totals[web.around[link]] += change


@piece
def set_action(world: World, cell: int, action: int) -> None:
    """To the opposite of what it was."""
    (web, game, _, board, _), change = world, 2 * action - 1
    board.actions[cell] = action
    board.sums[COOPERATORS] += change
    if web.complete:
        board.earliest[action] = min(board.earliest[action], cell)
        _see_everyone(world)
        return
    q, old = degree(web, cell), board.seen[cell]
    own_game = game.own_game & (q > 0)
    board.sums[MUTUAL] += change * (2 * game.cooperators[old] + own_game)
    board.sums[BY_COOPERATORS] += change * (q + own_game)
    board.seen[cell] = old + change
    for link in few(web.first[cell], web.first[cell + 1]):
        board.seen[web.around[link]] += 2 * change
    if game.kind == GROUPS:
        board.totals[cell] -= change * game.fee * (q + 1)
        _reshare(world, cell, old)
        for link in few(web.first[cell], web.first[cell + 1]):
            _reshare(world, web.around[link], board.seen[web.around[link]] - 2 * change)


@piece
def set_strategy(world: World, cell: int, new: int) -> None:
    (web, game, _, board, _), kinds = world, world.game.strategies
    old = signed(board.strategies[cell])
    board.strategies[cell] = new
    board.counts[old] -= 1
    board.counts[new] += 1
    if game.kind != PAIRS:
        return
    if web.complete:
        board.earliest[new] = min(board.earliest[new], cell)
        _see_everyone(world)
        return
    own_game = game.own_game & (degree(web, cell) > 0)
    total = own_game * game.whole[new * kinds + new]
    board.pairs[old * kinds + old] -= own_game
    board.pairs[new * kinds + new] += own_game
    for link in few(web.first[cell], web.first[cell + 1]):
        other = web.around[link]
        theirs = signed(board.strategies[other])
        total += game.whole[new * kinds + theirs]
        board.totals[other] += game.whole[theirs * kinds + new] - game.whole[theirs * kinds + old]
        board.pairs[old * kinds + theirs] -= 1
        board.pairs[theirs * kinds + old] -= 1
        board.pairs[new * kinds + theirs] += 1
        board.pairs[theirs * kinds + new] += 1
    board.totals[cell] = total
