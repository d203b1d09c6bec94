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


def rows_from_counts(
    scoring: Scoring, codes: tuple[int, ...], holders: Ints, cooperators: Ints, pairs: Ints
) -> Floats:
    """By [measure, row]. A role is an action, or between pairs a place among the `codes`.

    `holders` has the cells of each code, and `pairs` the games by [own role, the other's, row].
    """
    cells, games = scoring.population.cells, int(pairs[..., :1].sum())
    rows = np.zeros((len(scoring.config.measures), len(cooperators)))
    rows[[*codes]] = holders / cells
    if isinstance(scoring, Totalistic):
        rows[-2], payoffs = cooperators / cells, scoring.for_the_mean[0]
        if games:
            rows[-1] = totalistic.mean_payoff(pairs[1, 1], pairs[1].sum(axis=0), games, payoffs)
    elif isinstance(scoring, Pairs):
        tables, entries, flat = scoring.tables, np.ix_(codes, codes), np.concatenate(pairs)
        rows[-2] = mean_over_pairs(flat, tables.cooperation[entries].ravel(), len(flat), games)
        rows[-1] = mean_over_pairs(flat, tables.payoffs[entries].ravel(), len(flat), games)
        if scoring.cooperating is not None:
            counted = scoring.cooperating[[*codes]] @ holders
            rows[-2] = counted / cells if scoring.cooperating.any() else np.nan
    return rows


def rows_of_two(
    scoring: Scoring, codes: tuple[int, ...], counts: tuple[Ints, Ints, Ints, Ints], games: int
) -> Floats:
    """`counts` are the cells of the second strategy and of role 1, its mutual games, and all."""
    second, acting, mutual, by_role = counts
    holders, unequal = np.array([scoring.population.cells - second, second]), by_role - mutual
    pairs = np.array([[games - by_role - unequal, unequal], [unequal, mutual]])
    return rows_from_counts(scoring, codes, holders, acting, pairs)
