"""The agents engine: the readable definition of the model."""

from typing import Any

import mesa
import numpy as np

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config
from bms_mesa.errors import InputError, warn
from bms_mesa.games.strategies import C, D, read_action
from bms_mesa.model.agent import UNSET, BMSAgent
from bms_mesa.model.base import Keep, LatticeModel
from bms_mesa.model.draws import StepDraws
from bms_mesa.model.rulebook import Rulebook
from bms_mesa.model.schedule import schedule_for
from bms_mesa.model.space import SUPPORTED, space_for
from bms_mesa.model.steering import Steering
from bms_mesa.model.undo import Undo
from bms_mesa.model.wiring import Wiring
from bms_mesa.runs.randomness import Draws, copying_of_run, run_keys
from bms_mesa.runs.state import State
from bms_mesa.user_code.agent_classes import read_agent_class
from bms_mesa.user_code.globals import read_only_globals
from bms_mesa.user_code.own_code import own_code


class BMSModel(LatticeModel):
    """The Mesa model, with an agent in each cell of a `MultiGrid` or a `NetworkGrid`.

    Args:
        config: The options that no keyword gives.
        run_seed: The `seed` of `simulate`. Mesa's `rng`, `seed` or `scenario` may stand in for it.
        run: Which run of that ensemble this is.
        initial: The first cells: a file, or a pair (strategies, actions) of arrays. If actions is
            None, the option `opening` gives them.
        agent_class: Your subclass of `BMSAgent`.
        kwargs: Options of `Config`.

    Example:
        >>> model = bms.BMSModel(size=10, noise=0.1, run_seed=1)
        >>> model.step()
        >>> len(model.datacollector.get_model_vars_dataframe())
        2
    """

    engine = "agents"

    def __init__(
        self, config: Config | None = None, *, agent_class: type[BMSAgent] = BMSAgent, **kwargs: Any
    ) -> None:
        self.agent_class = read_agent_class(agent_class)
        if agent_class.step is not BMSAgent.step and type(self).step is BMSModel.step:
            warn(
                f"{agent_class.__name__}.step() is never called. Override one of the stages "
                "instead: play, update, imitate or mutate."
            )
        super().__init__(config, **kwargs)

    def _build(self) -> None:
        self.rules = Rulebook(self)
        self.cells: list[BMSAgent] = [self.agent_class(self) for _ in range(self._population.cells)]
        if any(agent.strategy is not UNSET or agent.action != D for agent in self.cells):
            warn(
                f"The strategy and action that {self.agent_class.__name__}.__init__ sets are "
                "replaced by the run's first ones. Give those as mix or initial."
            )
        self.grid = space_for(self._population, self.cells)
        self.schedule = schedule_for(self, self.config)
        # Mesa 3.3 keeps every model alive in this table, from which it numbers the agents.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        self._last_id = len(self.cells)

    def register_agent(self, agent: mesa.Agent) -> None:
        if self._built and getattr(mesa.Agent, "_ids", {}).pop(self, None):
            agent.unique_id = self._last_id = self._last_id + 1
        super().register_agent(agent)

    def _follow(self, old: Config, state: State) -> None:
        config, self.rules = self.config, Rulebook(self)
        if old.population != config.population and self._population.side:
            self.grid.follow(self._population)
        elif old.population != config.population:
            for agent in self.cells:
                agent.pos = None
            self.grid = space_for(self._population, self.cells)
        before, after = schedule_for(self, old), schedule_for(self, config)
        if (type(before), before.stages) != (type(after), after.stages):
            self.schedule = after
        self._restore(state)

    def _advance(self, steps: range, keep: Keep) -> None:
        state = self.state()
        for step in steps:
            undo = Undo(self, state)
            try:
                self._draw(step)
                with read_only_globals(own_code(self.config)):
                    self.schedule.step()
                self._remember()
                state = self.state().but(step=step)
                keep(np.array([self._measure_of(state)]))
            except BaseException:
                undo()
                raise
            self.current_step = step

    def _remember(self) -> None:
        if self.config.memory:
            for agent in self.cells:
                agent.past_score = agent.score

    def _draw(self, step: int) -> None:
        draws = Draws(self.run_seed, self.run, step, self._population)
        self.draws = StepDraws(draws, step, live=self.config.timing == "asynchronous")
        self.rules.forget_census()
        if self.rules.schedules or self.rules.starts:
            self.steering = Steering(self)

    def _run_starts(self) -> None:
        with read_only_globals(own_code(self.config)):
            self.steering.take_start()

    def _own_payoffs(self) -> Floats:
        self.rules.forget_census()
        with read_only_globals(own_code(self.config)):
            payoffs = list(map(self.rules.other_game, self.cells))  # type: ignore[arg-type]
        return np.reshape(payoffs, self._population.shape)

    def __getstate__(self) -> dict[str, object]:
        """The rules hold classes that were made for the user's names. They are made again."""
        return {
            name: value for name, value in vars(self).items() if name not in ("rules", "steering")
        }

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        self.__dict__.update(attributes)
        self.rules = Rulebook(self)

    def state(self) -> State:
        if getattr(self.grid, "cells", None) is not self.cells:
            raise InputError(
                "model.grid was replaced, which moves no neighbors. Put it back, and use "
                "model.config = model.config.replace(...)."
            )
        self.grid.check()
        if len(self.agents) != len(self.cells):
            raise InputError(
                f"The model has {len(self.agents):,} agents for {len(self.cells):,} cells. "
                f"{SUPPORTED}"
            )
        shape, known = self._population.shape, self.config.strategies.codes
        try:
            codes = np.array([known[agent._strategy] for agent in self.cells], dtype=np.uint8)
        except AttributeError:
            raise InputError(f"A cell holds another kind of agent. {SUPPORTED}") from None
        if not {agent.action for agent in self.cells} <= {C, D}:
            for agent in self.cells:
                agent.action = read_action(agent.action)
        actions = np.array([agent.action for agent in self.cells], dtype=np.uint8)
        scores = None
        if self.config.memory:
            scores = np.reshape([agent.past_score for agent in self.cells], shape)
        state = State(self.current_step, codes.reshape(shape), actions.reshape(shape), scores)
        own = {
            name: np.reshape([agent.rule_state[name] for agent in self.cells], (*shape, *table))
            for name, table in own_code(self.config).declared.shapes.items()
        }
        state.with_own(own, dict(self._shared)).with_links(*self._wiring.now())
        return state.of(self.config, self._population)

    def _restore(self, state: State) -> None:
        state, members = state.completed(self.config), self.config.strategies.members
        past = np.zeros(self._population.shape) if state.scores is None else state.scores
        grids = state.strategies, state.actions, past
        rows = zip(self.cells, *(grid.ravel().tolist() for grid in grids), strict=True)
        for cell, (agent, code, action, past_score) in enumerate(rows):
            agent._strategy, agent.action, agent.turn = members[code], action, cell
            agent.next_strategy = agent.next_action = agent.next_link_state = None
            agent.past_score = past_score
        self._restore_own(state)
        self._restore_links(state)
        self._draw(state.step)
        payoffs = self._payoffs(state) if self._built or not self.rules.starts else past
        for agent, payoff in zip(self.cells, payoffs.ravel().tolist(), strict=True):
            agent.payoff, agent.score = payoff, agent.past_score if self.config.memory else payoff

    def _restore_links(self, state: State) -> None:
        run_key = run_keys(self.run_seed, self.run)[0]
        copying = copying_of_run(self.config, run_key, self._population)
        self._wiring = Wiring(self.config, self._population, copying, state)
        if self._wiring.changing:
            self.grid.follow(self._wiring.changing)

    def _restore_own(self, state: State) -> None:
        self._shared, shapes = dict(state.shared), own_code(self.config).declared.shapes
        if not shapes:
            return
        columns = [state.rule_state[name].reshape(-1, *shape) for name, shape in shapes.items()]
        by_cell = zip(*(list(c) if c.ndim > 1 else c.tolist() for c in columns), strict=True)
        for agent, values in zip(self.cells, by_cell, strict=True):
            agent.rule_state = agent.next_rule_state = dict(zip(shapes, values, strict=True))
