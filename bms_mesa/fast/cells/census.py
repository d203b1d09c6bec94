"""This path's row of the result."""

from bms_mesa.arrays import Floats
from bms_mesa.fast import circuits
from bms_mesa.fast.cells.layout import BYTES, EACH_BYTE, Layout
from bms_mesa.fast.cells.rule import CellRule, Cells
from bms_mesa.fast.lanes import WIDTH, Lanes, load, popcount, splat, store
from bms_mesa.fast.records import COOPERATION, PAYOFF, mean_payoff, store_tally
from bms_mesa.machine.compiler import piece, stage


@piece
def _byte_sums(values: Lanes) -> Lanes:
    """The product's top byte is the sum of a lane's bytes, if that is under 256."""
    return values * EACH_BYTE >> 56


@stage
def record(cells: Cells, layout: Layout, rule: CellRule, out: Floats, run: int, row: int) -> None:
    sums, mutual, by_cooperators, cooperating = circuits.no_tally(), splat(0), splat(0), splat(0)
    for at in range(layout.first, layout.last, BYTES):
        code, inside = load(cells.strategies, at), load(layout.inside, at)
        sums = circuits.tally(sums, inside, (code, code >> 1, code >> 2, code >> 3))
        own = load(cells.actions, at) & inside
        cooperating += popcount(own)
        mutual += _byte_sums(load(cells.cooperators, at) & own * 15)
        by_cooperators += _byte_sums(load(layout.degree, at) & own * 15)
    counts = cells.counts
    store_tally(counts, sums)
    for index, lanes in enumerate((cooperating, mutual, by_cooperators)):
        store(counts, WIDTH * (COOPERATION + index), lanes)
    total = layout.size**2
    for measure in range(PAYOFF):
        out[measure, run, row] = counts[measure].sum() / total
    own_games = rule.self_play * counts[COOPERATION].sum()
    out[PAYOFF, run, row] = mean_payoff(
        counts[COOPERATION + 1].sum() + own_games,
        counts[COOPERATION + 2].sum() + own_games,
        layout.pairs + rule.self_play * total,
        rule.payoffs,
    )
