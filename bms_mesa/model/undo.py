"""Taking back a step that was interrupted or failed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import mesa

from bms_mesa.model.agent import BMSAgent
from bms_mesa.parallel.interrupts import uninterrupted
from bms_mesa.runs.state import State

if TYPE_CHECKING:
    from bms_mesa.model.agents_model import BMSModel


class Undo:
    """Puts a model back to the start of a step. An agent's own attributes are copied shallowly."""

    def __init__(self, model: BMSModel, state: State) -> None:
        self._model, self._state, self._cells = model, state, list(model.cells)
        self._generators = model.random.getstate(), model.rng.bit_generator.state
        self._own = [(a, vars(a).copy()) for a in model.cells if type(a) is not BMSAgent]

    def __call__(self) -> None:
        model = self._model
        with uninterrupted():
            for agent in set(model.agents) - set(self._cells):
                agent.remove()
            for agent in set(self._cells) - set(model.agents):
                mesa.Model.register_agent(model, agent)
            model.grid.rearrange(self._cells)
            model._restore(self._state)
            for agent, attributes in self._own:
                agent.__dict__ = attributes
            model.random.setstate(self._generators[0])
            model.rng.bit_generator.state = self._generators[1]
