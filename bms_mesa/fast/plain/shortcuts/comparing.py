"""Fermi and proportional imitation.

The neighbors are picked ahead, and one branch turns away most of the cells that do not copy.
"""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.adoption import fermi, happens
from bms_mesa.fast.plain.adjacency import any_neighbor, degree
from bms_mesa.fast.plain.payoffs import score
from bms_mesa.fast.plain.play import draw_block
from bms_mesa.fast.plain.world import World
from bms_mesa.fast.turn_draws import BLOCK
from bms_mesa.imitation.rules import proportional
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import DIGITS

games_compared = inline(proportional.games_compared)


@inline
def games_between(world: World, cell: int, other: int) -> int:
    own, theirs = degree(world.adjacency, cell), degree(world.adjacency, other)
    extra_game, average = world.payoffs.extra_game, world.payoffs.average
    return games_compared(own, theirs, extra_game, world.imitation.games_of_both, average)


@inline
def _adopts(world: World, cell: int, other: int, draw: int, live: bool) -> bool:
    imitation, bounds_at = world.imitation, 2 * (draw >> DIGITS - 8)
    differ = world.cells.strategies[other] != world.cells.strategies[cell]
    if world.payoffs.is_own and not differ:  # whose scores cost more than a branch
        return False
    gain = score(world, other, live) - score(world, cell, live)
    may_adopt = differ & (gain >= imitation.gain_bounds[bounds_at])
    if not opaque(signed(may_adopt)):  # or LLVM makes two branches of it
        return False
    if gain > imitation.gain_bounds[bounds_at + 1]:
        return True
    if imitation.is_fermi:
        return happens(draw, fermi(gain, imitation.temperature))
    return happens(draw, gain / (games_between(world, cell, other) * imitation.spread))


@inline
def choose_turn(world: World, start: int, at: int) -> tuple[int, int]:
    cell, other = world.block.cells[at], world.block.others[at]
    if _adopts(world, cell, other, world.block.adoption[at], True):
        return cell, signed(world.cells.strategies[other])
    return cell, signed(world.cells.strategies[cell])


@inline
def choose_for(world: World, cell: int, start: int, at: int) -> int:
    other = any_neighbor(world.role_models, cell, world.block.role_model[at])
    adopted = _adopts(world, cell, other, world.block.adoption[at], True)
    return signed(world.cells.strategies[other if adopted else cell])


@subroutine
def choose_all(world: World) -> None:
    block, cells = world.block, world.cells
    for start in range(0, world.adjacency.cells, BLOCK):
        count = min(BLOCK, world.adjacency.cells - start)
        draw_block(world, block.role_model, Purpose.ROLE_MODEL, start, count)
        draw_block(world, block.adoption, Purpose.ADOPTION, start, count)
        for at in short_range(0, count):
            cell = start + at
            other = any_neighbor(world.role_models, cell, block.role_model[at])
            adopted = _adopts(world, cell, other, block.adoption[at], False)
            cells.next_strategies[cell] = cells.strategies[other if adopted else cell]
