"""Each pair of neighbors has its own game: a matrix, or the endless game of two strategies."""

from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.configuration.config import Config
from bms_mesa.games.matrix import MatrixGame
from bms_mesa.games.pairs import Matrix, all_shares, pair_payoffs
from bms_mesa.runs.state import State
from bms_mesa.scoring.base import Scoring
from bms_mesa.scoring.units import units_in_one


class PairTables(NamedTuple):
    """By [own strategy, the other's]."""

    units: float  # in a payoff of 1
    whole: Ints  # the payoffs in those units
    payoffs: Floats
    cooperation: Floats  # the share of C moves; unused for a matrix


def exact_matrix(config: Config) -> Matrix:
    if isinstance(game := config.played, MatrixGame):
        return game.payoffs
    return pair_payoffs(config.payoffs, config.strategies, Fraction(str(config.noise)))


def _units(config: Config, payoffs: list[Fraction]) -> Fraction:
    games = config.population.widest + 1
    return units_in_one((p.denominator for p in payoffs), max(map(abs, payoffs)), games)


def rounding_of(config: Config) -> float:
    """The unit to which payoffs are rounded, if that moves one by over a millionth; or else 0."""
    game = config.played
    given = [*chain(*game.payoffs)] if isinstance(game, MatrixGame) else [*config.payoffs.values]
    units = _units(config, given)
    moved = any(abs(round(p * units) / units - p) * 10**6 > abs(p) for p in given)
    return float(1 / units) if moved else 0.0


@lru_cache(maxsize=16)
def pair_tables(config: Config) -> PairTables:
    payoffs = exact_matrix(config)
    units = _units(config, [*chain(*payoffs)])
    whole = np.array([[round(payoff * units) for payoff in row] for row in payoffs])
    cooperation = np.zeros(whole.shape)
    if not isinstance(config.played, MatrixGame):
        shares = all_shares(config.strategies, Fraction(str(config.noise)))
        cooperation = np.array([[float(s[0] + s[1]) for s in row] for row in shares])
    return PairTables(float(units), whole, np.array(payoffs, dtype=float), cooperation)


def mean_over_pairs(pairs: Ints, values: Floats, entries: int, games: int) -> float:
    """Of flat tables, in one order, so that both engines round alike."""
    total = 0.0
    for entry in range(entries):
        total += pairs[entry] * values[entry]
    return total / max(games, 1)


class Pairs(Scoring):
    @cached_property
    def tables(self) -> PairTables:
        return pair_tables(self.config)

    def as_payoffs(self, totals: Any, degrees: Any) -> Any:
        games = np.maximum(degrees + self.config.self_play, 1) if self.average else 1
        return totals / (self.tables.units * games)

    def payoffs(self, state: State) -> Floats:
        codes, degrees, whole = state.strategies, self.population.degrees, self.tables.whole
        totals = whole[codes, codes] * (self.config.self_play & (degrees > 0))
        for code in np.flatnonzero(np.bincount(codes.ravel())):
            totals += whole[codes, code] * self.population.neighbor_sum(
                (codes == code).view(np.uint8)
            )
        return np.asarray(self.as_payoffs(totals, degrees))

    def means(self, state: State) -> tuple[float, float]:
        """Of the games between the strategies as they stand."""
        codes, kinds = state.strategies, len(self.tables.whole)
        pairs = self.population.pair_counts(codes, kinds)
        if self.config.self_play:
            pairs = pairs + np.diag(
                np.bincount(codes[self.population.degrees > 0], minlength=kinds)
            )
        moves, payoff = (
            float(mean_over_pairs(pairs.ravel(), table.ravel(), kinds**2, pairs.sum()))
            for table in (self.tables.cooperation, self.tables.payoffs)
        )
        return moves if self.cooperating is None else self.share_cooperating(state), payoff
