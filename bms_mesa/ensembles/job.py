"""What to compute for one setting, and the loop that computes it on either engine."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.ensembles.own_agents import OwnAgent
from bms_mesa.errors import InputError, shown
from bms_mesa.machine.workers import Watch
from bms_mesa.model.footprint import step_cost, stride
from bms_mesa.populations.base import Population
from bms_mesa.reading.values import choice, whole
from bms_mesa.rules.config import Config
from bms_mesa.rules.randomness import population_of_run, run_keys
from bms_mesa.rules.starts.files import Checked
from bms_mesa.rules.state import Grid, Initial, State

ENGINES = ("fast", "agents")


@dataclass(frozen=True)
class Recording:
    """How long a run lasts, and which of its steps are kept."""

    steps: int
    every: int | str  # "log" keeps the steps with at most two significant digits

    @staticmethod
    def read(steps: Any, every: Any) -> "Recording":
        steps = whole("steps", steps, 0)
        if str(every).strip().lower() == "log":
            return Recording(steps, "log")
        try:
            return Recording(steps, whole("every", every, 1))
        except InputError:
            raise InputError(
                f"every must be a whole number of at least 1, or 'log', not {shown(every)}."
            ) from None

    @property
    def rows(self) -> int:
        return -(-self.steps // self.every) + 1 if isinstance(self.every, int) else len(self.marks)

    @cached_property
    def marks(self) -> NDArray[np.int64]:
        """The recorded steps. The first and the last are always among them."""
        if isinstance(self.every, int):
            return np.append(np.arange(0, self.steps, self.every), self.steps)
        round_steps = {digits * 10**zeros for digits in range(100) for zeros in range(19)}
        return np.array([*sorted(step for step in round_steps if step < self.steps), self.steps])


class Block(NamedTuple):
    """Room for the results of consecutive runs."""

    runs: range
    values: NDArray[np.float64]  # [measure, run, row], so that each measure is a whole column
    lattices: Grid | None  # the final ones: [strategies or actions, run, ...]

    def take(self, part: "Block") -> None:
        at = slice(part.runs.start - self.runs.start, part.runs.stop - self.runs.start)
        self.values[:, at] = part.values
        if self.lattices is not None and part.lattices is not None:
            self.lattices[:, at] = part.lattices


def read_engine(engine: Any, agent: OwnAgent | None = None) -> str:
    """None is the fast engine, unless there is an agent class."""
    engine = choice(
        "engine", ("agents" if agent else "fast") if engine is None else engine, ENGINES
    )
    if agent and engine == "fast":
        raise InputError("The fast engine has no agents. Leave out engine to use agent_class.")
    return engine


class _AgentLattice:
    """A `BMSModel` behind the fast engine's `Lattices` protocol."""

    def __init__(self, job: "Job", run: int) -> None:
        from bms_mesa.model.agents_model import BMSModel

        self._model = BMSModel(job.config, run=run, **job.model_keywords())
        self.step = 0

    def advance(self, stop: int, marks: NDArray, out: NDArray, corner: tuple[int, int]) -> None:
        rows = [self._model.measures]
        if stop > self.step:
            rows.extend(self._model.fast_forward(stop - self.step).tolist())
        run, row = corner
        out[:, run, row : row + len(marks)] = np.array(rows)[marks - self.step].T
        self.step = stop

    def state(self, lane: int = 0) -> State:
        return self._model.state()


@dataclass(frozen=True)
class Job:
    """Everything that decides a setting's results, and the engine, which does not."""

    config: Config
    seed: int
    recording: Recording
    engine: str = "fast"
    initial: Initial | None = None
    agent: OwnAgent | None = None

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

    def begin(self, group: range) -> Any:
        if self.engine == "agents":
            return _AgentLattice(self, group.start)
        from bms_mesa.fast.engine import begin

        return begin(self.config, self.seed, group, self.initial)

    def block(self, runs: range, lattices: bool) -> Block:
        values = np.empty((len(self.config.measures), len(runs), self.recording.rows))
        shape = 2, len(runs), *self.config.population.shape
        return Block(runs, values, np.empty(shape, dtype=np.uint8) if lattices else None)

    def fill(self, block: Block, group: range, watch: Watch) -> None:
        """Compute one of `groups` into its place in `block`."""
        steps, marks = self.recording.steps, self.recording.marks
        cost, stride = len(group) * self.step_cost, self.stride(len(group))
        lattices, first, row = self.begin(group), group.start - block.runs.start, 0
        for start in range(0, steps + 1, stride):
            stop = min(start + stride - 1, steps)
            end = int(marks.searchsorted(stop, "right"))
            lattices.advance(stop, marks[row:end], block.values, (first, row))
            row = end
            watch((stop + 1 - start) * cost)
        if block.lattices is not None:
            for lane in range(len(group)):
                state = lattices.state(lane)
                block.lattices[0, first + lane] = state.strategies
                block.lattices[1, first + lane] = state.actions

    def compute(self, runs: range, lattices: bool, watch: Watch) -> Block:
        block = self.block(runs, lattices)
        for group in self.groups(runs):
            self.fill(block, group, watch)
        return block
