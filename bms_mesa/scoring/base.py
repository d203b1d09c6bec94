"""What the rest of the package may ask about the payoffs in a population."""

from collections.abc import Sequence

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.configuration.config import Config
from bms_mesa.populations.base import Population
from bms_mesa.runs.state import State


class Scoring:
    """A game in the population of one run, with whole arrays."""

    def __init__(
        self, config: Config, population: Population, degrees: Sequence[int] | None = None
    ) -> None:
        """Tables cover `degrees`, and by default those that the population has."""
        self.config, self.population = config, population
        found = degrees or population.possible_degrees or ()
        self.degrees, self.average = tuple(found), config.scoring == "average"

    def payoffs(self, state: State) -> Floats:
        """Each cell's payoff in the round as it stands."""
        raise NotImplementedError

    def means(self, state: State) -> tuple[float, float]:
        """The columns `cooperation` and `payoff`."""
        raise NotImplementedError

    def measure(self, state: State) -> list[float]:
        """The values of `config.measures`."""
        counts: Ints = np.bincount(state.strategies.ravel(), minlength=len(self.config.strategies))
        cells = state.strategies.size
        with np.errstate(all="ignore"):  # summed in order, as the kernels do
            kept = state.values_for(self.config).cumsum(axis=1)[:, -1] / cells
        return [*(count / cells for count in counts.tolist()), *self.means(state), *kept.tolist()]
