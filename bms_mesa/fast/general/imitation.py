"""Whom a cell copies, under either timing.

`live` is fixed when compiling: scores come from the round as it stands, or from `board.scores`.
"""

from typing import Any

import numpy as np

from bms_mesa.arrays import signed
from bms_mesa.fast.general.payoffs import degree, neighbor, payoff_in, role, score
from bms_mesa.fast.general.world import COOPERATORS, FERMI, PAIRS, TIED, World
from bms_mesa.fast.lanes import opaque
from bms_mesa.machine.compiler import piece
from bms_mesa.machine.loops import few
from bms_mesa.machine.streams import pick
from bms_mesa.rules import adoption
from bms_mesa.splitmix import DIGITS

fermi = piece(adoption.fermi)
proportional = piece(adoption.proportional)
games_compared = piece(adoption.games_compared)
happens = piece(adoption.happens)


@piece
def score_of(world: World, cell: int, live: bool) -> float:
    return score(world, cell) if live else world.board.scores[cell]


@piece
def any_neighbor(world: World, cell: int, draw: int) -> Any:
    """Or the cell itself, if it has none."""
    web = world.web
    if web.even:  # spares a read from a far place
        return signed(web.around[web.even * cell + pick(draw, web.even)])
    q = degree(web, cell)
    return neighbor(web, cell, pick(draw, q)) if q else signed(cell)


@piece
def adopts(world: World, cell: int, other: int, draw: int, live: bool) -> bool:
    """Fermi or proportional imitation. One branch turns away most of those that do not."""
    (web, game, rule, board, _), byte = world, draw >> DIGITS - 8
    gain = score_of(world, other, live) - score_of(world, cell, live)
    differ = board.strategies[other] != board.strategies[cell]
    if not opaque(signed(differ & (gain >= rule.bounds[2 * byte]))):  # or LLVM makes it two
        return False
    if gain > rule.bounds[2 * byte + 1]:
        return True
    if rule.imitation == FERMI:
        return happens(draw, fermi(gain, rule.temperature))
    own, theirs = degree(web, cell), degree(web, other)
    games = games_compared(own, theirs, game.own_game, rule.games_of_both, game.average)
    return happens(draw, proportional(gain, games, rule.spread))


@piece
def holders(world: World, of_role: int) -> Any:
    if world.game.kind == PAIRS:
        return world.board.counts[of_role]
    cooperators = world.board.sums[COOPERATORS]
    return cooperators if of_role else world.web.cells - cooperators


@piece
def top_of_all(world: World) -> tuple[float, Any, Any]:
    """Where everyone neighbors everyone: the best payoff, how many have it, and the first."""
    top, tied, first, earliest = -np.inf, 0, 0, world.board.earliest
    for each in range(world.game.strategies if world.game.kind == PAIRS else 2):
        payoff = payoff_in(world, each)
        if holders(world, each) and payoff >= top:
            while role(world, earliest[each]) != each:
                earliest[each] += 1
            if payoff > top:
                top, tied, first = payoff, 0, earliest[each]
            tied, first = tied + holders(world, each), min(first, earliest[each])
    return top, tied, first


@piece
def best_neighbor(world: World, cell: int, draw: int, live: bool) -> Any:
    """The best scorer, which on a tie is the cell itself."""
    web, rule, best = world.web, world.rule, signed(cell)
    own = top = score_of(world, cell, live)
    if web.complete and not live:  # `rank_all` has listed the best
        first = web.by_degree[pick(draw, world.board.sums[TIED]) if rule.random_tie else 0]
        return signed(first) if world.board.scores[first] > own else best
    if web.complete and not rule.memory:
        top, _, first = top_of_all(world)
        best = first if top > own else best
    else:
        for k in few(0, degree(web, cell)):
            other = neighbor(web, cell, k)
            rival = score_of(world, other, live)
            best, top = other if rival > top else best, max(top, rival)
    if rule.random_tie and top > own:
        left = 0
        for k in few(0, degree(web, cell)):
            left += score_of(world, neighbor(web, cell, k), live) == top
        left, k = pick(draw, left), 0
        while left >= 0:
            best = neighbor(web, cell, k)
            left, k = left - (score_of(world, best, live) == top), k + 1
    return best


@piece
def rank_all(world: World) -> None:
    """Where everyone neighbors everyone, list the best scorers in `by_degree`, which is free."""
    scores, top, tied = world.board.scores, -np.inf, 0
    for cell in range(world.web.cells):
        top = max(top, scores[cell])
    for cell in range(world.web.cells):
        world.web.by_degree[tied] = cell
        tied += scores[cell] == top
    world.board.sums[TIED] = tied
