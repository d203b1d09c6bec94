"""What to compute for one setting, and the loop that computes it on either engine."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config
from bms_mesa.ensembles.final_links import FinalLinks
from bms_mesa.ensembles.recording import Recording
from bms_mesa.errors import InputError
from bms_mesa.model.costs import step_cost, stride
from bms_mesa.parallel.workers import Watch
from bms_mesa.populations.base import Population
from bms_mesa.reading.values import choice
from bms_mesa.runs.randomness import mutants, population_of_run, run_keys
from bms_mesa.runs.state import Grid, Initial
from bms_mesa.scoring.choosing import scoring_for
from bms_mesa.scoring.freezing import can_freeze, is_frozen
from bms_mesa.starts.files import Checked
from bms_mesa.user_code.agent_classes import AgentClass
from bms_mesa.user_code.own_code import own_code

if TYPE_CHECKING:
    from bms_mesa.fast.engine import Runs


ENGINES = ("fast", "agents")


class Block(NamedTuple):
    """Room for the results of consecutive runs."""

    runs: range
    values: NDArray[np.float64]  # [measure, run, row], so that each measure is a whole column
    lattices: Grid | None  # the final ones: [strategies or actions, run, ...]
    rule_state: dict[str, Floats]  # with them: [run, ...]
    links: dict[int, FinalLinks]  # with them too, by run

    def take(self, part: Block) -> None:
        at = slice(part.runs.start - self.runs.start, part.runs.stop - self.runs.start)
        self.values[:, at] = part.values
        if self.lattices is not None and part.lattices is not None:
            self.lattices[:, at] = part.lattices
        for name, values in self.rule_state.items():
            values[at] = part.rule_state[name]
        self.links.update(part.links)


def read_engine(engine: object, agent: AgentClass | None = None) -> str:
    """None is the fast engine, unless there is an agent class."""
    if engine is None:
        return "agents" if agent else "fast"
    engine = choice("engine", engine, ENGINES)
    if agent and engine == "fast":
        raise InputError("The fast engine has no agents. Leave out engine to use agent_class.")
    return engine


@dataclass(frozen=True)
class Job:
    """Everything that decides a setting's results, and the engine, which does not."""

    config: Config
    seed: int
    recording: Recording
    engine: str = "fast"
    initial: Initial | None = None
    agent: AgentClass | None = None

    def model_keywords(self) -> dict[str, Any]:
        start = self.initial and Checked(*self.initial)
        own = {"agent_class": self.agent.require()} if self.agent else {}
        return {"run_seed": self.seed, "initial": start} | own

    @cached_property
    def step_cost(self) -> float:
        return step_cost(self.config, self.engine)

    @property
    def run_bytes(self) -> int:
        """Of one run's rows, in memory."""
        return 8 * (2 + len(self.config.measures)) * self.recording.rows

    def possible_strategies(self) -> NDArray[np.bool_]:
        """By code: whether any run could ever have it."""
        may_invent = bool(self.config.rule or own_code(self.config).steering or self.agent)
        return self.given_strategies() | may_invent

    def given_strategies(self) -> NDArray[np.bool_]:
        """By code: whether runs start with it, or mutate into it."""
        possible = np.full(len(self.config.strategies), False)
        if self.initial is None or self.config.mutation:
            possible[mutants(self.config)] = True
        if self.initial is not None:
            possible[np.unique(self.initial[0])] = True
        return possible

    def population(self, run: int) -> Population:
        return population_of_run(self.config, run_keys(self.seed, run)[0])

    @property
    def run_cost(self) -> float:
        return (self.recording.steps + 1) * self.step_cost

    def stride(self, runs: int) -> int:
        return stride(runs * self.step_cost)

    def groups(self, runs: range, workers: int = 1) -> Iterator[range]:
        """The runs in the groups that advance together."""
        if self.engine == "agents":
            return (range(run, run + 1) for run in runs)
        from bms_mesa.fast.engine import run_groups

        return run_groups(self.config, runs, workers)

    def begin(self, group: range) -> Runs:
        if self.engine == "agents":
            from bms_mesa.model.agents_run import AgentsRun

            return AgentsRun(self.config, run=group.start, **self.model_keywords())
        from bms_mesa.fast.engine import begin

        return begin(self.config, self.seed, group, self.initial)

    def block(self, runs: range, lattices: bool) -> Block:
        values = np.empty((len(self.config.measures), len(runs), self.recording.rows))
        shape = 2, len(runs), *self.config.population.shape
        if not lattices:
            return Block(runs, values, None, {}, {})
        tables = own_code(self.config).declared.shapes
        state = {name: np.empty((*shape[1:], *table)) for name, table in tables.items()}
        return Block(runs, values, np.empty(shape, dtype=np.uint8), state, {})

    def fill(self, block: Block, group: range, watch: Watch) -> None:
        """Compute one of `groups` into its place in `block`."""
        lattices, first = self.begin(group), group.start - block.runs.start
        lanes = [(self, run) for run in group]
        run_through(lattices, lanes, block.values, first, len(group) * self.step_cost, watch)
        if block.lattices is not None:
            for lane in range(len(group)):
                state = lattices.state(lane)
                block.lattices[0, first + lane] = state.strategies
                block.lattices[1, first + lane] = state.actions
                for name, values in block.rule_state.items():
                    values[first + lane] = state.rule_state[name]
                if state.rewired or state.link_state:
                    block.links[group[lane]] = FinalLinks.of(state)

    def compute(self, runs: range, lattices: bool, watch: Watch) -> Block:
        block = self.block(runs, lattices)
        for group in self.groups(runs):
            self.fill(block, group, watch)
        return block


JobsAndRuns = list[tuple[Job, int]]  # the runs that advance together, each with its setting's job


def _all_frozen(lattices: Runs, lanes: JobsAndRuns) -> bool:
    return all(
        is_frozen(scoring_for(job.config, lattices.population), lattices.state(lane))
        for lane, (job, _) in enumerate(lanes)
    )


def run_through(
    lattices: Runs, lanes: JobsAndRuns, out: Floats, first: int, cost: float, watch: Watch
) -> None:
    """Take all steps, which `cost` each, and write the lanes' rows from run `first` of `out`.

    Once nothing can change any more, the last row is repeated instead. Looking for that is spaced
    so that it adds a few percent at most.
    """
    job = lanes[0][0]
    steps, marks = job.recording.steps, job.recording.marks
    between = 1 + int(30 * (1e-4 + 2e-8 * job.config.population.cells) / cost)
    look = between if can_freeze(job.config) and not job.agent else steps
    done, row = -1, 0
    while done < steps:
        stop = min(done + stride(cost), look, steps)
        end = int(marks.searchsorted(stop, "right"))
        lattices.advance(stop, marks[row:end], out, (first, row))
        if stop == look < steps and _all_frozen(lattices, lanes):
            lattices.advance(stop, np.array([stop]), out, (first, end))
            rest = out[:, first : first + len(lanes), end:]
            rest[:], stop = rest[:, :, :1].copy(), steps
        elif stop == look:
            look += max(between, look // 2)
        watch((stop - done) * cost)
        done, row = stop, end
