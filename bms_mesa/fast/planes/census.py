"""Counting by population count, and turning the counts into rows of the result."""

import numpy as np

from bms_mesa.arrays import Floats, Ints, Words
from bms_mesa.fast import circuits
from bms_mesa.fast.lanes import WIDTH, load, opaque, popcount, prefetch, splat, store
from bms_mesa.fast.planes.rule import (
    PENDING,
    PlaneRule,
    Workspace,
    action_plane,
    four_planes,
    strategy_plane,
)
from bms_mesa.fast.planes.tiles import Tiling, row_start
from bms_mesa.fast.records import COOPERATION, PAYOFF, mean_payoff, store_tally
from bms_mesa.machine.compiler import stage


@stage
def count(
    words: Words, tiling: Tiling, rule: PlaneRule, space: Workspace, step: int, slot: int
) -> None:
    """Count strategies, cooperators, and pairs of neighbors that both cooperate."""
    strategies, actions = strategy_plane(step) * tiling.plane, action_plane(step) * tiling.plane
    sums, cooperators, pairs = circuits.no_tally(), splat(0), splat(0)
    for row in range(tiling.side):
        start = row_start(tiling, row)
        for at in range(start, start + tiling.width, WIDTH):
            inside = load(space.inside_columns, at - start) & space.inside_rows[row]
            code = four_planes(words, opaque(strategies + at), tiling.plane)
            sums = circuits.tally(sums, inside, code)
            here, below = actions + at, actions + at + tiling.stride
            own = load(words, here) & inside
            cooperators += popcount(own)
            pairs += popcount(own & load(words, here + tiling.runs))
            pairs += popcount(own & load(words, below))
            if rule.moore:
                pairs += popcount(own & load(words, below - tiling.runs))
                pairs += popcount(own & load(words, below + tiling.runs))
    counts = space.counts[slot]
    store_tally(counts, sums)
    store(counts, WIDTH * COOPERATION, cooperators)
    store(counts, WIDTH * PAYOFF, pairs)


@stage
def record(out: Floats, corner: tuple[int, int], runs: int, rule: PlaneRule, counts: Ints) -> None:
    """Write the rows of several steps, a column at a time."""
    games = (8 if rule.moore else 4) + rule.self_play
    for lane in range(runs, WIDTH):
        for slot in range(len(counts)):
            for at in range(0, WIDTH * (PAYOFF + 1), WIDTH):
                counts[slot, at + (lane & runs - 1)] += counts[slot, at + lane]
    shares = counts.view(np.float64)
    for slot in range(len(counts)):
        for at in range(WIDTH):
            cooperators = counts[slot, WIDTH * COOPERATION + at]
            mutual = 2 * counts[slot, WIDTH * PAYOFF + at] + rule.self_play * cooperators
            payoff = mean_payoff(mutual, games * cooperators, games * rule.cells, rule.payoffs)
            shares[slot, WIDTH * PAYOFF + at] = payoff
        row = counts[slot]
        quotients = row.view(np.float64)
        for at in range(WIDTH * PAYOFF):
            quotients[at] = row[at] / rule.cells
    for measure in range(PAYOFF + 1):
        for run in range(runs):
            column = out[measure, corner[0] + run, corner[1] :]
            for slot in range(len(counts)):  # being opaque keeps this from becoming a slow gather
                column[slot] = shares[slot, opaque(np.uint64(WIDTH * measure + run))]
            for ahead in range(PENDING, 2 * PENDING, 8):  # where the next rows will go
                prefetch(column, ahead)
