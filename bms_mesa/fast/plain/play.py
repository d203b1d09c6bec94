"""The stages play and mutate, and their draws."""

from bms_mesa.arrays import Ints, Key, signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.splitmix import pick, splitmix, whole
from bms_mesa.fast.draws import purpose_key
from bms_mesa.fast.plain.adjacency import degree
from bms_mesa.fast.plain.payoffs import answering_bit, entry_of
from bms_mesa.fast.plain.tallies import tally
from bms_mesa.fast.plain.world import World
from bms_mesa.fast.turn_draws import fill
from bms_mesa.runs.randomness import LEADING, OUTPUTS_PER_PLACE, TILES, Purpose
from bms_mesa.scoring.majority import FORCED
from bms_mesa.splitmix import CERTAIN, DIGITS


@inline
def set_clock(world: World, run_key: Key, step: int) -> None:
    world.clock.step, world.clock.key = step, splitmix(run_key, step)


@subroutine
def draw_block(world: World, draws: Ints, purpose: Purpose, start: int, count: int) -> None:
    fill(draws, purpose_key(world.clock.key, purpose), start, count)


@inline
def _counts_as_cooperating(world: World, cell: int, draw: int) -> bool:
    """With probability n/q."""
    if world.payoffs.is_tallied:
        cooperators = tally(world, cell, 1)
        return cooperators > pick(draw, tally(world, cell, 0) + cooperators)
    cooperators = signed(world.payoffs.cooperators[world.cells.situations[entry_of(world, cell)]])
    return cooperators > pick(draw, degree(world.adjacency, cell))


@inline
def reply(world: World, cell: int, noise_draw: int, neighborhood_draw: int) -> int:
    """The cell's next action."""
    bit = answering_bit(world, cell)
    if world.dynamics.stochastic:
        bit = (bit & 2) + signed(_counts_as_cooperating(world, cell, neighborhood_draw))
    errs = signed(world.dynamics.noisy and noise_draw < world.dynamics.noise)
    return 0 if bit == FORCED else (world.cells.strategies[cell] >> bit ^ errs) & 1


@inline
def mutant(world: World, turn: int) -> int:
    draw = whole(purpose_key(world.clock.key, Purpose.MUTANT), turn)
    return signed(world.dynamics.mutants[pick(draw, world.dynamics.mutant_count)])


@subroutine
def _draw_sliced(world: World) -> None:
    """Into `next_strategies`, which is free: whether a cell errs, and above that three digits."""
    size, noise = world.adjacency.side, world.dynamics.noise
    side = (size + TILES - 1) // TILES
    noise_key = purpose_key(world.clock.key, Purpose.NOISE)
    digits_key = purpose_key(world.clock.key, Purpose.NEIGHBORHOOD)
    for place in range(side * side):
        first = place * OUTPUTS_PER_PLACE
        below = -1 if noise == CERTAIN else 0  # a bit for each tile
        level, digit = -1, 0
        while level and digit < DIGITS:
            drawn = signed(splitmix(noise_key, first + digit))
            limit = -(noise >> DIGITS - 1 - digit & 1)
            below |= level & limit & ~drawn
            level &= ~(drawn ^ limit)
            digit += 1
        fours, twos = signed(splitmix(digits_key, first)), signed(splitmix(digits_key, first + 1))
        ones = signed(splitmix(digits_key, first + 2))
        for tile in range(TILES * TILES):
            row, column = (tile >> 3) * side + place // side, (tile & 7) * side + place % side
            leading = (fours >> tile & 1) << 2 | (twos >> tile & 1) << 1 | ones >> tile & 1
            if row < size and column < size:
                world.cells.next_strategies[row * size + column] = leading << 1 | below >> tile & 1


@inline
def draw_round(world: World, start: int, count: int) -> None:
    """The draws with which a block of cells plays a round. A lattice's are sliced."""
    block, dynamics = world.block, world.dynamics
    if not (dynamics.noisy or dynamics.stochastic):
        return
    if not world.adjacency.side:
        if dynamics.noisy:
            draw_block(world, block.noise, Purpose.NOISE, start, count)
        if dynamics.stochastic:
            draw_block(world, block.neighborhood, Purpose.NEIGHBORHOOD, start, count)
        return
    if start == 0:
        _draw_sliced(world)
    if dynamics.stochastic:
        draw_block(world, block.neighborhood, Purpose.NEIGHBORHOOD_REST, start, count)
    for at in range(count):
        drawn = signed(world.cells.next_strategies[start + at])
        block.noise[at] = 0 if drawn & 1 else CERTAIN
        block.neighborhood[at] = drawn >> 1 << DIGITS - LEADING | block.neighborhood[at] >> LEADING
