"""Copying the best. Where everyone neighbors everyone, the best are found once for all."""

import numpy as np

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick, whole
from bms_mesa.fast.draws import purpose_key
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.fast.plain.payoffs import payoff_at, score
from bms_mesa.fast.plain.tallies import role
from bms_mesa.fast.plain.world import World
from bms_mesa.runs.randomness import Purpose


@inline
def _holders(world: World, of_role: int) -> int:
    if not world.payoffs.has_actions:
        return world.census.counts[of_role]
    cooperators = world.census.cooperators
    return cooperators if of_role else world.adjacency.cells - cooperators


@inline
def _best_of_everyone(world: World) -> tuple[float, int]:
    """The best payoff, and the first cell that has it."""
    top, first, earliest = -np.inf, 0, world.census.earliest
    for each in short_range(0, 2 if world.payoffs.has_actions else world.payoffs.strategies):
        payoff = payoff_at(world, each)
        if _holders(world, each) and payoff >= top:
            while role(world, earliest[each]) != each:
                earliest[each] += 1
            first = earliest[each] if payoff > top else min(first, earliest[each])
            top = payoff
    return top, first


@inline
def _any_with(world: World, cell: int, top: float, draw: int, live: bool) -> int:
    """Among its neighbors that have this score."""
    adjacency, tied = world.role_models, 0
    for k in short_range(0, degree(adjacency, cell)):
        tied += signed(score(world, neighbor(adjacency, cell, k), live) == top)
    to_skip, k = pick(draw, tied), -1
    while to_skip >= 0:
        k += 1
        to_skip -= signed(score(world, neighbor(adjacency, cell, k), live) == top)
    return neighbor(adjacency, cell, k)


@inline
def best_around(world: World, cell: int, draw: int, live: bool) -> int:
    own = score(world, cell, live)
    by_role = not (world.dynamics.remembers or world.payoffs.is_own)
    if live and world.adjacency.complete and world.role_models.complete and by_role:
        top, best = _best_of_everyone(world)
        best = best if top > own else cell
    else:
        top, best = own, cell
        for k in short_range(0, degree(world.role_models, cell)):
            other = neighbor(world.role_models, cell, k)
            rival = score(world, other, live)
            best = other if rival > top else best
            top = max(top, rival)
    if world.imitation.random_tie and top > own:
        return _any_with(world, cell, top, draw, live)
    return best


@inline
def choose_for(world: World, cell: int, start: int, at: int) -> int:
    best = best_around(world, cell, world.block.role_model[at], True)
    return signed(world.cells.strategies[best])


@inline
def choose_turn(world: World, start: int, at: int) -> tuple[int, int]:
    cell = world.block.cells[at]
    return cell, choose_for(world, cell, start, at)


@inline
def _choose_among_everyone(world: World) -> None:
    cells, key = world.cells, purpose_key(world.clock.key, Purpose.ROLE_MODEL)
    best = world.role_models.by_degree  # which is free, since all degrees are the same
    top, tied = -np.inf, 0
    for cell in range(world.adjacency.cells):
        top = max(top, cells.scores[cell])
    for cell in range(world.adjacency.cells):
        best[tied] = cell
        tied += signed(cells.scores[cell] == top)
    for cell in short_range(0, world.adjacency.cells):
        other = signed(best[pick(whole(key, cell), tied) if world.imitation.random_tie else 0])
        cells.next_strategies[cell] = cells.strategies[other if top > cells.scores[cell] else cell]


@subroutine
def choose_all(world: World) -> None:
    if world.role_models.complete:
        _choose_among_everyone(world)
        return
    cells, key = world.cells, purpose_key(world.clock.key, Purpose.ROLE_MODEL)
    for place in range(world.adjacency.cells):
        cell = signed(world.role_models.by_degree[place])
        draw = whole(key, cell) if world.imitation.random_tie else 0
        cells.next_strategies[cell] = cells.strategies[best_around(world, cell, draw, False)]
