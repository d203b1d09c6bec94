"""What the two Mesa models share: keywords, seeds, the step counter and the data collector."""

from functools import partial
from numbers import Integral
from typing import Any

import mesa
import numpy as np
from numpy.typing import NDArray

from bms_mesa.errors import InputError, shown
from bms_mesa.model.footprint import require_lattice_memory
from bms_mesa.reading.values import whole
from bms_mesa.rules.census import MEASURES, measure
from bms_mesa.rules.config import Config, read_config
from bms_mesa.rules.randomness import read_seed, run_keys
from bms_mesa.rules.state import Grid, State, initial_state, read_initial


def _run_seed(run_seed: Any, *mesas: Any) -> int:
    """`run_seed` if given, or else a seed from whatever Mesa accepts as `rng`."""
    rng = next((given for given in mesas if given is not None), None)
    if run_seed is not None or rng is None:
        return read_seed(run_seed, "run_seed")
    if isinstance(rng, Integral | float | str):
        return read_seed(rng, "rng")
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise InputError(f"rng must be a seed or a NumPy generator, not {shown(rng)}.") from None


def _latest(index: int, model: "LatticeModel") -> float:
    return model.measures[index]


class LatticeModel(mesa.Model):
    """Run `run` of `simulate(seed=run_seed)`, with the options of `Config` as keywords.

    `config` gives the options that no keyword does. `rng`, `seed` and the `rng` of `scenario`,
    which Mesa's tools pass, stand in for a missing `run_seed`.
    """

    engine: str
    current_step: int
    measures: list[float]  # of the present step, in the order of the columns

    def __init__(
        self,
        config: Config | None = None,
        *,
        run_seed: Any = None,
        run: Any = 0,
        initial: Any = None,
        rng: Any = None,
        seed: Any = None,
        scenario: Any = None,
        **kwargs: Any,  # SolaraViz recognizes this name only
    ) -> None:
        self.config = read_config(config).replace(**kwargs)
        self.run_seed = _run_seed(run_seed, rng, seed, getattr(scenario, "rng", None))
        self.run = whole("run", run, 0)
        require_lattice_memory(self.config, self.engine)
        initial = read_initial(initial, self.config.size)
        # `self.random` and `self.rng` are for subclasses; the model's own draws do not use them.
        super().__init__(rng=int(run_keys(self.run_seed, self.run)[0]))
        self._build()
        self.restore(initial_state(self.config, self.run_seed, self.run, initial))
        reporters = {name: partial(_latest, index) for index, name in enumerate(MEASURES)}
        self.datacollector = mesa.DataCollector({"run": "run", "step": "current_step"} | reporters)
        self.datacollector.collect(self)

    def step(self) -> None:
        self.fast_forward(1)
        self.datacollector.collect(self)

    def fast_forward(self, steps: int) -> NDArray[np.float64]:
        """Advance without the data collector, and return the measures by [step, measure]."""
        steps = whole("steps", steps, 1)
        rows = self._advance(range(self.current_step + 1, self.current_step + steps + 1))
        self.current_step += steps
        self.measures = rows[-1].tolist()
        return rows

    def restore(self, state: State) -> None:
        """Continue from a `state()`, which may come from the other engine or other options."""
        strategies, actions = read_initial(state[1:3], self.config.size)  # type: ignore[misc]
        scores = state.scores if self.config.memory else None
        state = State(state.step, strategies, actions, scores)  # type: ignore[arg-type]
        self._restore(state)
        self.current_step = state.step  # Mesa's own counters differ between its versions
        self.measures = measure(self.config, state)

    @property
    def strategies(self) -> Grid:
        """A copy of the strategy codes, size×size."""
        return self.state().strategies

    @property
    def actions(self) -> Grid:
        return self.state().actions

    def state(self) -> State:
        """A copy of the lattice."""
        raise NotImplementedError

    def _build(self) -> None:
        """Set up what outlives a `restore`."""

    def _restore(self, state: State) -> None:
        raise NotImplementedError

    def _advance(self, steps: range) -> NDArray[np.float64]:
        raise NotImplementedError
