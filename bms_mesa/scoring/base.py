"""What the rest of the package may ask about the payoffs in a population."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config
from bms_mesa.games.matrix import MatrixGame
from bms_mesa.games.strategy_sets import read_cooperating
from bms_mesa.populations.base import Population
from bms_mesa.runs.state import State
from bms_mesa.scoring.situations import Situations, situations
from bms_mesa.user_code.declarations import MEAN_DEGREE
from bms_mesa.user_code.own_code import own_code


class Scoring:
    """A game in the population of one run, with whole arrays."""

    def __init__(
        self, config: Config, population: Population, degrees: Sequence[int] | None = None
    ) -> None:
        """Tables cover `degrees`, and by default those that the population has."""
        self.config, self.population = config, population
        found = degrees or population.possible_degrees or ()
        self.degrees, self.average = tuple(found), config.scoring == "average"

    def following(self, state: State) -> Self:
        """For the links that the state has."""
        return type(self)(self.config, state.rewired) if state.rewired else self

    @property
    def situations(self) -> Situations:
        return situations(self.degrees)

    @cached_property
    def cooperating(self) -> NDArray[np.bool_] | None:
        """By code: whether the column `cooperation` counts it. None if that counts moves."""
        game, declared = self.config.played, own_code(self.config).declared
        if not (isinstance(game, MatrixGame) or declared.strategies):
            return None
        names = self.config.strategies.names
        if counted := declared.cooperating or (isinstance(game, MatrixGame) and game.cooperating):
            return np.isin(names, read_cooperating(counted, names))
        return np.array([name.upper() == "C" for name in names])

    def share_cooperating(self, state: State) -> float:
        """Of the cells: those with a `cooperating` strategy, or else those that play C."""
        if self.cooperating is None:
            return int(state.actions.sum()) / state.actions.size
        if not self.cooperating.any():
            return np.nan
        return int(self.cooperating[state.strategies].sum()) / state.strategies.size

    def payoffs(self, state: State) -> Floats:
        """Each cell's payoff in the round as it stands."""
        raise NotImplementedError

    def means(self, state: State) -> tuple[float, float]:
        """The columns `cooperation` and `payoff`."""
        raise NotImplementedError

    def measure(self, state: State, payoffs: Floats | None = None) -> list[float]:
        """The values of `config.measures`. Only an engine has the `payoffs` of a user's game."""
        counts = np.bincount(state.strategies.ravel(), minlength=len(self.config.strategies))
        shares = [count / state.strategies.size for count in counts.tolist()]
        cooperation, payoff = self.means(state)
        if payoffs is not None:
            payoff = mean_in_order(payoffs)
        own = {MEAN_DEGREE: self.population.mean_degree} | state.shared
        own |= {name: mean_in_order(v) for name, v in (state.rule_state | state.link_state).items()}
        columns = own_code(self.config).declared.columns
        return [*shares, cooperation, payoff, *(own[name] for name in columns)]


class WithoutTables(Scoring):
    """A user's game, which each engine runs for itself; or no game at all."""

    def means(self, state: State) -> tuple[float, float]:
        return self.share_cooperating(state), np.nan


def mean_in_order(values: Floats) -> float:
    """Summed from the first to the last, as the kernels do."""
    if not values.size:
        return np.nan
    with np.errstate(all="ignore"):
        return float((0.0 + values.cumsum()[-1]) / values.size)
