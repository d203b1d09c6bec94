"""A step under a user's schedule, and what it can ask for. `model/steering.py` is its twin."""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick, splitmix, whole
from bms_mesa.fast.draws import purpose_key
from bms_mesa.fast.plain import hooks
from bms_mesa.fast.plain.counts import set_strategy, switch_action
from bms_mesa.fast.plain.payoffs import keep_scores
from bms_mesa.fast.plain.play import mutant
from bms_mesa.fast.plain.turns import draw_decisions, play_turn
from bms_mesa.fast.plain.world import WITHOUT_TABLES, World
from bms_mesa.fast.turn_draws import BLOCK
from bms_mesa.runs.randomness import Purpose


@inline
def _to_single_turns(world: World) -> None:
    world.clock.key = purpose_key(world.progress.step_key, Purpose.SINGLE_TURNS)
    world.progress.block_start = -1


@inline
def _begin(world: World) -> None:
    progress = world.progress
    progress.step_key, progress.key = (
        world.clock.key,
        purpose_key(world.clock.key, Purpose.SCHEDULE),
    )
    progress.drawn = progress.turn_lists = progress.single_turns = progress.passes = 0
    _to_single_turns(world)


@subroutine
def take_start(world: World) -> None:
    _begin(world)
    hooks.call_starts(world, 0)


@subroutine
def take_scheduled_step(world: World) -> None:
    _begin(world)
    hooks.call_schedule(world, 0)
    if world.dynamics.remembers and not world.progress.passes:  # a pass does that itself
        keep_scores(world)


@inline
def draw(world: World) -> int:
    number = world.progress.drawn
    world.progress.drawn = number + 1
    return whole(world.progress.key, number)


@inline
def before_pass(world: World) -> None:
    """The first whole step that a schedule takes has the draws of a built-in timing."""
    progress, later = world.progress, purpose_key(world.progress.step_key, Purpose.LATER_PASSES)
    world.clock.key = splitmix(later, progress.passes) if progress.passes else progress.step_key
    progress.passes += 1


@inline
def after_pass(world: World) -> None:
    _to_single_turns(world)


@subroutine
def shuffle(world: World) -> None:
    """Fisher and Yates, from the inside out."""
    order = world.progress.order
    for cell in short_range(0, world.adjacency.cells):
        place = pick(draw(world), cell + 1)
        order[cell] = order[place]
        order[place] = cell


@inline
def _next_single_turn(world: World) -> tuple[int, int]:
    """Its block's first turn, and its place in the block."""
    progress = world.progress
    start, at = progress.single_turns & -BLOCK, progress.single_turns & BLOCK - 1
    progress.single_turns += 1
    if start != progress.block_start:
        progress.block_start = start
        draw_decisions(world, start, BLOCK)
    return start, at


@inline
def imitate(world: World, cell: int) -> None:
    start, at = _next_single_turn(world)
    new = hooks.choose_for(world, cell, start, at)
    if world.dynamics.mutates and world.block.mutation[at] < world.dynamics.mutation:
        new = mutant(world, start + at)
    if new != world.cells.strategies[cell]:
        set_strategy(world, cell, new)
    if world.payoffs.has_actions:
        play_turn(world, cell, at)


@inline
def write_strategy(world: World, cell: int, code: int) -> None:
    set_strategy(world, cell, code)
    if world.payoffs.has_actions:
        play_turn(world, cell, _next_single_turn(world)[1])


@inline
def swap(world: World, one: int, other: int) -> None:
    cells, width = world.cells, world.cells.state_width
    first, second = signed(cells.strategies[one]), signed(cells.strategies[other])
    if world.payoffs.kind == WITHOUT_TABLES and not cells.counts_around:  # then no count changes
        cells.strategies[one], cells.strategies[other] = second, first
    elif first != second:
        set_strategy(world, one, second)
        set_strategy(world, other, first)
    if world.payoffs.has_actions and cells.actions[one] != cells.actions[other]:
        switch_action(world, one)
        switch_action(world, other)
    if world.dynamics.remembers:
        cells.scores[one], cells.scores[other] = cells.scores[other], cells.scores[one]
    for place in range(width):
        here, there = one * width + place, other * width + place
        cells.state[here], cells.state[there] = cells.state[there], cells.state[here]
