"""The agents engine behind the fast engine's `Runs` protocol."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.configuration.config import Config
from bms_mesa.model.agents_model import BMSModel
from bms_mesa.runs.state import State


class AgentsRun:
    def __init__(self, config: Config, **keywords: Any) -> None:
        self._model = BMSModel(config, **keywords)
        self.step, self.population = 0, self._model._population

    def advance(self, stop: int, marks: NDArray, out: NDArray, corner: tuple[int, int]) -> None:
        rows = [self._model.measures]
        if stop > self.step:
            rows.extend(self._model.fast_forward(stop - self.step).tolist())
        run, row = corner
        out[:, run, row : row + len(marks)] = np.array(rows)[marks - self.step].T
        self.step = stop

    def state(self, lane: int = 0) -> State:
        return self._model.state()
