"""An asynchronous step: as many turns as there are cells."""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import prefetch
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.draws import purpose_key
from bms_mesa.fast.plain import hooks
from bms_mesa.fast.plain.adjacency import any_neighbor
from bms_mesa.fast.plain.counts import set_strategy, switch_action
from bms_mesa.fast.plain.payoffs import keep_scores
from bms_mesa.fast.plain.play import draw_block, mutant, reply
from bms_mesa.fast.plain.world import World
from bms_mesa.fast.turn_draws import BLOCK, fill_cells
from bms_mesa.games.strategies import ALLC, ALLD
from bms_mesa.runs.randomness import Purpose

_CACHED = 50_000  # cells; beyond this a turn's data is fetched ahead


@subroutine
def draw_decisions(world: World, start: int, count: int) -> None:
    """All that some turns draw, once their cells are known."""
    block, dynamics, imitation = world.block, world.dynamics, world.imitation
    if imitation.random_tie or not imitation.takes_best:
        draw_block(world, block.role_model, Purpose.ROLE_MODEL, start, count)
    if not imitation.takes_best:
        draw_block(world, block.adoption, Purpose.ADOPTION, start, count)
    if dynamics.mutates:
        draw_block(world, block.mutation, Purpose.MUTATION, start, count)
    if dynamics.noisy:
        draw_block(world, block.noise, Purpose.NOISE, start, count)
    if dynamics.stochastic:
        draw_block(world, block.neighborhood, Purpose.NEIGHBORHOOD, start, count)


@subroutine
def draw_turns(world: World, start: int, count: int) -> None:
    """Draws do not depend on what the turns before them did, and neither does a random neighbor."""
    block, imitation = world.block, world.imitation
    fill_cells(block.cells, world.modulus, purpose_key(world.clock.key, Purpose.TURN), start, count)
    draw_decisions(world, start, count)
    if imitation.compares_one_neighbor:
        for at in short_range(0, count):
            block.others[at] = any_neighbor(
                world.role_models, block.cells[at], block.role_model[at]
            )
    if world.adjacency.cells > _CACHED:
        for at in short_range(0, count):
            other = block.others[at] if imitation.compares_one_neighbor else block.cells[at]
            for cell in (block.cells[at], other):
                prefetch(world.cells.strategies, cell)
                prefetch(world.cells.situations, cell)


@subroutine
def draw_for_imitation(world: World, start: int, count: int) -> None:
    """Likewise for a round, in which each cell has its own draws."""
    block = world.block
    draw_block(world, block.role_model, Purpose.ROLE_MODEL, start, count)
    if world.dynamics.mutates:
        draw_block(world, block.mutation, Purpose.MUTATION, start, count)
    for at in range(count):
        block.cells[at] = start + at
    if world.imitation.compares_one_neighbor:
        draw_block(world, block.adoption, Purpose.ADOPTION, start, count)
        for at in short_range(0, count):
            block.others[at] = any_neighbor(world.role_models, start + at, block.role_model[at])


@inline
def _is_steady(world: World) -> bool:
    """Whether a cell that keeps its strategy has nothing more to do in its turn."""
    cells, counts = world.cells, world.census.counts
    if world.dynamics.mutates:
        return False
    if not world.payoffs.has_actions:
        return True
    if not world.dynamics.obedient or counts[ALLC] + counts[ALLD] < world.adjacency.cells:
        return False
    unlike = 0
    for cell in range(world.adjacency.cells):
        unlike |= cells.actions[cell] ^ cells.strategies[cell] & 1
    return unlike == 0


@inline
def play_turn(world: World, cell: int, at: int) -> None:
    action = reply(world, cell, world.block.noise[at], world.block.neighborhood[at])
    if action != world.cells.actions[cell]:
        switch_action(world, cell)


@subroutine
def take_turns(world: World) -> None:
    block, dynamics, cells = world.block, world.dynamics, world.adjacency.cells
    steady = _is_steady(world)
    for start in range(0, cells, BLOCK):
        count = min(BLOCK, cells - start)
        draw_turns(world, start, count)
        for at in short_range(0, count):
            cell, new = hooks.choose_turn(world, start, at)
            old = signed(world.cells.strategies[cell])
            if steady and new == old:
                continue
            if dynamics.mutates and block.mutation[at] < dynamics.mutation:
                new = mutant(world, start + at)
            if new != old:
                set_strategy(world, cell, new)
                if dynamics.watches and world.census.counts[dynamics.watched] in (0, cells):
                    world.census.decided_at = start + at + 1
                    return
            if world.payoffs.has_actions:
                steady &= (new == ALLC) | (new == ALLD)  # `or` would be a branch, taken at random
                play_turn(world, cell, at)
    if dynamics.remembers:
        keep_scores(world)
