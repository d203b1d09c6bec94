"""An asynchronous step.

Most turns change nothing, and a branch on that would be mispredicted at each one that does. So 64
turns are first looked at without a branch, and only those that may change a cell are taken, in
order. Taking one makes the look at later turns near it stale, so these are taken too.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from bms_mesa.arrays import Bytes, Ints, Key, signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import keep_branch, opaque
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick_small, scramble
from bms_mesa.compiling.structs import Struct
from bms_mesa.compiling.vector_views import bytes_below, bytes_within, store_low_bytes
from bms_mesa.compiling.vectors import (
    WIDTH,
    Vector,
    aligned_zeros,
    lane_numbers,
    load,
    splat,
    store,
)
from bms_mesa.fast.draws import stream
from bms_mesa.fast.turn_draws import NEXT_VECTOR, Modulus, first_states, modulo, modulus_of
from bms_mesa.fast.two_strategies.tables import ROUGH, Moves
from bms_mesa.fast.two_strategies.torus import Torus, neighbor, place_of, spot_of
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import DIGITS

_GROUP = 64
_RING = 2 * _GROUP  # slots for turns, since drawing runs ahead of a group's end
_CELL, _OTHER, _DRAW, _AROUND = range(0, 4 * _RING, _RING)  # where they begin in `draws`
_ROW, _COLUMN, _ROUGH_DRAW, _ATTENTION = range(0, 4 * _RING, _RING)  # and in `rough`


class TorusGrid(Struct):
    torus: Torus
    moves: Moves
    modulus: Modulus
    cells: Bytes
    tally: Ints
    draws: Ints  # scratch: words for each slot
    rough: Bytes  # scratch: bytes for each slot


def grid_of(torus: Torus, moves: Moves, cells: Bytes, tally: Ints) -> TorusGrid:
    return TorusGrid(
        torus=torus,
        moves=moves,
        modulus=modulus_of(len(cells)),
        cells=cells,
        tally=tally,
        draws=aligned_zeros(4 * _RING).view(np.int64),
        rough=aligned_zeros(4 * _RING // 8).view(np.uint8),
    )


@inline
def _prepare(grid: TorusGrid, slot: int, cell: Vector, direction: Vector, draw: Vector) -> None:
    torus, draws, rough = grid.torus, grid.draws, grid.rough
    place = place_of(torus, cell)
    row, column = spot_of(torus, place)
    store(draws, _CELL + slot, cell)
    store(draws, _OTHER + slot, neighbor(torus, place, direction))
    store(draws, _DRAW + slot, draw)
    store_low_bytes(rough, _ROW + slot, row)
    store_low_bytes(rough, _COLUMN + slot, column)
    store_low_bytes(rough, _ROUGH_DRAW + slot, draw >> DIGITS - ROUGH)


@inline
def _pair(grid: TorusGrid, slot: int) -> int:
    moves, cells, draws = grid.moves, grid.cells, grid.draws
    return signed(cells[draws[_CELL + slot]]) * moves.states + cells[draws[_OTHER + slot]]


@inline
def _look(grid: TorusGrid, slot: int) -> None:
    for lane in range(WIDTH):  # being opaque keeps this from becoming slow gathers
        attention = grid.moves.attention[_pair(grid, slot + lane)]
        grid.rough[_ATTENTION + slot + lane] = opaque(signed(attention))


@inline
def _turn(grid: TorusGrid, slot: int, tally: Vector) -> Vector:
    torus, moves, cells, draws = grid.torus, grid.moves, grid.cells, grid.draws
    cell = draws[_CELL + slot]
    own = signed(cells[cell])
    move = 2 * own + (draws[_DRAW + slot] < moves.adoption[_pair(grid, slot)])
    cells[cell] = after = moves.after[move]
    change = 2 * ((after & 1) - (own & 1))
    if moves.on_rim[own]:
        place = place_of(torus, splat(cell))
        for at in short_range(0, (torus.q + WIDTH - 1) // WIDTH):
            store(draws, _AROUND + WIDTH * at, neighbor(torus, place, lane_numbers() + WIDTH * at))
        for direction in short_range(0, torus.q):
            cells[draws[_AROUND + direction]] += change
    else:
        for offset in (-torus.size, -1, 1, torus.size):
            cells[cell + offset] += change
        for direction in short_range(4, torus.q):
            cells[cell + torus.offsets[direction]] += change
    return tally + load(moves.tallies, WIDTH * move)


@inline
def _near(grid: TorusGrid, first: int, slot: int) -> int:
    """At least those turns of the group that read a byte which this one writes."""
    rough, reach = grid.rough, grid.torus.reach
    span = min(2 * reach, 255)
    rows = bytes_within(rough, _ROW + first, rough[_ROW + slot] - reach, span)
    return rows & bytes_within(rough, _COLUMN + first, rough[_COLUMN + slot] - reach, span)


@inline
def _take_group(grid: TorusGrid, first: int, count: int, tally: Vector) -> Vector:
    """Sets of turns are words, with the earliest in the lowest bit."""
    group = ~(-2 << count - 1)
    pending = group & bytes_below(grid.rough, _ROUGH_DRAW + first, _ATTENTION + first)
    while pending:
        slot, later = first + trailing_zeros(pending), group & (pending ^ -pending)
        stale = later & _near(grid, first, slot)
        tally, pending = _turn(grid, slot, tally), pending & later
        if stale:
            keep_branch()  # or each turn would wait for the one before
            pending |= stale
    return tally


@subroutine
def take_turns(grid: TorusGrid, run_key: Key, step: int) -> None:
    """A vector of turns is drawn over three rounds of the loop, and looked at in the fourth.

    No part of a round then waits for another.
    """
    modulus, tally = grid.modulus, load(grid.tally, 0)
    turn = first_states(stream(run_key, step, Purpose.TURN), 0)
    model = first_states(stream(run_key, step, Purpose.ROLE_MODEL), -WIDTH)
    adoption = first_states(stream(run_key, step, Purpose.ADOPTION), -WIDTH)
    word = cell = direction = draw = splat(0)
    for vector in short_range(-3, (modulus.cells + WIDTH - 1) // WIDTH):
        slot, end = WIDTH * vector & _RING - 1, WIDTH * (vector + 1)
        _prepare(grid, end & _RING - 1, cell, direction, draw)
        direction = pick_small(scramble(model) >> 64 - DIGITS, grid.torus.q)
        cell, draw = modulo(word, modulus), scramble(adoption) >> 64 - DIGITS
        word = scramble(turn)
        turn, model, adoption = turn + NEXT_VECTOR, model + NEXT_VECTOR, adoption + NEXT_VECTOR
        if vector >= 0:
            _look(grid, opaque(slot))
            if end & _GROUP - 1 == 0 or end >= modulus.cells:
                count = (min(end, modulus.cells) - 1 & _GROUP - 1) + 1
                tally = _take_group(grid, slot & _GROUP, count, tally)
    store(grid.tally, 0, tally)
