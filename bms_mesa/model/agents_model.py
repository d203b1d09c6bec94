"""The agents engine: the readable definition of the model."""

from typing import Any

import mesa
import numpy as np
from numpy.typing import NDArray

from bms_mesa.errors import InputError, shown
from bms_mesa.games.strategies import STRATEGIES
from bms_mesa.model.agent import BMSAgent
from bms_mesa.model.base import LatticeModel
from bms_mesa.model.rulebook import Rulebook
from bms_mesa.model.schedule import StepDraws, schedule_for
from bms_mesa.model.space import Lattice
from bms_mesa.rules.census import measure
from bms_mesa.rules.config import Config
from bms_mesa.rules.randomness import Draws
from bms_mesa.rules.state import State

_CODES = {strategy: strategy.code for strategy in STRATEGIES}


class BMSModel(LatticeModel):
    """Each cell is a `mesa.Agent`: a `BMSAgent`, or the subclass given as `agent_class`."""

    engine = "agents"

    def __init__(
        self, config: Config | None = None, *, agent_class: type[BMSAgent] = BMSAgent, **kwargs: Any
    ) -> None:
        if not (isinstance(agent_class, type) and issubclass(agent_class, BMSAgent)):
            raise InputError(f"agent_class must subclass bms.BMSAgent; got {shown(agent_class)}.")
        self.agent_class = agent_class
        super().__init__(config, **kwargs)

    def _build(self) -> None:
        self.rules = Rulebook(self.config)
        self.cells = [self.agent_class(self) for _ in range(self.config.size**2)]  # reading order
        self.grid = Lattice(self.config, self.cells)
        self.schedule = schedule_for(self, self.config)
        # Mesa 3.3 keeps every model alive in this table, from which it numbers the agents.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)

    def _advance(self, steps: range) -> NDArray[np.float64]:
        rows = []
        for step in steps:
            self._draw(step)
            self.schedule.step()
            if self.config.memory:
                for agent in self.cells:
                    agent.past_score = agent.score
            rows.append(measure(self.config, self.state()))
        return np.array(rows)

    def _draw(self, step: int) -> None:
        draws = Draws(self.run_seed, self.run, step, self.config.size)
        self.draws = StepDraws(draws, sliced=self.config.timing == "synchronous")

    def state(self) -> State:
        shape = self.config.size, self.config.size
        codes = np.array([_CODES[agent.strategy] for agent in self.cells], dtype=np.uint8)
        actions = np.array([agent.action for agent in self.cells], dtype=np.uint8)
        scores = None
        if self.config.memory:
            scores = np.reshape([agent.past_score for agent in self.cells], shape)
        return State(self.current_step, codes.reshape(shape), actions.reshape(shape), scores)

    def _restore(self, state: State) -> None:
        scores = np.zeros(state.actions.shape) if state.scores is None else state.scores
        columns = (grid.ravel().tolist() for grid in (state.strategies, state.actions, scores))
        for cell, (agent, code, action, score) in enumerate(zip(self.cells, *columns, strict=True)):
            agent.strategy, agent.action, agent.turn = STRATEGIES[code], action, cell
            agent.score = agent.past_score = score
        self._draw(state.step)

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        self.__dict__.update(attributes)
        self.grid.link(self.cells)
