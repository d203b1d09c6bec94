"""This path's row of the result."""

from bms_mesa.arrays import Floats
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.vectors import WIDTH, Vector, load, popcount, splat, store
from bms_mesa.fast import circuits
from bms_mesa.fast.byte_grid.layout import BYTES, EACH_BYTE, Layout
from bms_mesa.fast.byte_grid.rule import Arrays, GridRule
from bms_mesa.fast.records import COOPERATION, PAYOFF, mean_payoff, store_tally


@inline
def _byte_sums(values: Vector) -> Vector:
    """The product's top byte is the sum of a lane's bytes, if that is under 256."""
    return values * EACH_BYTE >> 56


@subroutine
def record(arrays: Arrays, layout: Layout, rule: GridRule, out: Floats, run: int, row: int) -> None:
    sums, mutual, by_cooperators, cooperating = circuits.no_tally(), splat(0), splat(0), splat(0)
    for at in range(layout.first, layout.last, BYTES):
        code, inside = load(arrays.strategies, at), load(layout.inside, at)
        sums = circuits.tally(sums, inside, (code, code >> 1, code >> 2, code >> 3))
        own = load(arrays.actions, at) & inside
        cooperating += popcount(own)
        mutual += _byte_sums(load(arrays.cooperators, at) & own * 15)
        by_cooperators += _byte_sums(load(layout.degree, at) & own * 15)
    counts = arrays.counts
    store_tally(counts, sums)
    for index, lanes in enumerate((cooperating, mutual, by_cooperators)):
        store(counts, WIDTH * (COOPERATION + index), lanes)
    total = layout.size**2
    for measure in range(PAYOFF):
        out[measure, run, row] = counts[measure].sum() / total
    extra_games = rule.self_play * counts[COOPERATION].sum()
    out[PAYOFF, run, row] = mean_payoff(
        counts[COOPERATION + 1].sum() + extra_games,
        counts[COOPERATION + 2].sum() + extra_games,
        layout.pairs + rule.self_play * total,
        rule.payoffs,
    )
