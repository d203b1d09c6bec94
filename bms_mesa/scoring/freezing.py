"""Whether nothing in a run can change any more, whatever is drawn."""

import numpy as np
from numpy.typing import NDArray

from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import has_plain_links
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.runs.state import State
from bms_mesa.scoring.base import Scoring
from bms_mesa.scoring.majority import FORCED, replies
from bms_mesa.scoring.totalistic import Totalistic
from bms_mesa.user_code.own_code import own_code


def can_freeze(config: Config) -> bool:
    only_copies = isinstance(config.imitation, str) and BUILT_IN[config.imitation].only_copies
    errs = config.noise > 0 and not config.pairwise
    may_change = config.mutation or errs or own_code(config)
    return only_copies and not may_change and has_plain_links(config)


def _actions_stay(scoring: Totalistic, state: State) -> bool:
    seen, (_, q, n, action) = scoring.seen(state), scoring.situations
    bits: list[NDArray] = [replies(scoring)]
    if scoring.config.update == "stochastic":  # the neighborhood may count as either
        bits = [2 * action + (n > 0), 2 * action + ((n == q) & (q > 0))]
    return all(
        np.array_equal(state.strategies >> bit[seen] & (bit != FORCED)[seen], state.actions)
        for bit in bits
    )


def _by_rank(config: Config) -> bool:
    """Whether a cell copies only those who have the higher payoff in this round."""
    return config.imitation in ("best", "proportional") and not config.memory


def _strategies_stay(scoring: Scoring, state: State) -> bool:
    config, population, codes = scoring.config, scoring.population, state.strategies.ravel()
    if codes.min() == codes.max():
        return True
    by_rank = _by_rank(config)
    if population.all_linked:
        return by_rank and not np.ptp(scoring.payoffs(state))
    if not by_rank and population.side:  # a lattice is all of one piece
        return False
    own, other = population.ends()
    tempting = codes[own] != codes[other]
    if by_rank:
        scores = scoring.payoffs(state).ravel()
        tempting &= scores[other] > scores[own]
    if by_rank and config.imitation == "best":
        top = scores.copy()
        np.maximum.at(top, own, scores[other])
        tempting &= scores[other] == top[own]
    return not tempting.any()


def is_frozen(scoring: Scoring, state: State) -> bool:
    """For a setting that `can_freeze`. Scores with memory go on changing, but no row shows them."""
    if not isinstance(scoring, Totalistic):
        return _strategies_stay(scoring, state)
    if not _by_rank(scoring.config):  # then strategies need no payoffs, and are the cheaper test
        return _strategies_stay(scoring, state) and _actions_stay(scoring, state)
    return _actions_stay(scoring, state) and _strategies_stay(scoring, state)
