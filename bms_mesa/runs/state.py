"""A population at one step: all that either engine needs to continue a run."""

from typing import Any, NamedTuple

import numpy as np

from bms_mesa.arrays import Bytes, Floats
from bms_mesa.configuration.config import Config
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet
from bms_mesa.populations.base import Population
from bms_mesa.runs.randomness import Draws, Purpose, mix_thresholds
from bms_mesa.splitmix import pick

Grid = Bytes  # a value for each cell, in the population's shape
Initial = tuple[Grid, Grid | None]  # strategies, and actions unless each run draws its own


class _Arrays(NamedTuple):
    step: int
    strategies: Grid
    actions: Grid
    scores: Floats | None = None


class State(_Arrays):
    """Arrays have the population's shape. `scores` is None unless the rule has memory.

    It unpacks as those four. `rule_state` has an array for each state of a user's rule. One that
    users get also knows what it is a state of.
    """

    rule_state: dict[str, Floats] = {}  # noqa: RUF012, since it is replaced and never changed
    population: Population = None  # type: ignore[assignment]
    strategy_set: StrategySet = SIXTEEN

    def of(self, config: Config, population: Population) -> "State":
        self.population, self.strategy_set = population, config.strategies
        return self

    def with_state(self, rule_state: dict[str, Floats]) -> "State":
        self.rule_state = rule_state
        return self

    def values_for(self, config: Config) -> Floats:
        """By [state, cell]. What the rule declares and this lacks has its first value."""
        kept = np.empty((len(config.rule_state), self.strategies.size))
        for row, (name, first) in zip(kept, config.rule_state.items(), strict=True):
            row[:] = np.ravel(self.rule_state.get(name, first))
        return kept

    def but(self, **changes: Any) -> "State":
        """A copy with some of the four changed."""
        state = State(**(self._asdict() | changes))
        state.__dict__.update(self.__dict__)
        return state


def initial_state(config: Config, seed: int, run: int, initial: Initial | None = None) -> State:
    """Step 0 of a run. What `initial` does not give is drawn."""
    draws, shape = Draws(seed, run, 0, config.population), config.population.shape
    strategies, actions = initial or (None, None)
    if strategies is None:
        codes = np.searchsorted(mix_thresholds(config), draws.whole(Purpose.STRATEGY), "right")
        strategies = codes.astype(np.uint8).reshape(shape)
    if config.pairwise:  # cells have none
        actions = np.zeros(shape, dtype=np.uint8)
    elif actions is None:
        actions = pick(draws.whole(Purpose.ACTION), 2).astype(np.uint8).reshape(shape)
    return State(0, strategies, actions)
