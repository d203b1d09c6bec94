"""A step of all lanes, under either timing, with the draws of the plain path."""

from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import prefetch
from bms_mesa.compiling.linking import hook
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.rows import ROW
from bms_mesa.compiling.splitmix import pick
from bms_mesa.fast.lanes.cells import (
    Choice,
    Lanes,
    choice_of,
    count_around,
    everywhere,
    row_of,
    set_actions,
    set_choice,
    with_kind,
)
from bms_mesa.fast.plain.adjacency import degree
from bms_mesa.fast.plain.play import draw_round, mutant
from bms_mesa.fast.plain.turns import draw_for_imitation, draw_turns
from bms_mesa.fast.turn_draws import BLOCK
from bms_mesa.scoring.majority import FORCED

_AHEAD = 6  # turns


@hook
def choose(lanes: Lanes, cell: int, at: int) -> Choice:
    """One of the rules in `imitation`."""
    raise NotImplementedError


@hook
def answer(lanes: Lanes, cell: int, at: int) -> int:
    """The lanes in which the cell plays C next."""
    raise NotImplementedError


@inline
def unconditionally(lanes: Lanes, cell: int, at: int) -> int:
    return lanes.low[cell]


@inline
def by_its_strategy(lanes: Lanes, cell: int, at: int) -> int:
    """The paper's Eq. 1."""
    world, dynamics, own = lanes.world, lanes.world.dynamics, lanes.actions[cell]
    n, q, forced = count_around(lanes, cell, 1), degree(world.adjacency, cell), 0
    friendly = n > (pick(world.block.neighborhood[at], q) if dynamics.stochastic else q // 2)
    if dynamics.even_split and not dynamics.stochastic and q > 0 and q % 2 == 0:
        if dynamics.even_split == FORCED:
            forced = n == q // 2
        else:
            friendly |= n == q // 2
    seen, cooperating = (~own & ~friendly, ~own & friendly, own & ~friendly, own & friendly), 0
    for kind in range(lanes.kinds):
        holders = with_kind(choice_of(lanes, cell), kind)
        for bit in range(4):
            cooperating |= holders & seen[bit] if lanes.codes[kind] >> bit & 1 else 0
    errs = dynamics.noisy and world.block.noise[at] < dynamics.noise
    return (~cooperating if errs else cooperating) & ~forced


@inline
def _next_choice(lanes: Lanes, cell: int, start: int, at: int) -> Choice:
    world = lanes.world
    if world.dynamics.mutates and world.block.mutation[at] < world.dynamics.mutation:
        code, kind = mutant(world, start + at), 0
        while lanes.codes[kind] != code:
            kind += 1
        return everywhere(kind)
    return choose(lanes, cell, at)


@inline
def _fetch(lanes: Lanes, cell: int) -> None:
    for line in range(2 * (lanes.roles - 1)):
        prefetch(lanes.counts, row_of(lanes, cell, 1) * ROW + line * ROW // 2)


@inline
def _fetch_ahead(lanes: Lanes, at: int) -> None:
    if lanes.keeps_counts and lanes.world.imitation.compares_one_neighbor:
        _fetch(lanes, lanes.world.block.cells[at + _AHEAD & BLOCK - 1])
        _fetch(lanes, lanes.world.block.others[at + _AHEAD & BLOCK - 1])


@subroutine
def take_turns(lanes: Lanes) -> None:
    world, cells = lanes.world, lanes.world.adjacency.cells
    for start in range(0, cells, BLOCK):
        count = min(BLOCK, cells - start)
        draw_turns(world, start, count)
        for at in short_range(0, count):
            _fetch_ahead(lanes, at)
            cell = world.block.cells[at]
            set_choice(lanes, cell, _next_choice(lanes, cell, start, at))
            if world.payoffs.has_actions:
                set_actions(lanes, cell, answer(lanes, cell, at))


@subroutine
def _play_all(lanes: Lanes) -> None:
    cells = lanes.world.adjacency.cells
    for start in range(0, cells, BLOCK):
        count = min(BLOCK, cells - start)
        draw_round(lanes.world, start, count)
        for at in short_range(0, count):
            lanes.next_actions[start + at] = answer(lanes, start + at, at)
    for cell in short_range(0, cells):
        set_actions(lanes, cell, lanes.next_actions[cell])


@subroutine
def take_round(lanes: Lanes) -> None:
    world, cells = lanes.world, lanes.world.adjacency.cells
    if world.payoffs.has_actions and not world.dynamics.previous:
        _play_all(lanes)
    for start in range(0, cells, BLOCK):
        count = min(BLOCK, cells - start)
        draw_for_imitation(world, start, count)
        for at in short_range(0, count):
            _fetch_ahead(lanes, at)
            cell = start + at
            lanes.next_low[cell], lanes.next_high[cell] = _next_choice(lanes, cell, start, at)
    if world.payoffs.has_actions and world.dynamics.previous:
        _play_all(lanes)
    for cell in short_range(0, cells):
        set_choice(lanes, cell, (lanes.next_low[cell], lanes.next_high[cell]))
