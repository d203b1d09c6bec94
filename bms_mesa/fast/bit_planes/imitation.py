"""The imitate stage.

Among equals a cell prefers itself, then N, W, E, S, NW, NE, SW, SE. The best of three cells in a
row serves the cells above and below too, so nine cells take four comparisons. They go in three
short loops, since AVX2 has too few registers for one: within rows, between rows, and then the
strategies follow the outcomes.
"""

from bms_mesa.arrays import Words
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.hints import opaque, prefetch
from bms_mesa.compiling.vectors import WIDTH, Vector, aligned_zeros, load, splat, store
from bms_mesa.fast.bit_planes.rule import (
    MOOD,
    RANKS,
    PlaneRule,
    Workspace,
    five_planes,
    four_planes,
    rank_at,
    strategy_plane,
)
from bms_mesa.fast.bit_planes.tiles import Tiling, row_start, wrap
from bms_mesa.fast.circuits import Bits, higher, select_four

_CACHED_PLANE = 8000  # words; all planes of more than this outgrow a core's own cache
_BAND, _BAND_WORDS = 16, 2200  # the most rows at a time, and on a large lattice the most words
# What `wins` holds for each row. First where E beats W, one of them beats the cell between, the
# row below beats the row above, and one of those beats this row. Then the row's best rank.
_EAST, _SIDE, _SOUTH, _OUTER, _RANK = range(0, 5 * WIDTH, WIDTH)
_ROW = 9 * WIDTH


def room_for_wins() -> Words:
    return aligned_zeros(_ROW * (_BAND + 2))


@inline
def _within_row(words: Words, at: int, tiling: Tiling, wins: Words, row: int, fine: bool) -> None:
    west = rank_at(words, at - tiling.runs, tiling.plane)
    eastern, sides = higher(west, rank_at(words, at + tiling.runs, tiling.plane), splat(0), fine)
    side, best = higher(rank_at(words, at, tiling.plane), sides, splat(0), fine)
    store(wins, row + _EAST, eastern)
    store(wins, row + _SIDE, side)
    if fine:
        store(wins, row + _RANK, best[0])
    for bit in range(1, 5):
        store(wins, row + _RANK + bit * WIDTH, best[bit])


@inline
def _best_of_row(wins: Words, row: int) -> tuple[Bits, Vector]:
    """Its rank, and where that comes from a side."""
    return five_planes(wins, row + _RANK, WIDTH), load(wins, row + _SIDE)


@inline
def _compare(
    words: Words, at: int, rows: int, tiling: Tiling, wins: Words, moore: bool, fine: bool
) -> None:
    """Fill `wins` for a column of rows from `at` down, and for the row before and the row after."""
    south = tiling.stride
    for row in range(rows + 2):
        _within_row(words, at + (row - 1) * south, tiling, wins, row * _ROW, fine)
    for number in range(rows):
        row, here = opaque((number + 1) * _ROW), at + number * south
        if moore:
            upper, upper_side = _best_of_row(wins, row - _ROW)
            lower, lower_side = _best_of_row(wins, row + _ROW)
        else:
            upper, upper_side = rank_at(words, here - south, tiling.plane), splat(0)
            lower, lower_side = rank_at(words, here + south, tiling.plane), splat(0)
        middle, side = _best_of_row(wins, row)
        # On a tie S comes before NW and NE, and N before W and E.
        southern, best = higher(upper, lower, upper_side & ~lower_side, fine)
        outer, _ = higher(middle, best, side & ~(southern | upper_side), fine)
        store(wins, row + _SOUTH, southern)
        store(wins, row + _OUTER, outer)


@inline
def _strategy(words: Words, at: int, tiling: Tiling) -> Bits:
    return four_planes(words, opaque(at), tiling.plane)


@inline
def _strategy_of_row(words: Words, at: int, tiling: Tiling, wins: Words, row: int) -> Bits:
    west = _strategy(words, at - tiling.runs, tiling)
    east = _strategy(words, at + tiling.runs, tiling)
    sides = select_four(load(wins, row + _EAST), east, west)
    return select_four(load(wins, row + _SIDE), sides, _strategy(words, at, tiling))


@inline
def _copy(
    words: Words, at: int, to: int, rows: int, tiling: Tiling, wins: Words, moore: bool
) -> None:
    """Write the strategies that `wins` picks from those around `at`."""
    south = tiling.stride
    upper = _strategy_of_row(words, at - south, tiling, wins, 0)
    middle = _strategy_of_row(words, at, tiling, wins, _ROW)
    for row in range(_ROW, _ROW * (rows + 1), _ROW):
        following = lower = _strategy_of_row(words, at + south, tiling, wins, row + _ROW)
        if not moore:
            upper = _strategy(words, at - south, tiling)
            lower = _strategy(words, at + south, tiling)
        outer = select_four(load(wins, row + _SOUTH), lower, upper)
        best, to = select_four(load(wins, row + _OUTER), outer, middle), opaque(to)
        for bit in range(4):
            store(words, to + bit * tiling.plane, best[bit])
        upper, middle, at, to = middle, following, at + south, to + south


@inline
def _fetch(words: Words, at: int, plane: int, old: int, new: int) -> None:
    for bit in range(4):
        prefetch(words, at + old + bit * plane)
        prefetch(words, at + new + bit * plane)
    for rank in range(RANKS, MOOD):
        prefetch(words, at + rank * plane)


@subroutine
def imitate(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    """Walk down the columns, in bands of rows that stay in the cache.

    The processor cannot foresee such a walk, so on a large lattice it fetches the next band.
    """
    plane, wins = tiling.plane, space.wins
    old, new = strategy_plane(step - 1) * plane, strategy_plane(step) * plane
    large = plane > _CACHED_PLANE
    most = min(max(4, _BAND_WORDS // tiling.stride), _BAND) if large else _BAND
    for band in range(0, tiling.side, most):
        rows = min(most, tiling.side - band)
        start, ahead = row_start(tiling, band), row_start(tiling, band + most + 1)
        for at in range(start, start + tiling.width, WIDTH):
            if rule.fine:  # a copy of the loop for each case; four neighbors never need `fine`
                _compare(words, at, rows, tiling, wins, True, True)
            elif rule.moore:
                _compare(words, at, rows, tiling, wins, True, False)
            else:
                _compare(words, at, rows, tiling, wins, False, False)
            if large:
                for _ in range(rows):
                    _fetch(words, ahead, plane, old, new)
                    ahead += WIDTH
            if rule.moore:
                _copy(words, old + at, new + at, rows, tiling, wins, True)
            else:
                _copy(words, old + at, new + at, rows, tiling, wins, False)
    wrap(words, tiling, strategy_plane(step), 4, load(space.one_word, 0))
