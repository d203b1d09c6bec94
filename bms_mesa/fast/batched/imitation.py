"""The word that a cell's strategy becomes, under Fermi or proportional imitation."""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.vectors import Vector, splat
from bms_mesa.fast.adoption import fermi, happens
from bms_mesa.fast.batched.tables import GUIDE_DIGITS
from bms_mesa.fast.batched.words import (
    Batch,
    count_around,
    count_others,
    look_up,
    other_than,
    slots,
)
from bms_mesa.fast.circuits import Bits, add_three
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.splitmix import DIGITS


@inline
def row_for(batch: Batch, cell: int, other: int, draw: int) -> int:
    tables, cells = batch.tables, batch.cells
    pair = cells.class_of[cell] * cells.classes + cells.class_of[other] if cells.classes > 1 else 0
    row = signed(tables.guide[(pair << GUIDE_DIGITS) + (draw >> DIGITS - GUIDE_DIGITS)])
    while draw >= tables.bounds[row]:
        row += 1
    return row


@inline
def _plus(total: Bits, count: Bits, carry: Vector) -> Bits:
    """A sum of five bits, plus a count of four bits, plus one bit."""
    ones, carry = add_three(total[0], count[0], carry)
    twos, carry = add_three(total[1], count[1], carry)
    fours, carry = add_three(total[2], count[2], carry)
    eights, carry = add_three(total[3], count[3], carry)
    return ones, twos, fours, eights, total[4] ^ carry


@inline
def _group_difference(batch: Batch, cell: int, other: int) -> Bits:
    """The contributors to the other's groups less those to one's own, plus 15.

    The two groups that both are in for sure cancel. One's own are summed first, from 16, and the
    sum's complement is 31 less that.
    """
    words, zero = batch.cells.compared, splat(0)
    total = zero, zero, zero, zero, ~zero
    for slot in short_range(0, slots(batch) - 1):
        head = other_than(batch, cell, slot, other)
        total = _plus(total, count_around(batch, words, head), splat(words[head]))
    total = ~total[0], ~total[1], ~total[2], ~total[3], ~total[4]
    for slot in short_range(0, slots(batch) - 1):
        head = other_than(batch, other, slot, cell)
        total = _plus(total, count_around(batch, words, head), splat(words[head]))
    return total


@inline
def _contributors(batch: Batch, head: int, setting: int) -> int:
    adjacency, words = batch.world.adjacency, batch.cells.compared
    count = words[head] >> setting & 1
    for k in short_range(0, degree(adjacency, head)):
        count += words[neighbor(adjacency, head, k)] >> setting & 1
    return count


@inline
def _group_payoff(batch: Batch, cell: int, setting: int) -> float:
    adjacency, contributors = batch.world.adjacency, _contributors(batch, cell, setting)
    q = degree(adjacency, cell)
    for k in short_range(0, q):
        contributors += _contributors(batch, neighbor(adjacency, cell, k), setting)
    row = 2 * setting + (batch.cells.compared[cell] >> setting & 1)
    return batch.tables.group_payoffs[row * ((q + 1) ** 2 + 1) + contributors]


@subroutine
def _one_by_one(batch: Batch, cell: int, other: int, draw: int) -> int:
    """For a draw within rounding of a threshold, about one in 10¹¹."""
    copying = 0
    for setting in short_range(0, batch.cells.settings):
        gain = _group_payoff(batch, other, setting) - _group_payoff(batch, cell, setting)
        copying |= happens(draw, fermi(gain, batch.tables.temperatures[setting])) << setting
    return copying


@inline
def after_comparing(batch: Batch, cell: int, other: int, row: int, draw: int) -> int:
    tables, cells, zero = batch.tables, batch.cells, splat(0)
    own = splat(cells.compared[cell])
    theirs = zero if tables.matched else splat(cells.compared[other])
    if tables.in_groups:
        low, high = _group_difference(batch, cell, other), (own, theirs, zero, zero)
    else:
        mine, yours = count_others(batch, cell, other), count_others(batch, other, cell)
        low = mine[0], mine[1], yours[0], yours[1], own
        high = (mine[2], yours[2], theirs, zero) if tables.wide else (theirs, zero, zero, zero)
    copying = look_up(tables.rows, row << tables.bits, low, high, tables.bits)
    if tables.in_groups and tables.doubtful[row]:
        copying = _one_by_one(batch, cell, other, draw)
    return cells.second[cell] ^ (cells.second[cell] ^ cells.second[other]) & copying
