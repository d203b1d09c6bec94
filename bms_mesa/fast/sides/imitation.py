"""The word that a cell's strategy becomes, under each rule."""

from bms_mesa.arrays import Ints
from bms_mesa.fast import circuits
from bms_mesa.fast.circuits import Bits, add_three
from bms_mesa.fast.general.imitation import fermi, happens
from bms_mesa.fast.general.payoffs import degree, neighbor
from bms_mesa.fast.lanes import Lanes, splat
from bms_mesa.fast.sides.tables import GUIDE_DIGITS, RANK_BITS
from bms_mesa.fast.sides.words import Sides, count_around, count_others, look_up, other_than, slots
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.machine.streams import pick
from bms_mesa.splitmix import DIGITS


@piece
def row_for(sides: Sides, cell: int, other: int, draw: int) -> int:
    tables, cells = sides.tables, sides.cells
    pair = cells.class_of[cell] * cells.classes + cells.class_of[other] if cells.classes > 1 else 0
    row = tables.guide[(pair << GUIDE_DIGITS) + (draw >> DIGITS - GUIDE_DIGITS)] + 0
    while draw >= tables.bounds[row]:
        row += 1
    return row


@piece
def _plus(total: Bits, count: Bits, carry: Lanes, wide: bool) -> Bits:
    """A sum of seven bits, or of five unless `wide`, plus a count of four bits, plus one bit."""
    ones, carry = add_three(total[0], count[0], carry)
    twos, carry = add_three(total[1], count[1], carry)
    fours, carry = add_three(total[2], count[2], carry)
    eights, carry = add_three(total[3], count[3], carry)
    sixteens, carry = total[4] ^ carry, total[4] & carry
    highest = (total[5] ^ carry, total[6] ^ (total[5] & carry)) if wide else (total[5], total[6])
    return (ones, twos, fours, eights, sixteens) + highest  # noqa: RUF005


@piece
def _group_difference(sides: Sides, cell: int, other: int) -> Bits:
    """The contributors to the other's groups less those to one's own, plus 15, or 63 if wide.

    The two groups that both are in for sure cancel. One's own are summed first, and the sum's
    complement is 31 or 127 less that.
    """
    words, wide, zero = sides.cells.compared, sides.tables.wide, splat(0)
    total = zero, zero, zero, zero, zero if wide else ~zero, zero, ~zero if wide else zero
    for slot in few(0, slots(sides) - 1):
        head = other_than(sides, cell, slot, other)
        total = _plus(total, count_around(sides, words, head), splat(words[head]), wide)
    highest = (~total[5], ~total[6]) if wide else (zero, zero)
    total = (~total[0], ~total[1], ~total[2], ~total[3], ~total[4]) + highest  # noqa: RUF005
    for slot in few(0, slots(sides) - 1):
        head = other_than(sides, other, slot, cell)
        total = _plus(total, count_around(sides, words, head), splat(words[head]), wide)
    return total


@piece
def _group_payoff(sides: Sides, cell: int, setting: int) -> float:
    web, words, q, contributors = sides.web, sides.cells.compared, degree(sides.web, cell), 0
    for head in few(-1, q):
        for member in few(-1, q):
            group = cell if head < 0 else neighbor(web, cell, head)
            contributors += (
                words[group if member < 0 else neighbor(web, group, member)] >> setting & 1
            )
    row = 2 * setting + (words[cell] >> setting & 1)
    return sides.tables.group_payoffs[row * ((q + 1) ** 2 + 1) + contributors]


@stage
def _one_by_one(sides: Sides, cell: int, other: int, draw: int) -> int:
    """For a draw within rounding of a threshold, about one in 10¹¹."""
    copying = 0
    for setting in few(0, sides.cells.settings):
        gain = _group_payoff(sides, other, setting) - _group_payoff(sides, cell, setting)
        copying |= happens(draw, fermi(gain, sides.tables.temperatures[setting])) << setting
    return copying


