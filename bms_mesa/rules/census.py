"""What is recorded about a lattice at each step."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.games.strategies import LETTERS
from bms_mesa.rules.config import Config
from bms_mesa.rules.geometry import neighbor_sum
from bms_mesa.rules.state import State

MEASURES = [*LETTERS, "cooperation", "payoff"]
COOPERATION, PAYOFF = 16, 17
FIXATED = 0.99  # a run is fixated when one strategy holds this share


def float_payoffs(config: Config) -> NDArray[np.float64]:
    """R, S, T and P, as `mean_payoff` takes them."""
    return np.array([float(payoff) for payoff in config.payoffs.values])


def mean_payoff(mutual: int, by_cooperators: int, games: int, payoffs: Any) -> float:
    """The mean payoff per game, from whole numbers, so that both engines round alike.

    A game is counted once for each player. Cooperators play `by_cooperators` of the `games`,
    and meet C in `mutual` of those. Each of the others is an S for them and a T for someone.
    """
    unequal = by_cooperators - mutual
    return (
        mutual / games * payoffs[0]
        + unequal / games * payoffs[1]
        + unequal / games * payoffs[2]
        + (games - by_cooperators - unequal) / games * payoffs[3]
    )


def measure(config: Config, state: State) -> list[float]:
    """The values of `MEASURES`."""
    actions, cooperating = state.actions, state.actions == 1
    games = neighbor_sum(config, np.ones_like(actions)) + config.self_play
    mutual = neighbor_sum(config, actions) + config.self_play
    counts = [int(a.sum()) for a in (mutual[cooperating], games[cooperating], games)]
    payoff = mean_payoff(counts[0], counts[1], counts[2], float_payoffs(config).tolist())
    cells = [*np.bincount(state.strategies.ravel(), minlength=16), cooperating.sum()]
    return [*(int(count) / actions.size for count in cells), payoff]
