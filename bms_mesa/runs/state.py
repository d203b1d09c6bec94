"""A population at one step: all that either engine needs to continue a run."""

from typing import Any, NamedTuple

import numpy as np

from bms_mesa.arrays import Bytes, Floats
from bms_mesa.configuration.config import Config
from bms_mesa.errors import InputError
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet
from bms_mesa.populations.base import Population
from bms_mesa.runs import own_state
from bms_mesa.runs.randomness import Draws, Purpose, mix_thresholds
from bms_mesa.splitmix import pick
from bms_mesa.user_code.own_code import own_code

Grid = Bytes  # a value for each cell, in the population's shape
Initial = tuple[Grid, Grid | None]  # strategies, and actions unless each run draws its own


class _Arrays(NamedTuple):
    step: int
    strategies: Grid
    actions: Grid
    scores: Floats | None = None


class State(_Arrays):
    """Arrays have the population's shape. `scores` is None unless the rule has memory.

    It unpacks as those four. `rule_state` has an array for each state that the user's functions
    declare, and `shared` their shared variables. `link_state` has an array by place among the
    population's links. One that users get knows the `population`, with its links at that step.
    """

    # These dicts are replaced, and never changed.
    rule_state: dict[str, Floats] = {}  # noqa: RUF012
    shared: dict[str, float] = {}  # noqa: RUF012
    link_state: dict[str, Floats] = {}  # noqa: RUF012
    rewired: Population | None = None  # where links change
    population: Population = None  # type: ignore[assignment]
    strategy_set: StrategySet = SIXTEEN

    def of(self, config: Config, population: Population) -> "State":
        self.population, self.strategy_set = self.rewired or population, config.strategies
        return self

    def with_own(self, rule_state: dict[str, Floats], shared: dict[str, float]) -> "State":
        self.rule_state, self.shared = rule_state, shared
        return self

    def with_links(self, rewired: Population | None, link_state: dict[str, Floats]) -> "State":
        self.rewired, self.link_state = rewired, link_state
        return self

    def completed_links(self, config: Config, population: Population) -> dict[str, Floats]:
        """Each declared link state, on the links of `population`."""
        declared = own_code(config).declared.link_state
        count = int(population.degrees.sum()) if declared else 0
        given = {name: np.array(v, dtype=float) for name, v in self.link_state.items()}
        if any(values.shape != (count,) for name, values in given.items() if name in declared):
            raise InputError(f"A link_state needs a number for each of {count:,} ends of links.")
        return {name: given.get(name, np.full(count, first)) for name, first in declared.items()}

    def completed(self, config: Config) -> "State":
        """With just what the setting declares. Whatever this lacks has its first value."""
        first = own_code(config).declared.shared
        shared = {name: float(self.shared.get(name, value)) for name, value in first.items()}
        return self.but().with_own(own_state.completed(self.rule_state, config), shared)

    def but(self, **changes: Any) -> "State":
        """A copy with some of the four changed."""
        state = State(**(self._asdict() | changes))
        state.__dict__.update(self.__dict__)
        return state


def own_openings(strategies: Grid) -> Grid:
    """Each strategy's pR, which is the top bit of its code."""
    return strategies >> np.uint8(3)


def initial_state(config: Config, seed: int, run: int, initial: Initial | None = None) -> State:
    """Step 0 of a run. What `initial` does not give is drawn."""
    draws, shape = Draws(seed, run, 0, config.population), config.population.shape
    strategies, actions = initial or (None, None)
    if strategies is None:
        codes = np.searchsorted(mix_thresholds(config), draws.whole(Purpose.STRATEGY), "right")
        strategies = codes.astype(np.uint8).reshape(shape)
    if config.pairwise:  # cells have none
        actions = np.zeros(shape, dtype=np.uint8)
    elif actions is None and config.opening == "own":
        actions = own_openings(strategies)
    elif actions is None:
        actions = pick(draws.whole(Purpose.ACTION), 2).astype(np.uint8).reshape(shape)
    return State(0, strategies, actions)
