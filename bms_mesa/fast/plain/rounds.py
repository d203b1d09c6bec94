"""A synchronous step."""

from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.plain import hooks
from bms_mesa.fast.plain.counts import count_strategies, recount
from bms_mesa.fast.plain.payoffs import keep_scores
from bms_mesa.fast.plain.play import draw_block, draw_round, mutant, reply
from bms_mesa.fast.plain.world import World
from bms_mesa.fast.turn_draws import BLOCK
from bms_mesa.runs.randomness import Purpose


@subroutine
def _play(world: World) -> None:
    """A cell reads only its own situation, which stays as it is until `recount`."""
    block, cells = world.block, world.adjacency.cells
    for start in range(0, cells, BLOCK):
        count = min(BLOCK, cells - start)
        draw_round(world, start, count)
        for at in short_range(0, count):
            cell = start + at
            world.cells.actions[cell] = reply(world, cell, block.noise[at], block.neighborhood[at])


@inline
def _mutate(world: World) -> None:
    draws, cells = world.block.mutation, world.adjacency.cells
    for start in range(0, cells, BLOCK):
        count = min(BLOCK, cells - start)
        draw_block(world, draws, Purpose.MUTATION, start, count)
        for at in short_range(0, count):
            if draws[at] < world.dynamics.mutation:
                world.cells.strategies[start + at] = mutant(world, start + at)


@subroutine
def take_round(world: World) -> None:
    if world.dynamics.previous:
        keep_scores(world)
    if world.payoffs.has_actions:
        _play(world)
        recount(world)
    if not world.dynamics.previous:
        keep_scores(world)
    hooks.choose_all(world)
    for cell in range(world.adjacency.cells):
        world.cells.strategies[cell] = world.cells.next_strategies[cell]
    if world.dynamics.mutates:
        _mutate(world)
    count_strategies(world)
    if not world.payoffs.has_actions:
        recount(world)
