"""Who moves when."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import mesa

from bms_mesa.configuration.config import Config

if TYPE_CHECKING:
    from bms_mesa.model.agent import BMSAgent
    from bms_mesa.model.agents_model import BMSModel


class SimultaneousActivation:
    """All agents go through a stage, and only then do their choices take effect.

    Args:
        model: The model whose agents it moves.
        stages: The names of the agents' methods, in order.

    Example:
        >>> bms.BMSModel(size=10).schedule.stages
        ['play', 'update', 'imitate']
    """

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
        for turn, cell in enumerate(self.model.draws.source.turns().tolist()):
            agent = self.model.cells[cell]
            if self.model.rules.parent_first:
                agent = self.model.rules.offspring(self.model, turn)
            self.give_turn(agent, turn)
            yield agent

    def give_turn(self, agent: BMSAgent, turn: int) -> None:
        agent.turn = turn
        for role_model in (agent, *agent.neighbors):
            role_model.update()
        for stage in self.stages:
            getattr(agent, stage)()
            agent.advance()


class OwnSchedule:
    """A user's function takes the step."""

    def __init__(self, model: BMSModel) -> None:
        self.model = model
        self.stages: list[str] = []

    def step(self) -> None:
        self.model.steering.take_step()


def _evolving(config: Config) -> list[str]:
    return ["imitate", "mutate"] if config.mutation else ["imitate"]


def turns_for(model: BMSModel, config: Config) -> RandomTurns:
    return RandomTurns(
        model, _evolving(config) if config.pairwise else [*_evolving(config), "play"]
    )


def rounds_for(model: BMSModel, config: Config) -> SimultaneousActivation:
    if config.pairwise:
        return SimultaneousActivation(model, ["update", *_evolving(config)])
    first = ["update", "play"] if config.payoff_timing == "previous" else ["play", "update"]
    return SimultaneousActivation(model, [*first, *_evolving(config)])


def schedule_for(
    model: BMSModel, config: Config
) -> SimultaneousActivation | RandomTurns | OwnSchedule:
    if config.timing == "synchronous":
        return rounds_for(model, config)
    return turns_for(model, config) if config.timing == "asynchronous" else OwnSchedule(model)
