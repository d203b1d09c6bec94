"""Whether nothing in a run can change any more, whatever is drawn."""

from typing import Any

import numpy as np

from bms_mesa.rules.config import Config
from bms_mesa.rules.majority import FORCED, replies
from bms_mesa.rules.state import State


def can_freeze(config: Config) -> bool:
    return not config.rule and not config.mutation and not config.noise * (not config.pairwise)


def _actions_stay(scoring: Any, state: State) -> bool:
    seen, (_, q, n, action) = scoring.seen(state), scoring.situations
    bits = [replies(scoring)]
    if scoring.config.update == "stochastic":  # the neighborhood may count as either
        bits = [2 * action + (n > 0), 2 * action + ((n == q) & (q > 0))]
    return all(
        np.array_equal(state.strategies >> bit[seen] & (bit != FORCED)[seen], state.actions)
        for bit in bits
    )


def _by_rank(config: Config) -> bool:
    """Whether a cell copies only those who have the higher payoff in this round."""
    return config.imitation in ("best", "proportional") and not config.memory


def _strategies_stay(scoring: Any, state: State) -> bool:
    config, population, codes = scoring.config, scoring.population, state.strategies.ravel()
    if codes.min() == codes.max():
        return True
    by_rank = _by_rank(config)
    if population.all_linked:
        return by_rank and np.ptp(scoring.payoffs(state)) == 0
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


def is_frozen(scoring: Any, state: State) -> bool:
    """For a setting that `can_freeze`. Scores with memory go on changing, but no row shows them."""
    if scoring.config.pairwise:
        return _strategies_stay(scoring, state)
    if not _by_rank(scoring.config):  # then strategies need no payoffs, and are the cheaper test
        return _strategies_stay(scoring, state) and _actions_stay(scoring, state)
    return _actions_stay(scoring, state) and _strategies_stay(scoring, state)
