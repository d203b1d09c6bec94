"""What a function sees of the agents. `fast/functions/members/` has the same, compiled."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from bms_mesa.errors import InputError
from bms_mesa.games.strategies import C, D
from bms_mesa.model.agent import BMSAgent
from bms_mesa.model.link_views import AgentLink, WhileUnchanged
from bms_mesa.model.scoped import View, as_number
from bms_mesa.populations.base import Population
from bms_mesa.splitmix import CERTAIN, pick
from bms_mesa.user_code import mistakes
from bms_mesa.user_code.scopes import not_own

if TYPE_CHECKING:
    from bms_mesa.model.callers import Caller


def _is_index(value: object, count: int) -> bool:
    return isinstance(value, int | Integral) and 0 <= int(value) < count


class _InTheRun(View):
    @property
    def step(self) -> int:
        return self._caller.model.draws.step

    def random(self) -> float:
        return self._caller.draw() / CERTAIN


class AgentCell(_InTheRun):
    """A `bms.Cell`. One that is `aloof` is the caller's own cell as others see it."""

    _owner = "Cell"
    _agent: BMSAgent
    _aloof: bool

    def __init__(self, caller: Caller, agent: BMSAgent, aloof: bool = False) -> None:
        self.__dict__.update(_caller=caller, _agent=agent, _aloof=aloof)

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
        return self._cell()

    def _cell(self) -> int:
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
    def neighbors(self) -> Sequence[AgentCell]:
        return self._for_each_link([self._caller[agent] for agent in self._agent.neighbors])

    @property
    def links(self) -> Sequence[AgentLink]:
        others = self._caller.model._wiring.played.neighbors(self._cell())
        return self._for_each_link([self._link_to(other) for other in others])

    @property
    def role_models(self) -> Sequence[AgentCell]:
        model = self._caller.model
        if model._wiring.role_models is model._wiring.played:
            return self._for_each_link([self._caller[agent] for agent in self._agent.neighbors])
        others = model._wiring.role_models.neighbors(self._cell())
        return [self._caller[model.cells[other]] for other in others]

    def _for_each_link(self, items: list[Any]) -> Sequence[Any]:
        changing = self._caller.model._wiring.changing
        return WhileUnchanged(items, changing, self._cell()) if changing else items

    def _link_to(self, other: int) -> AgentLink:
        return self._caller.link(self._cell(), other, self._aloof)

    def role_model_weight(self, i: int) -> float:
        wiring = self._caller.model._wiring
        links = wiring.role_models
        if wiring.is_plain and _is_index(i, len(self._agent.neighbors)):
            return 1.0
        weights = links.whole_weights(self._cell())
        if not _is_index(i, len(weights)):
            raise InputError(mistakes.no_role_model(i, len(weights)))
        return weights[i] / links.weight_units

    def neighbor(self, i: int) -> AgentCell:
        around = self._agent.neighbors
        if not _is_index(i, len(around)):
            raise InputError(mistakes.no_neighbor(i, len(around)))
        return self._caller[around[i]]

    def count(self, strategy: int) -> int:
        wanted = self._caller.model.rules.strategies[self._caller.code(strategy)]
        return sum(neighbor._strategy == wanted for neighbor in self._agent.neighbors)

    def _any_in(self, links: Population) -> AgentCell:
        caller, around, draw = self._caller, self._agent.neighbors, self._caller.draw()
        if caller.model._wiring.is_plain:
            other = around[pick(draw, len(around))] if around else self._agent
        else:
            other = caller.model.cells[links.random_neighbor(self._cell(), draw)]
        return caller.alone(other) if other is self._agent else caller[other]

    def random_neighbor(self) -> AgentCell:
        return self._any_in(self._caller.model._wiring.played)

    def random_role_model(self) -> AgentCell:
        return self._any_in(self._caller.model._wiring.role_models)

    def random_follower(self) -> AgentCell:
        return self._any_in(self._caller.model._wiring.followers)

    def random_link(self) -> AgentLink:
        other = self._caller.model._wiring.played.random_neighbor(self._cell(), self._caller.draw())
        if other == self._cell():
            raise InputError(mistakes.NO_LINK)
        return self._link_to(other)

    def payoff_with(self, strategy: int) -> float:
        return self._caller.model.rules.payoff_with(self._agent, self._caller.code(strategy))

    def imitate(self) -> None:
        self._caller.model.steering.imitate(self._agent)

    def swap(self, other: AgentCell) -> None:
        self._caller.model.steering.swap(self._agent, _agent_of(other, "swap"))

    def link_to(self, other: AgentCell) -> bool:
        return self._caller.model.steering.set_link(self._agent, _agent_of(other, "link_to"), True)

    def unlink(self, other: AgentCell) -> bool:
        return self._caller.model.steering.set_link(self._agent, _agent_of(other, "unlink"), False)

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
        state[name] = as_number(name, value)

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


class AgentWorld(_InTheRun):
    """A `bms.World`."""

    _owner = "World"

    def __init__(self, caller: Caller) -> None:
        self.__dict__.update(_caller=caller)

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
        self._caller.model._shared[name] = as_number(name, value)
