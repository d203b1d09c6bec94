"""What the two Mesa models share: keywords, seeds, the step counter and the data collector."""

from collections.abc import Callable
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import OPTIONS, Config, read_config
from bms_mesa.configuration.selection import refuse_for_network
from bms_mesa.errors import InputError, warn
from bms_mesa.games.payoffs import PAYOFFS
from bms_mesa.model.clock import Resumable
from bms_mesa.model.costs import require_run_memory
from bms_mesa.model.doubts import warn_of_doubts
from bms_mesa.model.reporting import Row, collector
from bms_mesa.model.seeds import seed_from
from bms_mesa.parallel.interrupts import uninterrupted
from bms_mesa.populations.base import Population
from bms_mesa.populations.by_node import by_node
from bms_mesa.reading.values import whole
from bms_mesa.runs.own_state import read_shared, read_state
from bms_mesa.runs.randomness import population_of_run, run_keys
from bms_mesa.runs.state import Grid, State, initial_state
from bms_mesa.scoring.bounds import has_bounds
from bms_mesa.scoring.choosing import scoring_for
from bms_mesa.starts.arrays import read_actions, read_strategies
from bms_mesa.starts.files import CellValues, Start, read_initial
from bms_mesa.user_code.own_code import own_code

Keep = Callable[[NDArray[np.float64]], None]
_OPTIONS = {*OPTIONS, *PAYOFFS}


def _has(config: Config, name: str, value: object) -> bool:
    try:
        return config.replace(**{name: value}) == config
    except InputError:
        return False


def _differ(lent: Any, original: Any) -> bool:
    if not isinstance(lent, dict):
        return not np.array_equal(lent, original, equal_nan=True)
    return lent.keys() != original.keys() or any(_differ(lent[n], original[n]) for n in lent)


def layout_of(config: Config) -> object:
    """A model can change to a setting for which this is the same."""
    return config.measures, config.pairwise, own_code(config).declared.shapes


