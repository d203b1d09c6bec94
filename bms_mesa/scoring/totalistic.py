"""The paper's way to play a 2×2 game: one action against all neighbors."""

import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.configuration.config import Config
from bms_mesa.games.payoffs import Game
from bms_mesa.runs.state import State
from bms_mesa.scoring.base import Scoring
from bms_mesa.scoring.situations import situations

_LARGEST = 10**300


def _distinct_floats(levels: list[int], unit: int) -> Floats:
    """Each level / unit. Those closer than a float can tell are moved apart, so as not to tie."""
    floats, last, limit = {}, -math.inf, _LARGEST * unit
    for level in sorted(set(levels)):
        nearest = max(-limit, min(level, limit)) / unit
        floats[level] = last = max(nearest, math.nextafter(last, math.inf))
    return np.array([floats[level] for level in levels])


@lru_cache(maxsize=16)
def exact_payoffs(game: Game, degrees: tuple[int, ...], self_play: bool, average: bool) -> Floats:
    """By situation, as floats that compare just as the exact payoffs do."""
    unit = math.lcm(*(payoff.denominator for payoff in game.values))
    R, S, T, P = (int(payoff * unit) for payoff in game.values)
    fits = max(unit, *map(abs, (R, S, T, P))) * (degrees[-1] + 1) ** (1 + average) < 2**51
    q, n, action = (a if fits else a.astype(object) for a in situations(degrees)[1:])
    totals = np.where(action, (n + self_play) * R + (q - n) * S, n * T + (q - n + self_play) * P)
    totals = np.where(q > 0, totals, 0)  # a cell without neighbors plays no game
    games = np.maximum(q + self_play, 1) if average else np.ones_like(q)
    if fits:
        return np.asarray(totals / (games * unit))
    common = math.lcm(*set(games))
    return _distinct_floats((totals * (common // games)).tolist(), unit * common)


def payoff_table(config: Config) -> Floats:
    """On a lattice, by [q, action, cooperators]."""
    scoring, table = Totalistic(config, config.population), np.zeros((9, 2, 9))
    _, q, n, action = scoring.situations
    table[q, action, n] = scoring.table
    return table


def mean_payoff(mutual: Any, by_cooperators: Any, games: int, payoffs: Floats) -> Any:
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


class Totalistic(Scoring):
    @cached_property
    def table(self) -> Floats:
        """The payoff in each situation."""
        return exact_payoffs(self.config.payoffs, self.degrees, self.config.self_play, self.average)

    @cached_property
    def for_the_mean(self) -> tuple[Floats, bool]:
        """What `mean_payoff` takes, and whether a cell has a game besides one for each link."""
        return np.array([float(p) for p in self.config.payoffs.values]), self.config.self_play

    def by_action(self, degree: int) -> Floats:
        """The payoffs of a cell of this degree, by [action, cooperating neighbors]."""
        return self.table[self.situations.base[degree] :][: 2 * degree + 2].reshape(-1, 2).T

    def seen(self, state: State) -> Ints:
        """Each cell's situation."""
        cooperators = self.population.neighbor_sum(state.actions)
        return np.asarray(
            self.situations.base[self.population.degrees] + 2 * cooperators + state.actions
        )

    def payoffs(self, state: State) -> Floats:
        return self.table[self.seen(state)]

    def means(self, state: State) -> tuple[float, float]:
        (payoffs, own), cooperating = self.for_the_mean, state.actions == 1
        extra_game = own & (self.population.degrees > 0)
        games = self.population.degrees + extra_game
        mutual = self.population.neighbor_sum(state.actions) + extra_game
        counts = [int(a.sum()) for a in (mutual[cooperating], games[cooperating], games)]
        payoff = mean_payoff(counts[0], counts[1], counts[2], payoffs) if counts[2] else 0
        return int(cooperating.sum()) / cooperating.size, float(payoff)
