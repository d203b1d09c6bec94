"""An asynchronous step of a duel."""

from typing import NamedTuple

from bms_mesa.arrays import Bytes, Ints, Key, signed
from bms_mesa.fast.draws import stream
from bms_mesa.fast.duel.tables import Moves, Torus
from bms_mesa.fast.lanes import WIDTH, Lanes, lane_numbers, load, splat, store
from bms_mesa.fast.special_cases import special_case
from bms_mesa.fast.turn_draws import NEXT_VECTOR, Picker, first_states, modulo, times
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.machine.streams import scramble
from bms_mesa.rules.randomness import Purpose
from bms_mesa.splitmix import CERTAIN, DIGITS

_has_four, _as_four = special_case(q=4)
_RING = 32
_OTHER, _DRAW, _SPARE = _RING, 2 * _RING, 3 * _RING  # where they begin in `draws`, after the cells
SCRATCH = 4 * _RING


class Field(NamedTuple):
    cells: Bytes
    tally: Ints
    draws: Ints  # scratch


class Duel(NamedTuple):
    torus: Torus
    moves: Moves
    field: Field
    picker: Picker


@piece
def _wrapped(place: Lanes, length: int) -> Lanes:
    """What brings a place that is at most one length outside 0 … length − 1 back in."""
    return (0 - (place >> 63) & length) - (0 - (length - 1 - place >> 63) & length)


@piece
def _neighbor(duel: Duel, cell: Lanes, direction: Lanes) -> Lanes:
    torus = duel.torus
    row = times(cell, torus.inverse) >> torus.shift
    column = cell - times(row, torus.size)
    if torus.q == 3:
        direction += 3 * (row + column & 1)
    down, right = torus.downs >> 2 * direction & 3, (torus.rights >> 2 * direction & 3) - 1
    other = (
        cell + times(down, torus.size) - torus.size + right + _wrapped(column + right, torus.size)
    )
    return other + _wrapped(other, duel.picker.cells)


@piece
def _turn(duel: Duel, slot: int, tally: Lanes) -> Lanes:
    torus, moves, (cells, _, draws), _ = duel
    cell, draw = draws[slot], draws[_DRAW + slot]
    own = signed(cells[cell])
    pair = own * moves.states + cells[draws[_OTHER + slot]]
    if draw >= moves.attention[pair]:  # as in most turns
        return tally
    move = 2 * own + (draw < moves.adoption[pair])
    cells[cell] = moves.after[move]
    change = 2 * ((moves.after[move] & 1) - (own & 1))
    if moves.on_rim[own]:
        for at in few(0, (torus.q + WIDTH - 1) // WIDTH):
            store(
                draws,
                _SPARE + WIDTH * at,
                _neighbor(duel, splat(cell), lane_numbers() + WIDTH * at),
            )
        for direction in few(0, torus.q):
            cells[draws[_SPARE + direction]] += change
    else:
        for offset in (-torus.size, -1, 1, torus.size):
            cells[cell + offset] += change
        for direction in few(4, torus.q):
            cells[cell + torus.offsets[direction]] += change
    return tally + load(moves.tallies, WIDTH * move)


@piece
def _four_turns(duel: Duel, slot: int, tally: Lanes) -> Lanes:
    """Written out, since the end of a loop among random branches is not predicted."""
    tally = _turn(duel, slot + 1, _turn(duel, slot, tally))
    return _turn(duel, slot + 3, _turn(duel, slot + 2, tally))


@piece
def _turns(duel: Duel, run_key: Key, step: int) -> None:
    """Vectors of draws go through three stages in a ring, ahead of the turns that use them.

    Their arithmetic then fills the time that the processor loses on each turn that changes a cell.
    """
    (torus, _, (_, tallies, draws), picker), tally = duel, load(duel.field.tally, 0)
    turn = first_states(stream(run_key, step, Purpose.TURN), 0)
    model = first_states(stream(run_key, step, Purpose.ROLE_MODEL), 0)
    adoption = first_states(stream(run_key, step, Purpose.ADOPTION), 0)
    for first in few(0, (picker.cells + WIDTH - 1) // WIDTH + 3):
        slot = WIDTH * first & _RING - 1
        store(draws, slot, scramble(turn))
        store(draws, _OTHER + slot, scramble(model))
        store(draws, _DRAW + slot, scramble(adoption) >> 64 - DIGITS)
        turn, model, adoption = turn + NEXT_VECTOR, model + NEXT_VECTOR, adoption + NEXT_VECTOR
        slot = slot - WIDTH & _RING - 1
        store(draws, slot, modulo(load(draws, slot), picker))
        slot = slot - WIDTH & _RING - 1
        direction = (load(draws, _OTHER + slot) >> 64 - DIGITS) * torus.q >> DIGITS
        store(draws, _OTHER + slot, _neighbor(duel, load(draws, slot), direction))
        slot, left = slot - WIDTH & _RING - 1, picker.cells - WIDTH * (first - 3)
        if first < 3:
            continue
        for beyond in few(left, WIDTH):
            draws[_DRAW + slot + beyond] = CERTAIN
        tally = _four_turns(duel, slot, tally)
        if WIDTH == 8:
            tally = _four_turns(duel, slot + 4, tally)
    store(tallies, 0, tally)


@stage
def take_turns(duel: Duel, run_key: Key, step: int) -> None:
    if _has_four(duel):
        _turns(_as_four(duel), run_key, step)
    else:
        _turns(duel, run_key, step)
