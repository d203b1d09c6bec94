"""What a function sees of the agents. `fast/functions/members/` has the same, compiled."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from bms_mesa.errors import InputError
from bms_mesa.games.strategies import C, D
from bms_mesa.model.agent import BMSAgent
from bms_mesa.splitmix import CERTAIN, pick
from bms_mesa.user_code import mistakes
from bms_mesa.user_code.scopes import Scope, not_own

if TYPE_CHECKING:
    from bms_mesa.model.callers import Caller


def _number(name: str, value: object) -> float:
    if not isinstance(value, float | Real | np.bool_):
        raise InputError(mistakes.no_number(name, value))
    return float(value)


def _is_index(value: object, count: int) -> bool:
    return isinstance(value, int | Integral) and 0 <= int(value) < count


class View:
    """`class_for` adds the user's names, and takes away what the function may not use."""

    _caller: Caller
    _owner: str
    _scope: Scope

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(self._scope.no_attribute(self._owner, name))

    def __setattr__(self, name: str, value: object) -> None:
        is_declared = name in self._scope.declared_on(self._owner)
        if not is_declared:
            getattr(self, name)  # which fails for an unknown or a refused name
        if reason := self._scope.against_writing(self._owner, name):
            raise InputError(reason)
        if is_declared:
            self._write(name, value)
        else:
            object.__setattr__(self, name, value)

    def _read(self, name: str) -> object:
        raise NotImplementedError

    def _write(self, name: str, value: object) -> None:
        raise NotImplementedError

    @property
    def step(self) -> int:
        return self._caller.model.draws.step

    def random(self) -> float:
        return self._caller.draw() / CERTAIN


class AgentCell(View):
    """A `bms.Cell`. One that is `aloof` is the caller's own cell as others see it."""

    _owner = "Cell"
    _agent: BMSAgent
    _aloof: bool

    def __init__(self, caller: Caller, agent: BMSAgent, aloof: bool = False) -> None:
        vars(self).update(_caller=caller, _agent=agent, _aloof=aloof)

    @property
    def strategy(self) -> int:
        return self._caller.codes[self._agent._strategy]

    @strategy.setter
    def strategy(self, value: object) -> None:
        self._caller.model.steering.write_strategy(self._agent, self._caller.code(value))

    @property
    def action(self) -> int:
        return self._agent.action

    @action.setter
    def action(self, value: object) -> None:
        if not isinstance(value, Real | np.bool_) or value not in (C, D):
            raise InputError(mistakes.no_action(value))
        self._agent.action = C if value else D

    @property
    def score(self) -> float:
        return self._caller.score(self._agent)

    @property
    def degree(self) -> int:
        return len(self._agent.neighbors)

    @property
    def index(self) -> int:
        return int(self._caller.model.grid.index_of(self._agent))

    def _row_and_column(self) -> tuple[int, int]:
        if not (side := self._caller.model._population.side):
            raise InputError(mistakes.OFF_THE_LATTICE)
        return divmod(self._caller.model.grid.index_of(self._agent), side)

    @property
    def row(self) -> int:
        return self._row_and_column()[0]

    @property
    def column(self) -> int:
        return self._row_and_column()[1]

    @property
    def world(self) -> AgentWorld:
        return self._caller.world

    @property
    def neighbors(self) -> list[AgentCell]:
        return [self._caller[agent] for agent in self._agent.neighbors]

    role_models = neighbors

    def neighbor(self, i: int) -> AgentCell:
        around = self._agent.neighbors
        if not _is_index(i, len(around)):
            raise InputError(mistakes.no_neighbor(i, len(around)))
        return self._caller[around[i]]

    def count(self, strategy: int) -> int:
        wanted = self._caller.model.rules.strategies[self._caller.code(strategy)]
        return sum(neighbor._strategy == wanted for neighbor in self._agent.neighbors)

    def random_neighbor(self) -> AgentCell:
        around, draw = self._agent.neighbors, self._caller.draw()
        return (
            self._caller[around[pick(draw, len(around))]]
            if around
            else self._caller.alone(self._agent)
        )

    random_role_model = random_neighbor

    def payoff_with(self, strategy: int) -> float:
        return self._caller.model.rules.payoff_with(self._agent, self._caller.code(strategy))

    def imitate(self) -> None:
        self._caller.model.steering.imitate(self._agent)

    def swap(self, other: AgentCell) -> None:
        self._caller.model.steering.swap(self._agent, _agent_of(other, "swap"))

    def _writable_state(self) -> dict[str, Any] | None:
        return None if self._aloof else self._caller.writable_state(self._agent)

    def _read(self, name: str) -> object:
        if (state := self._writable_state()) is not None:
            return state[name]
        value = self._agent.rule_state[name]
        return np.broadcast_to(value, value.shape) if isinstance(value, np.ndarray) else value

    def _write(self, name: str, value: object) -> None:
        if (state := self._writable_state()) is None:
            raise InputError(not_own(name))
        state[name] = _number(name, value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AgentCell) and self._agent is other._agent

    def __hash__(self) -> int:
        return hash(self._agent)

    def __repr__(self) -> str:
        refused = dict(self._scope.refused)
        names = "index", "strategy", "action", "score", "degree", *self._scope.declared_on("Cell")
        return f"<cell {', '.join(f'{n}={getattr(self, n)}' for n in names if n not in refused)}>"


def _agent_of(cell: object, member: str) -> BMSAgent:
    if not isinstance(cell, AgentCell):
        raise InputError(mistakes.not_a_cell(member))
    return cell._agent


class AgentWorld(View):
    """A `bms.World`."""

    _owner = "World"

    def __init__(self, caller: Caller) -> None:
        vars(self).update(_caller=caller)

    @property
    def cells(self) -> tuple[AgentCell, ...]:
        return self._caller.all_cells()

    def cell(self, index: int) -> AgentCell:
        agents = self._caller.model.cells
        if not _is_index(index, len(agents)):
            raise InputError(mistakes.no_cell(index, len(agents)))
        return self._caller[agents[index]]

    def share(self, strategy: int) -> float:
        model = self._caller.model
        holders = model.rules.census(model.cells)[
            model.rules.strategies[self._caller.code(strategy)]
        ]
        return holders / len(model.cells)

    def random_cell(self) -> AgentCell:
        agents = self._caller.model.cells
        return self._caller[agents[pick(self._caller.draw(), len(agents))]]

    def turns(self) -> list[AgentCell]:
        return [self._caller[agent] for agent in self._caller.model.steering.turns()]

    def shuffled(self) -> list[AgentCell]:
        return [self._caller[agent] for agent in self._caller.model.steering.shuffled()]

    def take_turns(self) -> None:
        self._caller.model.steering.take_pass("asynchronous")

    def take_round(self) -> None:
        self._caller.model.steering.take_pass("synchronous")

    def _read(self, name: str) -> object:
        return self._caller.model._shared[name]

    def _write(self, name: str, value: object) -> None:
        self._caller.model._shared[name] = _number(name, value)


def _refusing(reason: str) -> property:
    def refuse(view: View) -> None:
        raise InputError(reason)

    return property(refuse)


def _reading(name: str) -> property:
    return property(lambda view: view._read(name))


@cache
def class_for(view: type[View], scope: Scope) -> Callable[..., Any]:
    members = {name: _refusing(reason) for name, reason in scope.refused if hasattr(view, name)}
    members |= {name: _reading(name) for name in scope.declared_on(view._owner)}
    return type(view._owner, (view,), {"_scope": scope, **members})
