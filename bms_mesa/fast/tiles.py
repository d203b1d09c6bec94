"""Bit planes: one bit of every cell, laid out so that neighbors are found without shifting.

The lattice is cut into 8×8 tiles of `side`×`side` cells. A word holds the same place of all 64
tiles: cell (a·side + i, b·side + j) is bit 8a + b of word (i, j). The neighbors of all 64 cells
are then the same bits of the adjacent words. Only the ring of words around the edge, the halo,
needs shifts. Bits of cells beyond the lattice hold garbage, which the census masks out.

1, 2, 4 or 8 runs lie interleaved, word by word, so that small lattices fill the lanes too.
"""

from typing import Any, NamedTuple

import numpy as np

from bms_mesa.fast.compiler import kernel, piece, stage
from bms_mesa.fast.lanes import WIDTH, Lanes, Words, load, select, splat, store
from bms_mesa.rules.randomness import TILES, tile_side
from bms_mesa.rules.state import Grid

FIRST_ROW_OF_TILES = 0xFF
FIRST_COLUMN_OF_TILES = 0x0101010101010101


class Tiling(NamedTuple):
    """Distances in words."""

    side: int
    runs: int  # from a word to the one east of it
    width: int  # of a row without its halo
    stride: int  # from a word to the one south of it
    plane: int  # from a word to the same one in the next plane
    last_tile: int  # the tile, and the place in it, of the lattice's last row and column
    last_place: int


def tiling_of(size: int, runs: int) -> Tiling:
    side = tile_side(size)
    stride = WIDTH * (-(-side * runs // WIDTH) + 2)
    # An odd number of cache lines, so that the planes do not compete for the same cache sets.
    plane = WIDTH * ((side + 2) * stride // WIDTH + 1 | 1)
    return Tiling(side, runs, side * runs, stride, plane, *divmod(size - 1, side))


def inside_masks(size: int) -> tuple[Words, Words]:
    """For each row i, and for each column j, of words: the bits that lie on the lattice."""
    side = tile_side(size)
    tiles = np.arange(TILES, dtype=np.uint64)
    inside = tiles * side + np.arange(side, dtype=np.uint64)[:, None] < size
    rows = np.uint64(FIRST_ROW_OF_TILES) << TILES * tiles
    columns = np.uint64(FIRST_COLUMN_OF_TILES) << tiles
    return (inside * rows).sum(axis=1), (inside * columns).sum(axis=1)


@piece
def row_start(tiling: Tiling, row: int) -> int:
    """Where a row of words begins in the first plane; rows −1 and `side` are halo."""
    return (row + 1) * tiling.stride + WIDTH


@piece
def _wrap_axis(
    words: Words, tiling: Tiling, heads: range, step: int, unit: int, line: Lanes, lanes: Lanes
) -> None:
    """Join the ends of the lines of words that begin at `heads` and go on by `step`.

    From one tile to the next is `unit` bits, and `line` masks the first tiles. The loops are
    separate since a load stalls when it overlaps part of a store just before it.
    """
    shift = unit * tiling.last_tile
    for head in heads:
        store(words, head + tiling.side * step, load(words, head) >> unit)
    for head in heads:
        # A step of under eight words: load so that they come last, and the rest lands in padding.
        at = head + min(step - WIDTH, 0)
        last = load(words, at + tiling.last_place * step) >> shift
        earlier_tile = load(words, at + (tiling.side - 1) * step) << unit
        store(words, at - step, select(line, last, earlier_tile))
    for head in heads:
        beyond = head + (tiling.last_place + 1) * step
        first = load(words, head) << shift
        store(words, beyond, select(line << shift & lanes, first, load(words, beyond)))


@stage
def wrap(words: Words, tiling: Tiling, first_plane: int, planes: int, one_word: Lanes) -> None:
    """Fill the halos of some planes. `one_word` masks the lanes of one word of each run."""
    for plane in range(first_plane, first_plane + planes):
        corner = plane * tiling.plane + row_start(tiling, 0)
        rows = range(corner, corner + tiling.side * tiling.stride, tiling.stride)
        _wrap_axis(words, tiling, rows, tiling.runs, 1, splat(FIRST_COLUMN_OF_TILES), one_word)
        columns = range(corner - WIDTH, corner - WIDTH + tiling.stride, WIDTH)
        _wrap_axis(
            words, tiling, columns, tiling.stride, TILES, splat(FIRST_ROW_OF_TILES), splat(-1)
        )


@kernel
def pack(cells: Grid, words: Words, tiling: Tiling, run: int, first: int, planes: int) -> None:
    """Add the low bits of `cells`, 8·side square, to cleared planes of one run."""
    side = tiling.side
    for row in range(side):
        for tile_column in range(TILES):
            for column in range(side):
                gathered = np.uint64(0)  # this place in one column of tiles, a byte for each
                for tile_row in range(TILES):
                    cell = cells[
                        np.uint64(tile_row * side + row), np.uint64(tile_column * side + column)
                    ]
                    gathered |= np.uint64(cell) << np.uint64(8 * tile_row)
                at = first * tiling.plane + row_start(tiling, row) + column * tiling.runs + run
                for bit in range(planes):
                    bits = gathered >> np.uint64(bit) & np.uint64(FIRST_COLUMN_OF_TILES)
                    words[np.uint64(at + bit * tiling.plane)] |= bits << np.uint64(tile_column)


@kernel
def unpack(words: Words, tiling: Tiling, run: int, first: int, planes: int, cells: Any) -> None:
    """The reverse of `pack`."""
    side = tiling.side
    for row in range(side):
        for tile_column in range(TILES):
            for column in range(side):
                gathered = np.uint64(0)
                at = first * tiling.plane + row_start(tiling, row) + column * tiling.runs + run
                for bit in range(planes):
                    word = words[np.uint64(at + bit * tiling.plane)] >> np.uint64(tile_column)
                    gathered |= (word & np.uint64(FIRST_COLUMN_OF_TILES)) << np.uint64(bit)
                for tile_row in range(TILES):
                    cell = gathered >> np.uint64(8 * tile_row)
                    cells[
                        np.uint64(tile_row * side + row), np.uint64(tile_column * side + column)
                    ] = cell
