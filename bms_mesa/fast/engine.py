"""The fast engine as the rest of the package sees it: runs that advance and are recorded."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Protocol, cast

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Ints, Words
from bms_mesa.compiling.vectors import WIDTH
from bms_mesa.configuration.config import Config
from bms_mesa.configuration.selection import refuse_for_network
from bms_mesa.fast.batches import BatchKind
from bms_mesa.fast.bit_planes.driver import BitPlaneRuns
from bms_mesa.fast.paths import BIT_PLANES, BYTE_GRID, TWO_STRATEGIES, path_for
from bms_mesa.fast.start import first_state
from bms_mesa.populations.base import Population
from bms_mesa.runs.randomness import population_of_run, run_keys
from bms_mesa.runs.state import Initial, State
from bms_mesa.user_code.own_code import own_code

if TYPE_CHECKING:
    from bms_mesa.fast.plain.driver import PlainRun

_CELLS_SIDE_BY_SIDE = 400_000  # as many as fit in a core's own cache


class Runs(Protocol):
    """Runs of one setting that advance together."""

    step: int
    population: Population

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        """Go on to step `stop`, and record the steps in `marks`, which may hold the present one.

        `out` is indexed [measure, run, row], and `corner` is the first (run, row) to write.
        """

    def state(self, lane: int = 0) -> State:
        """A copy of one of the runs."""


def run_groups(config: Config, runs: range, workers: int = 1) -> Iterator[range]:
    """Split runs into the groups that advance together: powers of two, enough for all workers."""
    most = (
        min(WIDTH, _CELLS_SIDE_BY_SIDE // config.population.cells)
        if path_for(config) is BIT_PLANES
        else 1
    )
    most = max(1, min(most, -(-len(runs) // workers)))
    while runs:
        count = 1 << min(most, len(runs)).bit_length() - 1
        yield runs[:count]
        runs = runs[count:]


def resume(config: Config, keys: Words, states: list[State], population: Population) -> Runs:
    """One of `run_groups`, given by its `run_keys`, continued from the given states."""
    if path_for(config) is BIT_PLANES:
        return BitPlaneRuns(config, keys, states)
    if path_for(config) is BYTE_GRID:
        from bms_mesa.fast.byte_grid.driver import ByteGridRun

        return ByteGridRun(config, keys, states)
    if path_for(config) is TWO_STRATEGIES:
        from bms_mesa.fast.two_strategies.driver import TwoStrategyRun, two_codes

        if codes := two_codes(states[0]):
            return TwoStrategyRun(config, keys[0], states[0], codes)
    from bms_mesa.fast.plain.driver import PlainRun

    return PlainRun(config, keys[0], states[0], population)


def begin(config: Config, seed: int, runs: range, initial: Initial | None = None) -> Runs:
    """One of `run_groups`, at step 0."""
    keys = run_keys(seed, runs)
    states = [first_state(config, key, initial) for key in keys]
    begun = resume(config, keys, states, population_of_run(config, keys[0]))
    if own_code(config).starts:
        as_plain(begun).run_starts()
    return begun


def as_plain(runs: Runs) -> "PlainRun":
    """Every run with a user's function is one."""
    return cast("PlainRun", runs)


def measure_steps(lattice: Runs, steps: range, measures: int) -> NDArray[np.float64]:
    """Advance a single run through `steps`, and return its measures by [step, measure]."""
    out = np.empty((measures, 1, len(steps)))
    lattice.advance(steps[-1], np.array(steps), out, (0, 0))
    return out[:, 0].T


def begin_batch(
    configs: tuple[Config, ...], kind: BatchKind, seed: int, run: int, initial: Initial | None
) -> Runs:
    """One run of settings that are of one kind, at step 0."""
    (key,), first = run_keys(seed, run), configs[0]
    start = first_state(first, key, initial), population_of_run(first, key)
    for config in configs[1:]:
        refuse_for_network(config, start[1])
    if kind.in_lanes:
        from bms_mesa.fast.lanes.driver import LaneRun

        return LaneRun(configs, kind.codes, key, *start)
    from bms_mesa.fast.batched.driver import BatchedRun

    return BatchedRun(configs, kind.codes, key, *start)
