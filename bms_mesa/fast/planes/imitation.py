"""The tuned path's imitate stage."""

from bms_mesa.arrays import Words
from bms_mesa.fast.circuits import Bits, better
from bms_mesa.fast.lanes import WIDTH, load, load_beyond, opaque, prefetch, store
from bms_mesa.fast.planes.rule import (
    RANK_BITS,
    RANKS,
    PlaneRule,
    Workspace,
    four_planes,
    strategy_plane,
)
from bms_mesa.fast.planes.tiles import Tiling, row_start, wrap
from bms_mesa.machine.compiler import piece, stage

_CACHED_PLANE = 8000  # words; 15 planes of more than this outgrow a core's own cache
_BAND_WORDS = 2200


@piece
def candidate(words: Words, at: int, strategies: int, plane: int) -> Bits:
    ranks, codes = opaque(at + RANKS * plane), opaque(at + strategies)
    top_bit = load_beyond(words, ranks, 4 * plane)
    return top_bit, four_planes(words, ranks, plane), four_planes(words, codes, plane)


@piece
def _flanks(words: Words, at: int, strategies: int, tiling: Tiling) -> Bits:
    """The better of the cells west and east of `at`."""
    west = candidate(words, at - tiling.runs, strategies, tiling.plane)
    return better(west, candidate(words, at + tiling.runs, strategies, tiling.plane))


@piece
def _fetch(words: Words, at: int, plane: int, old: int, new: int) -> None:
    for bit in range(4):
        prefetch(words, at + old + bit * plane)
        prefetch(words, at + new + bit * plane)
    for bit in range(RANK_BITS):
        prefetch(words, at + (RANKS + bit) * plane)


@piece
def _walk(words: Words, tiling: Tiling, step: int, moore: bool) -> None:
    """Walk down the columns, since the flanks of one row are the diagonals of two others.

    That takes six comparisons instead of eight. Bands of rows keep the walk in the cache. The
    processor cannot foresee such a walk, so on a large lattice it fetches the next band meanwhile.
    """
    plane, south = tiling.plane, tiling.stride
    old, new = strategy_plane(step - 1) * plane, strategy_plane(step) * plane
    large = plane > _CACHED_PLANE
    rows = max(4, _BAND_WORDS // south) if large else 16
    for band in range(0, tiling.side, rows):
        start, ahead = row_start(tiling, band), row_start(tiling, band + rows + 1)
        for at in range(start, start + tiling.width, WIDTH):
            upper, flanks = _flanks(words, at - south, old, tiling), _flanks(words, at, old, tiling)
            for _ in range(min(rows, tiling.side - band)):
                best = candidate(words, at, old, plane)
                best = better(best, candidate(words, at - south, old, plane))
                best = better(better(best, flanks), candidate(words, at + south, old, plane))
                if moore:
                    best = better(best, upper)
                upper, flanks = flanks, _flanks(words, at + south, old, tiling)
                if moore:
                    best = better(best, flanks)
                for bit in range(4):
                    store(words, new + bit * plane + at, best[2][bit])
                at += south
                if large:
                    _fetch(words, ahead, plane, old, new)
                    ahead += WIDTH


@stage
def imitate(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    if rule.moore:  # a copy of the loop for each neighborhood
        _walk(words, tiling, step, True)
    else:
        _walk(words, tiling, step, False)
    wrap(words, tiling, strategy_plane(step), 4, load(space.one_word, 0))
