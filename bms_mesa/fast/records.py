"""From counts to rows of the result."""

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.vectors import WIDTH, store
from bms_mesa.fast.circuits import Bits
from bms_mesa.scoring import totalistic
from bms_mesa.scoring.base import Scoring
from bms_mesa.scoring.pairs import Pairs, mean_over_pairs
from bms_mesa.scoring.totalistic import Totalistic

COOPERATION, PAYOFF = 16, 17  # the columns after the 16 strategies, which the tuned paths have
mean_payoff = inline(totalistic.mean_payoff)


@inline
def store_tally(counts: Ints, sums: Bits) -> None:
    """Write the 16 strategies' counts as the first 16 rows of lanes."""
    for high in range(4):
        for low in range(4):
            store(counts, WIDTH * (4 * high + low), sums[high][low])


def rows_of_two(
    scoring: Scoring, codes: tuple[int, ...], counts: tuple[Ints, Ints, Ints, Ints], games: int
) -> Floats:
    """By [measure, row], for two strategies. A role is an action, or between pairs a strategy.

    `counts` are the cells of the second strategy, those of role 1, their games against role 1,
    and all their games.
    """
    (second, acting, mutual, by_role), cells = counts, scoring.population.cells
    rows = np.zeros((len(scoring.config.measures), len(second)))
    rows[codes[0]], rows[codes[1]] = (cells - second) / cells, second / cells
    if isinstance(scoring, Totalistic):
        rows[-2] = acting / cells
        rows[-1] = totalistic.mean_payoff(mutual, by_role, games, scoring.for_the_mean[0])
    elif isinstance(scoring, Pairs):
        pairs = np.array([games - 2 * by_role + mutual, by_role - mutual, by_role - mutual, mutual])
        tables, entries = scoring.tables, np.ix_(codes, codes)
        rows[-2] = mean_over_pairs(pairs, tables.cooperation[entries].ravel(), 4, games)
        rows[-1] = mean_over_pairs(pairs, tables.payoffs[entries].ravel(), 4, games)
        if scoring.cooperating is not None:
            counted = scoring.cooperating[[*codes]] @ np.array([cells - second, second])
            rows[-2] = counted / cells if scoring.cooperating.any() else np.nan
    return rows
