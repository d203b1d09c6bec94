"""Calling a game, a rule or a schedule as ordinary Python, with the agents behind its cells."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Mapping
from copy import copy
from functools import partial
from numbers import Real
from types import FunctionType
from typing import TYPE_CHECKING, Any

import numpy as np

from bms_mesa.errors import InputError
from bms_mesa.model.agent import BMSAgent
from bms_mesa.model.link_views import AgentLink
from bms_mesa.model.scoped import class_for
from bms_mesa.model.views import AgentCell, AgentWorld
from bms_mesa.model.wiring import Ends
from bms_mesa.runs.randomness import Purpose
from bms_mesa.user_code import mistakes
from bms_mesa.user_code.generators import refuse_other_generators
from bms_mesa.user_code.parameters import Value, parameters_for
from bms_mesa.user_code.scopes import Scope

if TYPE_CHECKING:
    from bms_mesa.model.agents_model import BMSModel

_FIRST_DRAWS = Purpose.ROLE_MODEL, Purpose.ADOPTION


class Caller(dict[BMSAgent, AgentCell]):
    """Of one function. It has one cell for each agent, so that `is` tells them apart."""

    def __init__(
        self, model: BMSModel, function: FunctionType, scope: Scope, known: Mapping[str, Value]
    ) -> None:
        refuse_other_generators(function)
        self.model, self.codes = model, model.config.strategies.codes
        self._function, self._parameters = function, parameters_for(function, known)
        self._cell_class = class_for(AgentCell, scope)
        self.link: Callable[..., AgentLink] = partial(class_for(AgentLink, scope), self)
        self.world: AgentWorld = class_for(AgentWorld, scope)(self)
        self._all: tuple[object, tuple[AgentCell, ...]] = None, ()

    def __missing__(self, agent: BMSAgent) -> AgentCell:
        self[agent] = self._cell_class(self, agent)
        return self[agent]

    def all_cells(self) -> tuple[AgentCell, ...]:
        """Listed once for each step's draws, since agents may be replaced between steps."""
        if self._all[0] is not self.model.draws:
            self._all = self.model.draws, tuple(self[agent] for agent in self.model.cells)
        return self._all[1]

    def code(self, value: Any) -> int:
        is_number = type(value) is int or (isinstance(value, Real) and not isinstance(value, bool))
        if is_number and value in range(len(self.codes)):
            return int(value)
        raise InputError(mistakes.no_strategy(value, self.model.rules.strategies.names))

    def draw(self) -> int:
        return self.model.steering.draw()

    def score(self, agent: BMSAgent) -> float:
        agent.update()
        return agent.score

    def alone(self, agent: BMSAgent) -> AgentCell:
        """The random neighbor of a cell that has none."""
        return self[agent]

    def writable_state(self, agent: BMSAgent) -> dict[str, Any] | None:
        return None

    def writable_link(self, ends: Ends) -> dict[str, float] | None:
        return None

    def _ask(self, subject: AgentCell | AgentWorld) -> Any:
        try:
            return self._function(subject, **self._parameters)
        except Exception as error:
            if isinstance(error, mistakes.Located) or type(error).__name__ == "BdbQuit":
                raise  # which has its line already, or leaves a debugger
            raise mistakes.with_line(error, self.model.draws.step) from error

    def _wrong_result(self, cause: str, subject: AgentCell | AgentWorld) -> InputError:
        """The line is found by calling the function once more. The step is then taken back."""
        code, usual = self._function.__code__, sys.getprofile()
        lines = [code.co_firstlineno]
        sys.setprofile(
            lambda frame, *_: lines.append(frame.f_lineno) if frame.f_code is code else None
        )
        try:
            self._ask(subject)
        finally:
            sys.setprofile(usual)
        return mistakes.at_line(code.co_filename, lines[-1], self.model.draws.step, cause)


class GameCaller(Caller):
    def payoff(self, agent: BMSAgent) -> float:
        payoff = self._ask(self[agent])
        if not (isinstance(payoff, float | Real | np.bool_) and math.isfinite(payoff)):
            raise self._wrong_result(mistakes.no_payoff(payoff), self[agent])
        return float(payoff)


class RuleCaller(Caller):
    """Of a built-in rule, or the user's. What it writes waits in the agent's `next_rule_state`."""

    def _begin(self, agent: BMSAgent) -> AgentCell:
        self._agent, self._drawn = agent, 0
        self._aloof: AgentCell | None = None
        self._fresh: set[BMSAgent] | None = None
        if agent.rule_state:
            agent.next_rule_state = {name: copy(value) for name, value in agent.rule_state.items()}
        return self[agent]

    def result(self, agent: BMSAgent) -> Any:
        return self._ask(self._begin(agent))

    def next_code(self, agent: BMSAgent) -> int:
        returned = self.result(agent)
        try:
            return self.code(returned)
        except InputError as error:
            raise self._wrong_result(f"The returned {error}", self._begin(agent)) from None

    def draw(self) -> int:
        number, self._drawn = self._drawn, self._drawn + 1
        if number < 2:
            return self._agent.draw(_FIRST_DRAWS[number])
        return self.model.draws.further(self._agent.turn, number)

    def score(self, agent: BMSAgent) -> float:
        """A turn has brought only the nearest scores up to date."""
        if self.model.draws.live and agent is not self._agent:
            self._fresh = self._fresh or set(self._agent.neighbors)
            if agent not in self._fresh:
                agent.update()
        return agent.score

    def alone(self, agent: BMSAgent) -> AgentCell:
        if agent is not self._agent:
            return self[agent]
        self._aloof = self._aloof or self._cell_class(self, agent, aloof=True)
        return self._aloof

    def writable_state(self, agent: BMSAgent) -> dict[str, Any] | None:
        return agent.next_rule_state if agent is self._agent else None

    def writable_link(self, ends: Ends) -> dict[str, float] | None:
        if self.model.cells[ends[0]] is not self._agent:
            return None
        written = self._agent.next_link_state = self._agent.next_link_state or {}
        return written.setdefault(ends, dict(self.model._wiring.state[ends]))


class ScheduleCaller(Caller):
    """Of a schedule or a start. What it writes holds at once."""

    def run(self) -> None:
        if (returned := self._ask(self.world)) is not None:
            code, cause = self._function.__code__, mistakes.needless_result(returned)
            raise mistakes.at_line(
                code.co_filename, code.co_firstlineno, self.model.draws.step, cause
            )

    def writable_state(self, agent: BMSAgent) -> dict[str, Any] | None:
        return agent.rule_state

    def writable_link(self, ends: Ends) -> dict[str, float] | None:
        return self.model._wiring.state[ends]
