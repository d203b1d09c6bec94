"""The tuned path's imitate stage.

Among equals a cell prefers itself, then N, W, E, S, NW, NE, SW, SE. The best of three cells in a
row serves the cells above and below too, so nine cells take four comparisons. Their outcomes are
found from the ranks first and then applied to the strategies, since AVX2 has too few registers to
hold both.
"""

from bms_mesa.arrays import Words
from bms_mesa.fast.circuits import Bits, higher, select_four
from bms_mesa.fast.lanes import WIDTH, Lanes, load, opaque, prefetch, splat, store
from bms_mesa.fast.planes.rule import (
    BAND,
    MOOD,
    RANKS,
    PlaneRule,
    Workspace,
    four_planes,
    rank_at,
    strategy_plane,
)
from bms_mesa.fast.planes.tiles import Tiling, row_start, wrap
from bms_mesa.machine.compiler import piece, stage

_CACHED_PLANE = 8000  # words; all planes of more than this outgrow a core's own cache
_BAND_WORDS = 2200
# The outcomes for one row: E beats W, one of them beats the cell between, the row below beats the
# row above, and one of those beats this row.
_EAST, _SIDE, _SOUTH, _OUTER, _ROW = range(0, 5 * WIDTH, WIDTH)

Offer = tuple[Bits, Lanes]  # a rank, and where it comes from the side of its row


@piece
def _alone(words: Words, at: int, tiling: Tiling) -> Offer:
    return rank_at(words, at, tiling.plane), splat(0)


@piece
def _best_of_row(words: Words, at: int, tiling: Tiling, wins: Words, row: int, fine: bool) -> Offer:
    west, east = (
        rank_at(words, at - tiling.runs, tiling.plane),
        rank_at(words, at + tiling.runs, tiling.plane),
    )
    eastern, sides = higher(west, east, splat(0), fine)
    side, best = higher(rank_at(words, at, tiling.plane), sides, splat(0), fine)
    store(wins, row + _EAST, eastern)
    store(wins, row + _SIDE, side)
    return best, side


@piece
def _compare(
    words: Words, at: int, rows: int, tiling: Tiling, wins: Words, moore: bool, fine: bool
) -> None:
    """Fill `wins` for a column of rows from `at` down, and for the row before and the row after."""
    south = tiling.stride
    upper = _best_of_row(words, at - south, tiling, wins, 0, fine)
    middle = _best_of_row(words, at, tiling, wins, _ROW, fine)
    for row in range(_ROW, _ROW * (rows + 1), _ROW):
        following = lower = _best_of_row(words, at + south, tiling, wins, row + _ROW, fine)
        if not moore:
            upper, lower = _alone(words, at - south, tiling), _alone(words, at + south, tiling)
        # On a tie S comes before NW and NE, and N before W and E.
        southern, best = higher(upper[0], lower[0], upper[1] & ~lower[1], fine)
        outer, _ = higher(middle[0], best, middle[1] & ~(southern | upper[1]), fine)
        store(wins, row + _SOUTH, southern)
        store(wins, row + _OUTER, outer)
        upper, middle, at = middle, following, at + south


@piece
def _strategy(words: Words, at: int, tiling: Tiling) -> Bits:
    return four_planes(words, opaque(at), tiling.plane)


@piece
def _strategy_of_row(words: Words, at: int, tiling: Tiling, wins: Words, row: int) -> Bits:
    west, east = (
        _strategy(words, at - tiling.runs, tiling),
        _strategy(words, at + tiling.runs, tiling),
    )
    sides = select_four(load(wins, row + _EAST), east, west)
    return select_four(load(wins, row + _SIDE), sides, _strategy(words, at, tiling))


@piece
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
            upper, lower = (
                _strategy(words, at - south, tiling),
                _strategy(words, at + south, tiling),
            )
        outer = select_four(load(wins, row + _SOUTH), lower, upper)
        best, to = select_four(load(wins, row + _OUTER), outer, middle), opaque(to)
        for bit in range(4):
            store(words, to + bit * tiling.plane, best[bit])
        upper, middle, at, to = middle, following, at + south, to + south


@piece
def _fetch(words: Words, at: int, plane: int, old: int, new: int) -> None:
    for bit in range(4):
        prefetch(words, at + old + bit * plane)
        prefetch(words, at + new + bit * plane)
    for rank in range(RANKS, MOOD):
        prefetch(words, at + rank * plane)


@stage
def imitate(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    """Walk down the columns, in bands of rows that stay in the cache.

    The processor cannot foresee such a walk, so on a large lattice it fetches the next band.
    """
    plane, wins = tiling.plane, space.wins
    old, new = strategy_plane(step - 1) * plane, strategy_plane(step) * plane
    large = plane > _CACHED_PLANE
    most = min(max(4, _BAND_WORDS // tiling.stride), BAND) if large else BAND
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
            for _ in range(rows * large):
                _fetch(words, ahead, plane, old, new)
                ahead += WIDTH
            if rule.moore:
                _copy(words, old + at, new + at, rows, tiling, wins, True)
            else:
                _copy(words, old + at, new + at, rows, tiling, wins, False)
    wrap(words, tiling, strategy_plane(step), 4, load(space.one_word, 0))
