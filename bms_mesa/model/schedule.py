"""Who moves when, and the draws that the agents read meanwhile."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import mesa

from bms_mesa.configuration.config import Config
from bms_mesa.runs.randomness import Draws, Purpose

if TYPE_CHECKING:
    from bms_mesa.model.agent import BMSAgent
    from bms_mesa.model.agents_model import BMSModel
    from bms_mesa.model.lottery import Lottery


class StepDraws(dict[Purpose, list[int]]):
    """One step's draws by purpose and turn, each made when it is first asked for."""

    def __init__(self, draws: Draws, step: int, live: bool, on_lattice: bool) -> None:
        self._draws, self._sliced, self.live = draws, on_lattice and not live, live
        self.step, self.further = step, draws.further
        self.lottery: Lottery | None = None

    def __missing__(self, purpose: Purpose) -> list[int]:
        if purpose == Purpose.TURN:
            numbers = self._draws.turns()
        elif self._sliced and purpose == Purpose.NOISE:
            numbers = self._draws.sliced(purpose)
        elif self._sliced and purpose == Purpose.NEIGHBORHOOD:
            numbers = self._draws.neighborhood()
        else:
            numbers = self._draws.whole(purpose)
        self[purpose] = numbers.tolist()
        return self[purpose]


class SimultaneousActivation:
    """All agents go through a stage, and only then do their choices take effect."""

    def __init__(self, model: mesa.Model, stages: Sequence[str]) -> None:
        self.model = model
        self.stages = list(stages)

    def step(self) -> None:
        # `agents.do(stage)` would follow a weak reference to each agent, for a third of the time.
        agents = list(self.model.agents)
        for stage in self.stages:
            for agent in agents:
                getattr(agent, stage)()
            for agent in agents:
                agent.advance()


class RandomTurns:
    """As many turns as there are cells. In each, one random agent goes through all stages."""

    def __init__(self, model: BMSModel, stages: Sequence[str]) -> None:
        self.model = model
        self.stages = list(stages)

    def step(self) -> None:
        for _ in self.turns():
            pass
        self.model.agents.do("update")

    def turns(self) -> Iterator[BMSAgent]:
        """Each agent, once it has moved."""
        for turn, cell in enumerate(self.model.draws[Purpose.TURN]):
            agent = self.model.cells[cell]
            if self.model.rules.parent_first:
                agent = self.model.rules.offspring(self.model, turn)
            agent.turn = turn
            for role_model in (agent, *agent.neighbors):
                role_model.update()
            for stage in self.stages:
                getattr(agent, stage)()
                agent.advance()
            yield agent


def schedule_for(model: BMSModel, config: Config) -> SimultaneousActivation | RandomTurns:
    evolve = ["imitate", "mutate"] if config.mutation else ["imitate"]
    play = [] if config.pairwise else ["play"]
    if config.timing == "asynchronous":
        return RandomTurns(model, [*evolve, *play])
    if config.payoff_timing == "previous":
        return SimultaneousActivation(model, ["update", "play", *evolve])
    return SimultaneousActivation(model, [*play, "update", *evolve])