@piece
def after_comparing(sides: Sides, cell: int, other: int, row: int, draw: int) -> int:
    """Fermi or proportional imitation."""
    tables, cells, zero = sides.tables, sides.cells, splat(0)
    own, theirs = (
        splat(cells.compared[cell]),
        zero if tables.matched else splat(cells.compared[other]),
    )
    if tables.in_groups:
        difference = _group_difference(sides, cell, other)
        low = difference[:5]
        high = (
            (own, difference[5], difference[6], theirs)
            if tables.wide
            else (own, theirs, zero, zero)
        )
    else:
        mine, yours = count_others(sides, cell, other), count_others(sides, other, cell)
        low = mine[0], mine[1], yours[0], yours[1], own
        high = (mine[2], yours[2], theirs, zero) if tables.wide else (theirs, zero, zero, zero)
    copying = look_up(tables.rows, row << tables.bits, low, high, tables.bits)
    if tables.in_groups and tables.doubtful[row]:
        copying = _one_by_one(sides, cell, other, draw)
    return cells.second[cell] ^ (cells.second[cell] ^ cells.second[other]) & copying


@piece
def rank(sides: Sides, cell: int) -> None:
    cells = sides.cells
    key = (*count_around(sides, cells.compared, cell), splat(cells.compared[cell]))
    for bit in few(0, RANK_BITS):
        at = 32 * (RANK_BITS * cells.class_of[cell] + bit)
        cells.ranks[8 * cell + bit] = look_up(sides.tables.rows, at, key, circuits.constant(0), 5)


@piece
def _compared(ranks: Ints, one: int, other: int) -> tuple[int, int]:
    """The settings in which the first rank is higher, and those in which the two are equal."""
    higher, differ = 0, 0
    for bit in range(RANK_BITS):
        difference = ranks[8 * one + bit] ^ ranks[8 * other + bit]
        higher, differ = higher ^ difference & (higher ^ ranks[8 * one + bit]), differ | difference
    return higher, ~differ


@piece
def after_ranking(sides: Sides, cell: int, draw: int) -> int:
    """The best scorer's strategy. The best rank so far is kept in the place after the cells."""
    (web, cells), ranks, top = (sides.web, sides.cells), sides.cells.ranks, sides.web.cells
    chosen, beaten = cells.second[cell], 0
    for bit in range(RANK_BITS):
        ranks[8 * top + bit] = ranks[8 * cell + bit]
    for k in few(0, degree(web, cell)):
        rival = neighbor(web, cell, k)
        wins, _ = _compared(ranks, rival, top)
        chosen, beaten = chosen ^ (chosen ^ cells.second[rival]) & wins, beaten | wins
        for bit in range(RANK_BITS):
            ranks[8 * top + bit] ^= (ranks[8 * top + bit] ^ ranks[8 * rival + bit]) & wins
    if sides.rule.random_tie:
        chosen ^= (chosen ^ _any_of_the_best(sides, cell, draw)) & beaten
    return chosen


@piece
def _any_of_the_best(sides: Sides, cell: int, draw: int) -> int:
    """`met[n]` has the settings with n of the best so far; `wanted[n]`, those that take one."""
    web, cells, q = sides.web, sides.cells, degree(sides.web, cell)
    words, met, wanted, chosen = cells.ranks, 8 * web.cells + 8, 8 * web.cells + 24, 0
    for second_pass in few(0, 2):
        for n in few(0, q + 1):
            words[met + n] = -(n == 0)
        for k in few(0, q):
            rival = neighbor(web, cell, k)
            _, tied = _compared(cells.ranks, rival, web.cells)
            for n in range(k, -1, -1):
                moving = words[met + n] & tied
                chosen |= moving & words[wanted + n] & cells.second[rival] & -second_pass
                words[met + n], words[met + n + 1] = (
                    words[met + n] ^ moving,
                    words[met + n + 1] | moving,
                )
        for n in few(0, q):
            words[wanted + n] = 0
        for n in few(1, q + 1):
            words[wanted + pick(draw, n)] |= words[met + n]
    return chosen
