"""What a function sees of the agents. `fast/functions/members.py` has the same, compiled."""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from functools import cache
from numbers import Integral, Real
from typing import Any

import numpy as np

from bms_mesa.errors import InputError
from bms_mesa.model.agent import BMSAgent
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import CERTAIN, pick
from bms_mesa.user_code import mistakes

_FIRST_DRAWS = Purpose.ROLE_MODEL, Purpose.ADOPTION


class Call:
    """One call of a rule: its draws, the cells that it has met, and what it has written."""

    def __init__(self, agent: BMSAgent, state: tuple[str, ...]) -> None:
        self.agent, self.model, self.kind = agent, agent.model, _cell_class(state)
        self.written, self._drawn = dict(agent.rule_state), 0
        self.cell = self.kind(self, agent, is_own=True)
        self._met = {agent: self.cell}

    def meet(self, agent: BMSAgent) -> AgentCell:
        """One object for each cell, so that `is` tells them apart."""
        if agent not in self._met:
            self._met[agent] = self.kind(self, agent, is_own=False)
        return self._met[agent]

    def meet_itself(self) -> AgentCell:
        """A cell without neighbors meets itself as others see it."""
        if self._met[self.agent] is self.cell:
            del self._met[self.agent]
        return self.meet(self.agent)

    def draw(self) -> int:
        number, self._drawn = self._drawn, self._drawn + 1
        if number < 2:
            return self.agent.draw(_FIRST_DRAWS[number])
        return self.model.draws.further(self.agent.turn, number)

    def code(self, value: Any) -> int:
        names = self.model.rules.strategies.names
        is_number = isinstance(value, int | Real) and not isinstance(value, bool)
        if is_number and value in range(len(names)):
            return int(value)
        raise InputError(mistakes.no_strategy(value, names))


class AgentCell:
    """A `bms.Cell`."""

    __slots__ = "_agent", "_call", "_is_own"
    _agent: BMSAgent
    _call: Call
    _is_own: bool
    _state_names: tuple[str, ...] = ()

    def __init__(self, call: Call, agent: BMSAgent, is_own: bool) -> None:
        object.__setattr__(self, "_call", call)
        object.__setattr__(self, "_agent", agent)
        object.__setattr__(self, "_is_own", is_own)

    @property
    def strategy(self) -> int:
        return self._call.model.rules.strategies.codes[self._agent.strategy]

    @property
    def action(self) -> int:
        return self._agent.action

    @property
    def score(self) -> float:
        """A turn has brought only the nearest scores up to date."""
        agent, own = self._agent, self._call.agent
        if self._call.model.draws.live and agent is not own and agent not in own.neighbors:
            agent.update()
        return agent.score

    @property
    def degree(self) -> int:
        return len(self._agent.neighbors)

    @property
    def index(self) -> int:
        return self._call.model.grid.index_of(self._agent)

    @property
    def step(self) -> int:
        return self._call.model.draws.step

    @property
    def neighbors(self) -> list[AgentCell]:
        return [self._call.meet(agent) for agent in self._agent.neighbors]

    role_models = neighbors

    def neighbor(self, i: int) -> AgentCell:
        around = self._agent.neighbors
        if not (isinstance(i, Integral) and 0 <= i < len(around)):
            raise InputError(mistakes.no_neighbor(i, len(around)))
        return self._call.meet(around[i])

    def random_neighbor(self) -> AgentCell:
        around, draw = self._agent.neighbors, self._call.draw()
        return (
            self._call.meet(around[pick(draw, len(around))]) if around else self._call.meet_itself()
        )

    random_role_model = random_neighbor

    def random(self) -> float:
        return self._call.draw() / CERTAIN

    def payoff_with(self, strategy: int) -> float:
        return self._call.model.rules.payoff_with(self._agent, self._call.code(strategy))

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(mistakes.no_attribute(name, self._state_names))

    def __setattr__(self, name: str, value: object) -> None:
        if name not in self._state_names:
            if hasattr(AgentCell, name):
                raise InputError(mistakes.not_writable(name))
            raise InputError(mistakes.no_attribute(name, self._state_names))
        if not self._is_own:
            raise InputError(mistakes.not_own(name))
        if not isinstance(value, Real | np.bool_):
            raise InputError(mistakes.no_number(name, value))
        self._call.written[name] = float(value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AgentCell) and self._agent is other._agent

    def __hash__(self) -> int:
        return hash(self._agent)

    def __repr__(self) -> str:
        names = "strategy", "action", "score", "degree", *self._state_names
        return f"<cell {', '.join(f'{name}={getattr(self, name)}' for name in names)}>"


def _state_property(name: str) -> property:
    def read(cell: AgentCell) -> float:
        return (cell._call.written if cell._is_own else cell._agent.rule_state)[name]

    return property(read)


@cache
def _cell_class(state: tuple[str, ...]) -> type[AgentCell]:
    """A subclass, so that a user's name wins over one that a later release brings."""
    members = {name: _state_property(name) for name in state}
    return type("Cell", (AgentCell,), {"_state_names": state} | members)


class RuleOnAgents:
    """A rule's function, built in or the user's. A mistake is named with its file and line."""

    def __init__(
        self, function: Callable[..., Any], parameters: Mapping[str, float], state: tuple[str, ...]
    ) -> None:
        self._function, self._parameters, self._state = function, parameters, state

    def ask(self, call: Call) -> Any:
        try:
            return self._function(call.cell, **self._parameters)
        except Exception as error:
            if type(error).__name__ == "BdbQuit":  # leaving a debugger
                raise
            raise mistakes.with_line(error, call.model.draws.step) from error

    def next_code(self, agent: BMSAgent) -> int:
        call = Call(agent, self._state)
        returned, agent.next_rule_state = self.ask(call), call.written
        try:
            return call.code(returned)
        except InputError as error:
            file, line = self._function.__code__.co_filename, self._line_of_return(agent)
            where = f"{file}, line {line}, at step {call.model.draws.step:,}"
            raise InputError(f"{where}: The returned {error}") from None

    def _line_of_return(self, agent: BMSAgent) -> int:
        """Found by calling the function once more."""
        code, usual = self._function.__code__, sys.getprofile()
        lines = [code.co_firstlineno]
        sys.setprofile(
            lambda frame, *_: lines.append(frame.f_lineno) if frame.f_code is code else None
        )
        try:
            self.ask(Call(agent, self._state))
        finally:
            sys.setprofile(usual)
        return lines[-1]
