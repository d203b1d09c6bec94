"""A step of all settings, under either timing."""

from bms_mesa.arrays import Ints
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick
from bms_mesa.compiling.vectors import first_lane, select, splat
from bms_mesa.fast import circuits
from bms_mesa.fast.batched.imitation import after_comparing, row_for
from bms_mesa.fast.batched.words import Batch, count_around
from bms_mesa.fast.plain.adjacency import degree
from bms_mesa.fast.plain.play import draw_round, mutant
from bms_mesa.fast.plain.turns import draw_for_imitation, draw_turns
from bms_mesa.fast.turn_draws import BLOCK


@inline
def _reply(batch: Batch, roles: Ints, cell: int, at: int) -> int:
    """With the draws at this place of the block."""
    world, cells = batch.world, batch.cells
    q, n, own = degree(world.adjacency, cell), count_around(batch, roles, cell), splat(roles[cell])
    most = (
        pick(world.block.neighborhood[at], q) if world.dynamics.stochastic else cells.majorities[q]
    )
    mood = circuits.greater(n, circuits.constant(most))
    first = circuits.look_up(circuits.constant(cells.first_code), own, mood)
    second = circuits.look_up(circuits.constant(cells.second_code), own, mood)
    errors = -1 if world.block.noise[at] < world.dynamics.noise else 0
    action = select(splat(cells.second[cell]), second, first) ^ errors
    return first_lane(action & ~circuits.equal(n, circuits.constant(cells.forced[q])))


@inline
def _find_rows(batch: Batch, count: int) -> None:
    block = batch.world.block
    for at in short_range(0, count):
        batch.cells.rows[at] = row_for(batch, block.cells[at], block.others[at], block.adoption[at])


@inline
def _next_word(batch: Batch, start: int, at: int) -> int:
    world, block = batch.world, batch.world.block
    if world.dynamics.mutates and block.mutation[at] < world.dynamics.mutation:
        return -1 if mutant(world, start + at) == batch.cells.second_code else 0
    row = batch.cells.rows[at]
    return after_comparing(batch, block.cells[at], block.others[at], row, block.adoption[at])


@subroutine
def take_turns(batch: Batch) -> None:
    """If roles are strategies, the two are one array."""
    world, adjacency, cells = batch.world, batch.world.adjacency, batch.cells
    for start in range(0, adjacency.cells, BLOCK):
        count = min(BLOCK, adjacency.cells - start)
        draw_turns(world, start, count)
        _find_rows(batch, count)
        for at in short_range(0, count):
            cell = world.block.cells[at]
            cells.second[cell] = _next_word(batch, start, at)
            if not batch.tables.matched:
                cells.roles[cell] = _reply(batch, cells.roles, cell, at)


@inline
def _play(batch: Batch) -> None:
    world, cells = batch.world, batch.cells
    for cell in range(world.adjacency.cells):
        cells.before[cell], cells.roles[cell] = cells.roles[cell], cells.second[cell]
    if batch.tables.matched:
        return
    for start in range(0, world.adjacency.cells, BLOCK):
        count = min(BLOCK, world.adjacency.cells - start)
        draw_round(world, start, count)
        for at in short_range(0, count):
            cells.roles[start + at] = _reply(batch, cells.before, start + at, at)


@subroutine
def take_round(batch: Batch) -> None:
    world, cells = batch.world, batch.cells
    if world.payoffs.has_actions:
        _play(batch)
    for start in range(0, world.adjacency.cells, BLOCK):
        count = min(BLOCK, world.adjacency.cells - start)
        draw_for_imitation(world, start, count)
        _find_rows(batch, count)
        for at in short_range(0, count):
            cells.chosen[start + at] = _next_word(batch, start, at)
    for cell in range(world.adjacency.cells):
        cells.second[cell] = cells.chosen[cell]
