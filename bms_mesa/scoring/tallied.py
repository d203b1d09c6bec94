"""Games between two, along links that have weights or change.

A cell's *tally* of a role is the whole weight of its neighbors that have it. A role is an action,
or between pairs a strategy. With all weights 1, payoffs have the bits of the other scorings.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.runs.state import Grid, State
from bms_mesa.scoring.base import Scoring
from bms_mesa.scoring.pairs import PairTables, mean_over_pairs, pair_tables
from bms_mesa.scoring.units import units_in_one


def mean_of_outcomes(pairs: Ints, games: int, payoffs: Floats) -> float:
    """As `totalistic.mean_payoff`, from the games by [own action, the other's]."""
    if not games:
        return 0.0
    total: float = pairs[3] / games * payoffs[0] + pairs[2] / games * payoffs[1]
    return total + pairs[1] / games * payoffs[2] + pairs[0] / games * payoffs[3]  # type: ignore[no-any-return]


class Tallied(Scoring):
    @cached_property
    def tables(self) -> PairTables:
        """For actions, `payoffs` are R, S, T and P."""
        if self.config.pairwise:
            return pair_tables(self.config)
        R, S, T, P = payoffs = self.config.payoffs.values
        units = units_in_one((p.denominator for p in payoffs), max(map(abs, payoffs)), 64)
        whole = np.array([[round(payoff * units) for payoff in row] for row in ((P, T), (S, R))])
        return PairTables(float(units), whole, np.array(payoffs, dtype=float), np.zeros(1))

    def payoff(self, role: Any, tallies: Sequence[Any]) -> Any:
        """Of one cell, or of arrays of them. The tallies count its game with itself, if any."""
        total = 0.0
        for other, tally in enumerate(tallies):
            total += self.tables.whole[role, other].astype(float) * tally
        divisor = np.maximum(sum(tallies), 1) if self.average else self.population.weight_units
        return total / (self.tables.units * divisor)

    def _tallies(self, state: State) -> tuple[Grid, list[Ints]]:
        roles = state.strategies if self.config.pairwise else state.actions
        plays_itself = self.config.self_play & (self.population.degrees > 0)
        holders = ((roles == role).view(np.uint8) for role in range(len(self.tables.whole)))
        return roles, [self.population.weighted_sum(has) + has * plays_itself for has in holders]

    def payoffs(self, state: State) -> Floats:
        return np.asarray(self.payoff(*self._tallies(state)))

    def means(self, state: State) -> tuple[float, float]:
        """Each game counts by its weight."""
        roles, tallies = self._tallies(state)
        pairs = np.array([t[roles == own].sum() for own in range(len(tallies)) for t in tallies])
        games, tables = pairs.sum(), self.tables
        if not self.config.pairwise:
            payoff = mean_of_outcomes(pairs, games, tables.payoffs)
            return self.share_cooperating(state), float(payoff)
        moves, payoff = (
            float(mean_over_pairs(pairs, table.ravel(), len(pairs), games))
            for table in (tables.cooperation, tables.payoffs)
        )
        return moves if self.cooperating is None else self.share_cooperating(state), payoff
