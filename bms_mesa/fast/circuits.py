"""Arithmetic on a bit of many cells at once. A number is a tuple of vectors, lowest bit first."""

from typing import Any

from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.vectors import Vector, gate, popcount, select, splat

Bits = Any


@gate
def _carry(a: Vector, b: Vector, c: Vector) -> Vector:
    return (a & b) | ((a ^ b) & c)


@inline
def add_three(a: Vector, b: Vector, c: Vector) -> Bits:
    return a ^ b ^ c, _carry(a, b, c)


@inline
def count_four(a: Vector, b: Vector, c: Vector, d: Vector) -> Bits:
    ones, twos = add_three(a, b, c)
    return ones ^ d, twos ^ (ones & d), twos & ones & d, splat(0)


@inline
def count_eight(a: Vector, b: Vector, c: Vector, d: Vector, more: Bits) -> Bits:
    ones_a, twos_a = add_three(a, b, c)
    ones_b, twos_b = add_three(d, more[0], more[1])
    ones_c, twos_c = add_three(ones_a, ones_b, more[2])
    twos, fours = add_three(twos_a, twos_b, twos_c)
    carry = ones_c & more[3]
    return ones_c ^ more[3], twos ^ carry, fours ^ (twos & carry), fours & twos & carry


@gate
def _greater_so_far(a: Vector, b: Vector, lower_bits: Vector) -> Vector:
    return lower_bits ^ ((a ^ b) & (a ^ lower_bits))


@inline
def greater(a: Bits, b: Bits) -> Vector:
    """Where the 4-bit number a exceeds b."""
    result = _greater_so_far(a[1], b[1], a[0] & ~b[0])
    return _greater_so_far(a[3], b[3], _greater_so_far(a[2], b[2], result))


@inline
def equal(a: Bits, b: Bits) -> Vector:
    return ~((a[0] ^ b[0]) | (a[1] ^ b[1]) | (a[2] ^ b[2]) | (a[3] ^ b[3]))


@inline
def constant(number: int) -> Bits:
    """The same 4-bit number in every cell."""
    return (
        splat(-(number & 1)),
        splat(-(number >> 1 & 1)),
        splat(-(number >> 2 & 1)),
        splat(-(number >> 3 & 1)),
    )


@inline
def look_up(table: Bits, high: Vector, low: Vector) -> Vector:
    """Entry 2·high + low of a table of four."""
    return select(high, select(low, table[3], table[2]), select(low, table[1], table[0]))


@inline
def select_four(mask: Vector, a: Bits, b: Bits) -> Bits:
    return (
        select(mask, a[0], b[0]),
        select(mask, a[1], b[1]),
        select(mask, a[2], b[2]),
        select(mask, a[3], b[3]),
    )


@inline
def higher(a: Bits, b: Bits, tie: Vector, fine: bool) -> tuple[Vector, Bits]:
    """Where the 5-bit number b beats a, as it does on a `tie`, and the higher of the two.

    The lowest bits are looked at only if `fine`.
    """
    if fine:
        tie = _greater_so_far(b[0], a[0], tie)
    wins = _greater_so_far(b[2], a[2], _greater_so_far(b[1], a[1], tie))
    wins = _greater_so_far(b[4], a[4], _greater_so_far(b[3], a[3], wins))
    return wins, (*select_four(wins, b, a), a[4] | b[4])


@gate
def _neither(among: Vector, a: Vector, b: Vector) -> Vector:
    return among & ~a & ~b


@gate
def _first_only(among: Vector, a: Vector, b: Vector) -> Vector:
    return among & a & ~b


@gate
def _both(among: Vector, a: Vector, b: Vector) -> Vector:
    return among & a & b


@inline
def _split(among: Vector, high: Vector, low: Vector) -> Bits:
    """The cells `among` whose two bits make 0, 1, 2 and 3."""
    zero, three = _neither(among, high, low), _both(among, high, low)
    return zero, _first_only(among, low, high), _first_only(among, high, low), three


@inline
def _tally_four(sums: Bits, among: Vector, code: Bits) -> Bits:
    a, b, c, d = _split(among, code[1], code[0])
    return (
        sums[0] + popcount(a),
        sums[1] + popcount(b),
        sums[2] + popcount(c),
        sums[3] + popcount(d),
    )


@inline
def no_tally() -> Bits:
    zeros = constant(0)
    return zeros, zeros, zeros, zeros


@inline
def tally(sums: Bits, inside: Vector, code: Bits) -> Bits:
    """Add the cells `inside` to 4×4 counts by their 4-bit code, lane by lane."""
    a, b, c, d = _split(inside, code[3], code[2])
    return (
        _tally_four(sums[0], a, code),
        _tally_four(sums[1], b, code),
        _tally_four(sums[2], c, code),
        _tally_four(sums[3], d, code),
    )
