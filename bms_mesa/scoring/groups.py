"""The public goods game, in the overlapping groups of each cell and its neighbors."""

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.configuration.links import is_tallied
from bms_mesa.runs.state import State
from bms_mesa.scoring.totalistic import Totalistic
from bms_mesa.scoring.units import game_counts, units_in_one


class Groups(Totalistic):
    """Cells see and act as in the paper's game. Only their payoffs differ."""

    @cached_property
    def units(self) -> Fraction:
        multiplier, declared = self.config.multiplier or Fraction(), self.config.population
        sizes = (multiplier.denominator * size for size in (1, *game_counts(self.config, True)))
        largest_group = declared.cells if is_tallied(self.config) else declared.widest + 1
        return units_in_one(sizes, abs(multiplier) + 1, largest_group)

    @cached_property
    def fee(self) -> int:
        return round(self.units)

    @cached_property
    def pot(self) -> int:
        return round((self.config.multiplier or 0) * self.units)

    def share(self, degree: Any, contributors: Any) -> Any:
        """What a group pays each member. A cell without neighbors only gets its fee back.

        The arguments are arrays, or for an agent numbers, which `np.where` would slow down.
        """
        return (self.pot * (degree > 0) + self.fee * (degree == 0)) * contributors // (degree + 1)

    @cached_property
    def shares(self) -> Ints:
        """By the situation of the group's head."""
        _, q, n, action = self.situations
        return np.asarray(self.share(q, n + action))

    def as_payoffs(self, totals: Any, degrees: Any) -> Any:
        return totals / (float(self.units) * (degrees + 1 if self.average else 1))

    @cached_property
    def table(self) -> Floats:
        """If all groups are the same group, the situation gives the payoff."""
        _, q, _, action = self.situations
        return np.asarray(self.as_payoffs((self.shares - self.fee * action) * (q + 1), q))

    @cached_property
    def for_the_mean(self) -> tuple[Floats, bool]:
        """Whoever gets it, each contribution adds multiplier − 1 to the sum of all payoffs."""
        return np.array([float((self.config.multiplier or 0) - 1)] * 2 + [0, 0]), True

    def payoffs(self, state: State) -> Floats:
        degrees, shares = self.population.degrees, self.shares[self.seen(state)]
        fees = self.fee * (degrees + 1) * state.actions
        return np.asarray(
            self.as_payoffs(shares + self.population.neighbor_sum(shares) - fees, degrees)
        )
