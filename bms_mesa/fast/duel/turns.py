"""An asynchronous step of a duel.

Most turns change nothing, and a branch on that would be mispredicted at each one that does. So 64
turns are first looked at without a branch, and only those that may change a cell are taken, in
order. Taking one makes the look at later turns near it stale, so these are taken too.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from bms_mesa.arrays import Bytes, Ints, Key, signed
from bms_mesa.fast.draws import stream
from bms_mesa.fast.duel.tables import ROUGH, Moves
from bms_mesa.fast.duel.torus import Torus, neighbor, place_of, spot_of
from bms_mesa.fast.lanes import (
    WIDTH,
    Lanes,
    aligned_zeros,
    keep_branch,
    lane_numbers,
    load,
    opaque,
    splat,
    store,
)
from bms_mesa.fast.special_cases import special_case
from bms_mesa.fast.turn_draws import NEXT_VECTOR, Picker, first_states, modulo
from bms_mesa.fast.views import bytes_below, bytes_within, store_low_bytes
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.machine.streams import pick_of_few, scramble
from bms_mesa.rules.randomness import Purpose
from bms_mesa.splitmix import DIGITS

_has_four, _as_four = special_case(q=4)
_GROUP = 64
_RING = 2 * _GROUP  # slots for turns, since drawing runs ahead of a group's end
_CELL, _OTHER, _DRAW, _SPARE = range(0, 4 * _RING, _RING)  # where they begin in `draws`
_ROW, _COLUMN, _ROUGH_DRAW, _ATTENTION = range(0, 4 * _RING, _RING)  # and in `rough`


class Field(NamedTuple):
    cells: Bytes
    tally: Ints
    draws: Ints  # scratch: words for each slot
    rough: Bytes  # scratch: bytes for each slot


class Duel(NamedTuple):
    torus: Torus
    moves: Moves
    field: Field
    picker: Picker


def field_of(cells: Bytes, tally: Ints) -> Field:
    draws, rough = aligned_zeros(4 * _RING), aligned_zeros(4 * _RING // 8)
    return Field(cells, tally, draws.view(np.int64), rough.view(np.uint8))


@piece
def _prepare(duel: Duel, slot: int, cell: Lanes, direction: Lanes, draw: Lanes) -> None:
    torus, _, (_, _, draws, rough), _ = duel
    place = place_of(torus, cell)
    row, column = spot_of(torus, place)
    store(draws, _CELL + slot, cell)
    store(draws, _OTHER + slot, neighbor(torus, place, direction))
    store(draws, _DRAW + slot, draw)
    store_low_bytes(rough, _ROW + slot, row)
    store_low_bytes(rough, _COLUMN + slot, column)
    store_low_bytes(rough, _ROUGH_DRAW + slot, draw >> DIGITS - ROUGH)


@piece
def _pair(duel: Duel, slot: int) -> int:
    _, moves, (cells, _, draws, _), _ = duel
    return signed(cells[draws[_CELL + slot]]) * moves.states + cells[draws[_OTHER + slot]]


@piece
def _look(duel: Duel, slot: int) -> None:
    for lane in range(WIDTH):  # being opaque keeps this from becoming slow gathers
        attention = duel.moves.attention[_pair(duel, slot + lane)]
        duel.field.rough[_ATTENTION + slot + lane] = opaque(signed(attention))


@piece
def _turn(duel: Duel, slot: int, tally: Lanes) -> Lanes:
    torus, moves, (cells, _, draws, _), _ = duel
    cell = draws[_CELL + slot]
    own = signed(cells[cell])
    move = 2 * own + (draws[_DRAW + slot] < moves.adoption[_pair(duel, slot)])
    cells[cell] = after = moves.after[move]
    change = 2 * ((after & 1) - (own & 1))
    if moves.on_rim[own]:
        place = place_of(torus, splat(cell))
        for at in few(0, (torus.q + WIDTH - 1) // WIDTH):
            store(draws, _SPARE + WIDTH * at, neighbor(torus, place, lane_numbers() + WIDTH * at))
        for direction in few(0, torus.q):
            cells[draws[_SPARE + direction]] += change
    else:
        for offset in (-torus.size, -1, 1, torus.size):
            cells[cell + offset] += change
        for direction in few(4, torus.q):
            cells[cell + torus.offsets[direction]] += change
    return tally + load(moves.tallies, WIDTH * move)


@piece
def _near(duel: Duel, first: int, slot: int) -> int:
    """At least those turns of the group that read a byte which this one writes."""
    rough, reach = duel.field.rough, duel.torus.reach
    span = min(2 * reach, 255)
    rows = bytes_within(rough, _ROW + first, rough[_ROW + slot] - reach, span)
    return rows & bytes_within(rough, _COLUMN + first, rough[_COLUMN + slot] - reach, span)


@piece
def _take_group(duel: Duel, first: int, count: int, tally: Lanes) -> Lanes:
    """Sets of turns are words, with the earliest in the lowest bit."""
    group = ~(-2 << count - 1)
    pending = group & bytes_below(duel.field.rough, _ROUGH_DRAW + first, _ATTENTION + first)
    while pending:
        slot, later = first + trailing_zeros(pending), group & (pending ^ -pending)
        stale = later & _near(duel, first, slot)
        tally, pending = _turn(duel, slot, tally), pending & later
        if stale:
            keep_branch()  # or each turn would wait for the one before
            pending |= stale
    return tally


@piece
def _turns(duel: Duel, run_key: Key, step: int) -> None:
    """A vector of turns is drawn over three rounds of the loop, and looked at in the fourth.

    No part of a round then waits for another.
    """
    picker, tally = duel.picker, load(duel.field.tally, 0)
    turn = first_states(stream(run_key, step, Purpose.TURN), 0)
    model = first_states(stream(run_key, step, Purpose.ROLE_MODEL), -WIDTH)
    adoption = first_states(stream(run_key, step, Purpose.ADOPTION), -WIDTH)
    word = cell = direction = draw = splat(0)
    for vector in few(-3, (picker.cells + WIDTH - 1) // WIDTH):
        slot, end = WIDTH * vector & _RING - 1, WIDTH * (vector + 1)
        _prepare(duel, end & _RING - 1, cell, direction, draw)
        direction = pick_of_few(scramble(model) >> 64 - DIGITS, duel.torus.q)
        cell, draw = modulo(word, picker), scramble(adoption) >> 64 - DIGITS
        word = scramble(turn)
        turn, model, adoption = turn + NEXT_VECTOR, model + NEXT_VECTOR, adoption + NEXT_VECTOR
        if vector >= 0:
            _look(duel, opaque(slot))
            if end & _GROUP - 1 == 0 or end >= picker.cells:
                count = (min(end, picker.cells) - 1 & _GROUP - 1) + 1
                tally = _take_group(duel, slot & _GROUP, count, tally)
    store(duel.field.tally, 0, tally)


@stage
def take_turns(duel: Duel, run_key: Key, step: int) -> None:
    if _has_four(duel):
        _turns(_as_four(duel), run_key, step)
    else:
        _turns(duel, run_key, step)
