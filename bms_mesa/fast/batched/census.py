"""Counting, in each setting, the words that have its bit set."""

from bms_mesa.arrays import Indices, Ints
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.structs import Struct
from bms_mesa.compiling.vectors import WIDTH, load, splat, store
from bms_mesa.fast import circuits
from bms_mesa.fast.bit_planes.rule import four_planes

_EACH_BYTE = 0x0101010101010101
STRETCH = 8 * WIDTH * 30  # words; a byte counts to 8 × 30 among them


class Lists(Struct):
    """Each link once; and each cell once for every neighbor that it has fewer than the most."""

    links: int
    one: Indices
    other: Indices
    lacks: int
    lacking: Indices
    stretch: Ints  # scratch
    sums: Ints  # scratch: eight vectors of bytes


@subroutine
def _add_stretch(lists: Lists, count: int, totals: Ints, at: int) -> None:
    """Eight vectors are added bit by bit, and then each bit of a byte gets a byte of its own."""
    for place in short_range(count, (count + 8 * WIDTH - 1) & -8 * WIDTH):
        lists.stretch[place] = 0
    for bit in range(8):
        store(lists.sums, WIDTH * bit, splat(0))
    for start in range(0, count, 8 * WIDTH):
        a, b, c, d = four_planes(lists.stretch, start, WIDTH)
        n = circuits.count_eight(a, b, c, d, four_planes(lists.stretch, start + 4 * WIDTH, WIDTH))
        for bit in range(8):
            low = (n[0] >> bit & _EACH_BYTE) | (n[1] >> bit & _EACH_BYTE) << 1
            high = (n[2] >> bit & _EACH_BYTE) << 2 | (n[3] >> bit & _EACH_BYTE) << 3
            store(lists.sums, WIDTH * bit, load(lists.sums, WIDTH * bit) + (low | high))
    for setting in range(64):
        for lane in range(WIDTH):
            totals[at + setting] += lists.sums[WIDTH * (setting & 7) + lane] >> (setting & 56) & 255


@inline
def count_cells(lists: Lists, words: Ints, cells: int, totals: Ints, at: int) -> None:
    for start in range(0, cells, STRETCH):
        count = min(STRETCH, cells - start)
        for place in range(count):
            lists.stretch[place] = words[start + place]
        _add_stretch(lists, count, totals, at)


@inline
def count_pairs(
    lists: Lists, words: Ints, ends: tuple[Indices, Indices], pairs: int, totals: Ints, at: int
) -> None:
    for start in range(0, pairs, STRETCH):
        count = min(STRETCH, pairs - start)
        for place in short_range(0, count):
            lists.stretch[place] = words[ends[0][start + place]] & words[ends[1][start + place]]
        _add_stretch(lists, count, totals, at)