class LatticeModel(Resumable):
    """Run `run` of `simulate(seed=run_seed)`, with the options of `Config` as keywords.

    `config` gives the options that no keyword does. `rng`, `seed` and the `rng` of `scenario`,
    which Mesa's tools pass, stand in for a missing `run_seed`.
    """

    engine: str
    _built = False

    def __init__(
        self,
        config: Config | None = None,
        *,
        run_seed: int | None = None,
        run: int = 0,
        initial: Start | None = None,
        rng: int | np.random.Generator | None = None,
        seed: int | None = None,
        scenario: object = None,
        **kwargs: object,  # SolaraViz recognizes this name only
    ) -> None:
        self._config = read_config(config).replace(**kwargs)
        warn_of_doubts([self.config], idle=bool(kwargs))
        self.run_seed = seed_from(run_seed, rng, seed, scenario)
        self.run = whole("run", run, 0)
        require_run_memory(self.config, self.engine)
        start = read_initial(initial, self.config)
        # `self.random` and `self.rng` are for subclasses; the model's own draws do not use them.
        super().__init__(rng=int(run_keys(self.run_seed, self.run)[0]))
        self._lent: dict[str, tuple[Any, Any]] = {}
        self._populate(self.config)
        self._build()
        self.restore(initial_state(self.config, self.run_seed, self.run, start))
        if own_code(self.config).starts:
            self._run_starts()
        self._built, self._row = True, Row(self)
        self.datacollector = collector(self._row, self.config.measures)
        self._collect(self.measures)

    def _populate(self, config: Config, same: Population | None = None) -> None:
        population = same or population_of_run(config, run_keys(self.run_seed, self.run)[0])
        refuse_for_network(config, population)
        self._config, self._population = config, population
        self._scoring = scoring_for(config, population)

    def step(self) -> None:
        """After Ctrl-C or an error the model is at a whole step, and its run can go on."""
        before = self.current_step
        rows: list[NDArray[np.float64]] = []
        try:
            self._go(1, rows.append)
        finally:
            if self.current_step != before:
                self._collect(rows[0][0].tolist() if rows else self.measures)

    def fast_forward(self, steps: int) -> NDArray[np.float64]:
        """Advance without the data collector, and return the measures by [step, measure]."""
        rows: list[NDArray[np.float64]] = []
        self._go(whole("steps", steps, 1), rows.append)
        return np.concatenate(rows)

    def _go(self, steps: int, keep: Keep) -> None:
        for name, (lent, original) in self._lent.items():
            if _differ(lent, original):
                warn(
                    f"model.{name} is a copy, so changing it does not change the model. Assign "
                    f"the changed copy: model.{name} = copy."
                )
        self._lent.clear()
        self._advance(range(self.current_step + 1, self.current_step + steps + 1), keep)

    def _collect(self, measures: list[float]) -> None:
        with uninterrupted():  # or its columns would differ in length
            self._row.know(measures)
            self.datacollector.collect(self)
            self._row.forget()

    def restore(self, state: State) -> None:
        """Continue from a `state()`, which may come from the other engine or other options."""
        shape = self._population.shape
        if self.config.pairwise:
            state = state.but(actions=np.zeros(shape, dtype=np.uint8))
        links = self._links_of(state)
        state = State(
            state.step,
            read_strategies(state.strategies, shape, self.config.strategies),
            read_actions(state.actions, shape),
            state.scores if self.config.memory else None,
        ).with_own(state.rule_state, state.shared)
        with uninterrupted():
            self._restore(state.with_links(*links))
            self.current_step = state.step  # Mesa's own counters differ between its versions
        self._lent.clear()

    def _links_of(self, state: State) -> tuple[Population | None, dict[str, Floats]]:
        """As far as this model can take them over."""
        declared, units = own_code(self.config).declared, self._population.weight_units
        if state.rewired and declared.changes_links and state.rewired.weight_units == units:
            return state.rewired, state.link_state
        has_links = state.rewired or (state.link_state and declared.link_state)
        if has_links and state.population not in (None, self._population):
            warn("The state has other links than the model, which keeps those of its own start.")
            return None, {}
        return None, state.link_state

    @property
    def config(self) -> Config:
        """A new one takes effect at the next step."""
        return self._config

    @config.setter
    def config(self, config: Config) -> None:
        if not self._built:  # a subclass's own assignment, before it calls our constructor
            self._config = config
            return
        config, old, state = read_config(config), self.config, self.state()
        if config.population.shape != old.population.shape:
            raise InputError(
                f"A model keeps its size, {old.population.caption}. Make a new one for "
                f"{config.population.caption}."
            )
        if layout_of(config) != layout_of(old):
            raise InputError(
                "A model keeps its strategies, its kind of interaction and the names of its "
                "state and shared variables. Make a new one."
            )
        require_run_memory(config, self.engine)
        if config.mix != old.mix and not config.mutation:
            warn("A new mix gives only the mutants. Make a new model to start from it.")
        if config.population != old.population:
            state.with_links(None, {})
        self._populate(config, self._population if config.population == old.population else None)
        self._follow(old, state if config.memory else state.but(scores=None))

    @property
    def measures(self) -> list[float]:
        """Of the model as it is, in the order of the columns."""
        return self._measure_of(self.state())

    def _measure_of(self, state: State) -> list[float]:
        has_own_game = "game" in own_code(self.config).functions
        return self._scoring.following(state).measure(
            state, self._own_payoffs() if has_own_game else None
        )

    def _payoffs(self, state: State) -> Floats:
        """Of each cell in `state`, which is the present one."""
        if has_bounds(self.config):
            return self._scoring.following(state).payoffs(state)
        return (
            np.zeros(state.strategies.shape) if self.config.played is None else self._own_payoffs()
        )

    def _lend(self, name: str) -> Any:
        part = getattr(self.state(), name)
        self._lent[name] = part, deepcopy(part)
        return part

    @property
    def strategies(self) -> Grid:
        """A copy of the strategy codes. Assign an array to change them."""
        return np.asarray(self._lend("strategies"))

    @strategies.setter
    def strategies(self, strategies: CellValues) -> None:
        self.restore(
            self.state().but(strategies=by_node(strategies, self._population, "strategies"))
        )

    @property
    def actions(self) -> Grid:
        return np.asarray(self._lend("actions"))

    @actions.setter
    def actions(self, actions: CellValues) -> None:
        self.restore(self.state().but(actions=by_node(actions, self._population, "actions")))

    def _lend_own(self, name: str) -> Any:
        return vars(self)[name] if name in vars(self) else self._lend(name)

    def _takes_own(self, name: str, given: object) -> bool:
        """If nothing of the kind is declared, the name is a subclass's own attribute."""
        if self._built and own_code(self.config) and (name != "shared" or self.state().shared):
            self.__dict__.pop(name, None)
            return True
        self.__dict__[name] = given
        return False

    @property
    def rule_state(self) -> Any:
        """A copy of each state of the user's functions. Assign a dict of arrays to change some."""
        return self._lend_own("rule_state")

    @rule_state.setter
    def rule_state(self, given: object) -> None:
        if self._takes_own("rule_state", given):
            state = self.state()
            self.restore(
                state.with_own(state.rule_state | read_state(given, self.config), state.shared)
            )

    @property
    def shared(self) -> Any:
        """A copy of the shared variables. Assign a dict of numbers to change some."""
        return self._lend_own("shared")

    @shared.setter
    def shared(self, given: object) -> None:
        if self._takes_own("shared", given):
            state = self.state()
            self.restore(
                state.with_own(state.rule_state, state.shared | read_shared(given, self.config))
            )

    def __setattr__(self, name: str, value: object) -> None:
        own = own_code(self.config).defaults.keys() - vars(self).keys() if self._built else ()
        if self._built and (name in _OPTIONS or name in own) and not _has(self.config, name, value):
            warn(
                f"model.{name} is not what the model reads. To change the option, write "
                f"model.config = model.config.replace({name}=...)."
            )
        elif name == "agent_class" and self._built:
            warn("A model keeps its agents. Give agent_class to a new bms.BMSModel(...).")
        super().__setattr__(name, value)

    def state(self) -> State:
        """A copy of the lattice."""
        raise NotImplementedError

    def _run_starts(self) -> None:
        raise NotImplementedError

    def _own_payoffs(self) -> Floats:
        """Of a user's game, as the cells stand."""
        raise NotImplementedError

    def _build(self) -> None:
        """Set up what outlives a `restore`."""

    def _follow(self, old: Config, state: State) -> None:
        """Go on from `state` under the new `config`."""
        self._restore(state)

    def _restore(self, state: State) -> None:
        raise NotImplementedError

    def _advance(self, steps: range, keep: Keep) -> None:
        """Take the steps, count them in `current_step`, and hand their rows to `keep`."""
        raise NotImplementedError
