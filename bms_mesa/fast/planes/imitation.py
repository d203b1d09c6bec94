"""The tuned path's imitate stage.

Among equals a cell prefers itself, then N, W, E, S, NW, NE, SW, SE. The best of three cells in a
row serves the cells above and below too, so nine cells take four comparisons. To keep the order,
an offer says whether it comes from the side of its row.
"""

from bms_mesa.arrays import Words
from bms_mesa.fast.circuits import Bits, higher, select_four
from bms_mesa.fast.lanes import WIDTH, Lanes, load, load_beyond, opaque, splat, store
from bms_mesa.fast.planes.rule import (
    OFFER,
    RANKS,
    PlaneRule,
    Workspace,
    four_planes,
    strategy_plane,
)
from bms_mesa.fast.planes.tiles import Tiling, row_start, wrap
from bms_mesa.machine.compiler import piece, stage

Offer = tuple[Bits, Bits, Lanes]  # a rank, a strategy, and where they come from the side


@piece
def offer(words: Words, at: int, strategies: int, plane: int) -> Offer:
    ranks, codes = opaque(at + RANKS * plane), opaque(at + strategies)
    rank = (*four_planes(words, ranks, plane), load_beyond(words, ranks, 4 * plane))
    return rank, four_planes(words, codes, plane), splat(0)


@piece
def better(first: Offer, second: Offer, tie: Lanes, fine: bool) -> Offer:
    """The higher ranked offer, and where that is the second, which it is on a `tie`."""
    wins, rank = higher(first[0], second[0], tie, fine)
    return rank, select_four(wins, second[1], first[1]), wins


@piece
def _best_of_row(words: Words, at: int, strategies: int, tiling: Tiling, fine: bool) -> Offer:
    west = offer(words, at - tiling.runs, strategies, tiling.plane)
    sides = better(west, offer(words, at + tiling.runs, strategies, tiling.plane), splat(0), fine)
    return better(offer(words, at, strategies, tiling.plane), sides, splat(0), fine)


@piece
def _best_of_rows(upper: Offer, middle: Offer, lower: Offer, fine: bool) -> Bits:
    outer = better(upper, lower, upper[2] & ~lower[2], fine)  # S comes before NW and NE
    north = ~(outer[2] | upper[2])
    return better(middle, outer, north & middle[2], fine)[1]  # N comes before W and E


@piece
def _keep(offers: Words, at: int, best: Offer, fine: bool) -> None:
    if fine:
        store(offers, at, best[0][0])
    for bit in range(4):
        store(offers, at + WIDTH * (1 + bit), best[0][1 + bit])
    store(offers, at + WIDTH * 5, best[2])
    for bit in range(4):
        store(offers, at + WIDTH * (6 + bit), best[1][bit])


@piece
def _kept(offers: Words, at: int) -> Offer:
    rank = (*four_planes(offers, at, WIDTH), load(offers, at + 4 * WIDTH))
    return rank, four_planes(offers, at + 6 * WIDTH, WIDTH), load(offers, at + 5 * WIDTH)


@piece
def _by_rows(
    words: Words, tiling: Tiling, offers: Words, step: int, moore: bool, fine: bool
) -> None:
    """The offers of the last three rows are kept. Two short loops need no more registers than
    AVX2 has."""
    plane, south = tiling.plane, tiling.stride
    old, new = strategy_plane(step - 1) * plane, strategy_plane(step) * plane
    upper, middle, lower = 0, OFFER * south, 2 * OFFER * south
    for row in range(-1, tiling.side + 1):
        start = row_start(tiling, row)
        for column in range(0, tiling.width, WIDTH):
            best = _best_of_row(words, start + column, old, tiling, fine)
            _keep(offers, lower + OFFER * column, best, fine)
        for column in range(0, tiling.width if row > 0 else 0, WIDTH):
            at, kept = start - south + column, OFFER * column
            if moore:
                above, below = _kept(offers, upper + kept), _kept(offers, lower + kept)
            else:
                above, below = (
                    offer(words, at - south, old, plane),
                    offer(words, at + south, old, plane),
                )
            chosen, at = (
                _best_of_rows(above, _kept(offers, middle + kept), below, fine),
                opaque(new + at),
            )
            for bit in range(4):
                store(words, at + bit * plane, chosen[bit])
        upper, middle, lower = middle, lower, upper


@stage
def imitate(words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int) -> None:
    if rule.fine:  # a copy of the loops for each case; four neighbors make ten payoffs at most
        _by_rows(words, tiling, space.offers, step, True, True)
    elif rule.moore:
        _by_rows(words, tiling, space.offers, step, True, False)
    else:
        _by_rows(words, tiling, space.offers, step, False, False)
    wrap(words, tiling, strategy_plane(step), 4, load(space.one_word, 0))
