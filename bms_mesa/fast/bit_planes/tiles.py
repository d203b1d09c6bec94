"""Where a cell's bits lie: cell (a·side + i, b·side + j) is bit 8a + b of word (i, j).

Only the ring of words around the edge, the halo, needs shifts. Bits of cells beyond the lattice
hold garbage, which the census masks out. 1, 2, 4 or 8 runs lie interleaved, word by word, so that
small lattices fill the lanes too.
"""

from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Bytes, Words
from bms_mesa.compiling.decorators import inline, kernel, subroutine
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.vectors import WIDTH, Vector, load, select, splat, store
from bms_mesa.runs.randomness import TILES, tile_side
from bms_mesa.runs.state import Grid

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


@inline
def row_start(tiling: Tiling, row: int) -> int:
    """Where a row of words begins in the first plane; rows −1 and `side` are halo."""
    return (row + 1) * tiling.stride + WIDTH


@inline
def _word_at(tiling: Tiling, plane: int, row: int, column: int, run: int) -> int:
    return plane * tiling.plane + row_start(tiling, row) + column * tiling.runs + run


@inline
def _join_ends(
    words: Words, tiling: Tiling, head: int, step: int, unit: int, line: Vector, lanes: Vector
) -> None:
    """Fill the halo at both ends of the line of words that begins at `head` and goes on by `step`.

    From one tile to the next is `unit` bits, and `line` masks the first tiles. All loads come
    first, since a load stalls when it overlaps part of a store just before it.
    """
    shift = unit * tiling.last_tile
    # A step of under eight words: load so that they come last, and the rest lands in padding.
    at = head + min(step - WIDTH, 0)
    last = load(words, at + tiling.last_place * step) >> shift
    earlier_tile = load(words, at + (tiling.side - 1) * step) << unit
    first, seam = load(words, head), line << shift & lanes
    later_tile = first >> unit
    if tiling.last_place == tiling.side - 1:
        later_tile = select(seam, first << shift, later_tile)
    else:  # the lattice ends inside its last tile
        beyond = head + (tiling.last_place + 1) * step
        store(words, beyond, select(seam, first << shift, load(words, beyond)))
    store(words, head + tiling.side * step, later_tile)
    store(words, at - step, select(line, last, earlier_tile))


@subroutine
def wrap(words: Words, tiling: Tiling, first_plane: int, planes: int, one_word: Vector) -> None:
    """Fill the halos of some planes. `one_word` masks the lanes of one word of each run."""
    start = first_plane * tiling.plane + row_start(tiling, 0)
    west, north = splat(FIRST_COLUMN_OF_TILES), splat(FIRST_ROW_OF_TILES)
    for plane in range(planes):
        for row in range(tiling.side):
            head = opaque(start + plane * tiling.plane + row * tiling.stride)
            _join_ends(words, tiling, head, tiling.runs, 1, west, one_word)
    for plane in range(planes):
        for column in range(-WIDTH, tiling.stride - WIDTH, WIDTH):
            head = opaque(start + plane * tiling.plane + column)
            _join_ends(words, tiling, head, tiling.stride, TILES, north, splat(-1))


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
                at = _word_at(tiling, first, row, column, run)
                for bit in range(planes):
                    bits = gathered >> np.uint64(bit) & np.uint64(FIRST_COLUMN_OF_TILES)
                    words[np.uint64(at + bit * tiling.plane)] |= bits << np.uint64(tile_column)


@kernel
def unpack(words: Words, tiling: Tiling, run: int, first: int, planes: int, cells: Bytes) -> None:
    """The reverse of `pack`."""
    side = tiling.side
    for row in range(side):
        for tile_column in range(TILES):
            for column in range(side):
                gathered = np.uint64(0)
                at = _word_at(tiling, first, row, column, run)
                for bit in range(planes):
                    word = words[np.uint64(at + bit * tiling.plane)] >> np.uint64(tile_column)
                    gathered |= (word & np.uint64(FIRST_COLUMN_OF_TILES)) << np.uint64(bit)
                for tile_row in range(TILES):
                    cell = gathered >> np.uint64(8 * tile_row)
                    cells[
                        np.uint64(tile_row * side + row), np.uint64(tile_column * side + column)
                    ] = cell
