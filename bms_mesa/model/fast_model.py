"""The fast engine behind Mesa's interface."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.fast import engine
from bms_mesa.model.base import LatticeModel
from bms_mesa.rules.randomness import run_keys
from bms_mesa.rules.state import State


class FastBMSModel(LatticeModel):
    """The same model as `BMSModel`, bit for bit, without agent objects."""

    engine = "fast"

    def _restore(self, state: State) -> None:
        self._lattice = engine.resume(self.config, run_keys(self.run_seed, self.run), [state])

    def _advance(self, steps: range) -> NDArray[np.float64]:
        return engine.measure_steps(self._lattice, steps)

    def state(self) -> State:
        return self._lattice.state()

    def __getstate__(self) -> dict[str, Any]:
        """Keep the state, not the kernels' arrays, whose layout may change between versions."""
        return vars(self) | {"_lattice": self.state()}

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        self.__dict__.update(attributes)
        self._restore(attributes["_lattice"])
