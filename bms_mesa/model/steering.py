"""A step under a user's schedule, and what the schedule can ask for, on the agents."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bms_mesa.model.agent import BMSAgent
from bms_mesa.model.draws import StepDraws
from bms_mesa.model.schedule import rounds_for, turns_for
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import one_draw, one_output, pick

if TYPE_CHECKING:
    from bms_mesa.model.agents_model import BMSModel


class Steering:
    """For one step, or for the start."""

    def __init__(self, model: BMSModel) -> None:
        self._model, self._of_the_step = model, model.draws
        self._draws, self._turns = model.draws.source, turns_for(model, model.config)
        self._drawn = self._turn_lists = self._single_turns = self._passes = 0
        self._key = self._draws.key(Purpose.SCHEDULE)
        single = self._draws.under(self._draws.key(Purpose.SINGLE_TURNS))
        self._single_draws = StepDraws(single, model.draws.step, live=True, singly=True)

    def _run(self, starts: bool) -> None:
        model = self._model
        model.draws = self._single_draws
        for caller in model.rules.starts if starts else model.rules.schedules:
            caller.run()
        model.draws = self._of_the_step
        for cell, agent in enumerate(model.cells):
            agent.turn = cell
            agent.update()
            if model.config.memory and (self._passes or starts):  # so that no more is remembered
                agent.score = agent.past_score

    def take_start(self) -> None:
        self._run(starts=True)

    def take_step(self) -> None:
        self._run(starts=False)

    def draw(self) -> int:
        self._drawn += 1
        return one_draw(self._key, self._drawn - 1)

    def turns(self) -> list[BMSAgent]:
        agents, key = self._model.cells, self._draws.key(Purpose.SCHEDULED_TURNS)
        key, self._turn_lists = one_output(key, self._turn_lists), self._turn_lists + 1
        return [agents[pick(one_draw(key, turn), len(agents))] for turn in range(len(agents))]

    def shuffled(self) -> list[BMSAgent]:
        """Fisher and Yates, from the inside out."""
        order: list[BMSAgent] = []
        for agent in self._model.cells:
            order.append(agent)
            place = pick(self.draw(), len(order))
            order[place], order[-1] = agent, order[place]
        return order

    def take_pass(self, timing: str) -> None:
        """The first whole step that a schedule takes has the draws of a built-in timing."""
        model, draws, live = self._model, self._draws, timing == "asynchronous"
        if self._passes:
            draws = draws.under(one_output(draws.key(Purpose.LATER_PASSES), self._passes))
        self._passes += 1
        model.draws = StepDraws(draws, model.draws.step, live)
        for cell, agent in enumerate(model.cells):
            agent.turn = cell
        (self._turns if live else rounds_for(model, model.config)).step()
        model._remember()
        model.draws = self._single_draws

    def _next_single_turn(self) -> int:
        self._single_turns += 1
        return self._single_turns - 1

    def imitate(self, agent: BMSAgent) -> None:
        self._turns.give_turn(agent, self._next_single_turn())

    def write_strategy(self, agent: BMSAgent, code: int) -> None:
        agent.strategy = code
        if not self._model.config.pairwise:
            agent.turn = self._next_single_turn()
            agent.play()
            agent.advance()

    def swap(self, one: BMSAgent, other: BMSAgent) -> None:
        for name in ("_strategy", "action", "past_score", "rule_state", "next_rule_state"):
            one.__dict__[name], other.__dict__[name] = other.__dict__[name], one.__dict__[name]

    def set_link(self, one: BMSAgent, other: BMSAgent, exists: bool) -> bool:
        """Whether that is a change."""
        grid = self._model.grid
        cells = grid.index_of(one), grid.index_of(other)
        if is_change := self._model._wiring.set_link(*cells, exists):
            grid.relink(*cells)
        return is_change
