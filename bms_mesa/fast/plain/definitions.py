"""Imitation by the rule's own function, whether it is built in or the user's."""

from bms_mesa.arrays import Floats
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.plain import hooks
from bms_mesa.fast.plain.play import draw_block
from bms_mesa.fast.plain.world import World
from bms_mesa.fast.turn_draws import BLOCK
from bms_mesa.runs.randomness import Purpose


@inline
def _copy_link_state(world: World, cell: int, source: Floats, target: Floats) -> None:
    adjacency, width = world.adjacency, world.link_state.width
    for at in short_range(adjacency.first[cell] * width, adjacency.stop[cell] * width):
        target[at] = source[at]


@inline
def ask_rule(world: World, cell: int, start: int, at: int, live: bool) -> int:
    """With the draws at this place of the block."""
    clock = world.clock
    clock.live, clock.turn, clock.drawn = live, start + at, 0
    clock.first_draw, clock.second_draw = world.block.role_model[at], world.block.adoption[at]
    cells = world.cells
    for place in range(cell * cells.state_width, (cell + 1) * cells.state_width):
        cells.next_state[place] = cells.state[place]
    if world.link_state.width:
        _copy_link_state(world, cell, world.link_state.values, world.link_state.next_values)
    return hooks.call_rule(world, cell)


@inline
def publish_state(world: World, start: int, stop: int) -> None:
    """Let others see what the rules of these cells have written."""
    cells = world.cells
    for at in range(start * cells.state_width, stop * cells.state_width):
        cells.state[at] = cells.next_state[at]
    if world.link_state.width:
        for cell in short_range(start, stop):
            _copy_link_state(world, cell, world.link_state.next_values, world.link_state.values)


@inline
def choose_for(world: World, cell: int, start: int, at: int) -> int:
    new = ask_rule(world, cell, start, at, True)
    publish_state(world, cell, cell + 1)
    return new


@inline
def choose_turn(world: World, start: int, at: int) -> tuple[int, int]:
    cell = world.block.cells[at]
    return cell, choose_for(world, cell, start, at)


@subroutine
def choose_all(world: World) -> None:
    block, cells = world.block, world.adjacency.cells
    for start in range(0, cells, BLOCK):
        count = min(BLOCK, cells - start)
        draw_block(world, block.role_model, Purpose.ROLE_MODEL, start, count)
        draw_block(world, block.adoption, Purpose.ADOPTION, start, count)
        for at in short_range(0, count):
            world.cells.next_strategies[start + at] = ask_rule(world, start + at, start, at, False)
    publish_state(world, 0, cells)
