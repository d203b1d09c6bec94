"""One run of up to 64 settings."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Indices, Ints, Key
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.linking import Definition, Hook, definition, hook, linked
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.rows import ROW
from bms_mesa.compiling.structs import UNUSED, Struct
from bms_mesa.compiling.vectors import aligned_zeros
from bms_mesa.configuration.config import Config
from bms_mesa.fast.batches import FEW_NEIGHBORS, MOST_IN_A_LANE
from bms_mesa.fast.lanes import census, imitation, steps
from bms_mesa.fast.lanes.cells import Lanes, count_at_first
from bms_mesa.fast.lanes.census import CENSUS_ROWS, take_census
from bms_mesa.fast.lanes.games import games_of
from bms_mesa.fast.plain.links import linked_for
from bms_mesa.fast.plain.play import set_clock
from bms_mesa.fast.plain.setup import world_of
from bms_mesa.fast.records import rows_from_counts
from bms_mesa.games.strategies import ALLC, ALLD
from bms_mesa.populations.base import Population
from bms_mesa.runs.state import State
from bms_mesa.scoring.base import Scoring
from bms_mesa.scoring.choosing import scoring_for

_RULES = {
    "fermi": imitation.by_comparing,
    "proportional": imitation.by_comparing,
    "best": imitation.by_rank,
    "death-birth": imitation.by_fitness,
    "roulette": imitation.by_fitness,
}


class LaneStretch(Struct):
    """The steps that one call takes."""

    run_key: Key
    is_first: bool = True
    start: int = 0
    stop: int = 0
    marks: Ints = UNUSED  # the steps to record, and then −1
    rows: Indices = UNUSED  # a census for each


@hook
def take_lane_step(lanes: Lanes) -> None:
    """The step that the clock shows."""


@inline
def _go_through(lanes: Lanes, stretch: LaneStretch) -> None:
    if stretch.is_first:
        count_at_first(lanes)
    recorded = 0
    for step in short_range(stretch.start, stretch.stop + 1):
        if step > stretch.start:
            set_clock(lanes.world, stretch.run_key, step)
            take_lane_step(lanes)
        if stretch.marks[recorded] == step:
            take_census(lanes, stretch.rows, recorded * CENSUS_ROWS)
            recorded += 1


def _advance_lanes(lanes: Lanes, stretch: LaneStretch) -> None:
    _go_through(lanes, stretch)


def _hooks(config: Config, lanes: Lanes) -> dict[Hook, Definition]:
    step = steps.take_round if config.timing == "synchronous" else steps.take_turns
    hooks: dict[Hook, Hook] = {take_lane_step: step, steps.choose: _RULES[str(config.imitation)]}
    if not config.pairwise:
        hooks[steps.answer] = (
            steps.unconditionally if lanes.unconditional else steps.by_its_strategy
        )
    return {name: definition(function) for name, function in hooks.items()}


def _constants(lanes: Lanes) -> Iterator[tuple[str, int]]:
    world = lanes.world
    yield from lanes.constants("kinds", "roles", "keeps_counts", "games.in_groups")
    yield from world.constants("payoffs.has_actions", "payoffs.average", "payoffs.is_own")
    yield from world.constants("imitation.takes_best", "imitation.compares_one_neighbor")
    yield from world.constants("adjacency.complete", "adjacency.is_weighted")
    if world.adjacency.common_degree in (0, 4, 8):
        yield from world.constants("adjacency.common_degree")


def _in_all_lanes(bits: NDArray) -> Ints:
    return -bits.ravel().astype(np.int64)


def _lanes_of(scorings: list[Scoring], codes: tuple[int, ...], state: State) -> Lanes:
    config, population = scorings[0].config, scorings[0].population
    if population.widest > MOST_IN_A_LANE:
        raise RuntimeError("A node has more neighbors than a lane can count.")
    world = world_of(config, scorings[0], state, linked_for(config, population, state))
    kinds, roles = np.searchsorted(codes, state.strategies), len(codes) if config.pairwise else 2
    games = games_of(scorings, codes)
    keeps_counts = population.all_linked or games.in_groups or population.widest > FEW_NEIGHBORS
    counted = population.cells if keeps_counts and not population.all_linked else 1
    weighs_all = _RULES[str(config.imitation)] is imitation.by_fitness
    return Lanes(
        world=world,
        games=games,
        in_use=int(np.uint64(2 ** len(scorings) - 1).view(np.int64)),
        kinds=len(codes),
        codes=np.array(codes, dtype=np.uint8),
        roles=roles,
        unconditional=codes == (ALLD, ALLC) and world.dynamics.obedient,
        keeps_counts=keeps_counts,
        low=_in_all_lanes(kinds & 1),
        high=_in_all_lanes(kinds >> 1),
        actions=_in_all_lanes(state.actions),
        counts=aligned_zeros(counted * (roles - 1) * ROW // 4).view(np.uint16),
        next_low=np.zeros(population.cells, dtype=np.int64),
        next_high=np.zeros(population.cells, dtype=np.int64),
        next_actions=np.zeros(population.cells, dtype=np.int64),
        claims=np.zeros((population.widest + 1 if weighs_all else 1) * ROW, dtype=np.float32),
    )


def _with_first(counts: Ints, total: Ints | int) -> Ints:
    """Along the first axis, entry 0 is what the others leave of the total."""
    counts[0] = total - counts[1:].sum(axis=0)
    return counts


class LaneRun:
    def __init__(
        self,
        configs: tuple[Config, ...],
        codes: tuple[int, ...],
        run_key: Key,
        state: State,
        population: Population,
    ) -> None:
        self.step, self.population, self._codes = state.step, population, codes
        self._scorings = [scoring_for(config, population) for config in configs]
        self._lanes = lanes = _lanes_of(self._scorings, codes, state)
        self._stretch = LaneStretch(run_key=run_key)
        self._advance = linked(_advance_lanes, _hooks(configs[0], lanes), _constants(lanes))

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        stretch, (run, row) = self._stretch, corner
        stretch.start, stretch.stop, stretch.marks = self.step, stop, np.append(marks, -1)
        stretch.rows = rows = np.zeros((len(marks), CENSUS_ROWS, ROW), dtype=np.uint32)
        self._advance(self._lanes, stretch)
        self.step, stretch.is_first = stop, False
        if len(marks):
            self._write(
                rows.transpose(1, 2, 0).astype(np.int64), out[:, run:, row:][..., : len(marks)]
            )

    def _write(self, rows: Ints, out: Floats) -> None:
        """From a census by [its row, lane, mark]."""
        degrees, roles = self.population.degrees, self._lanes.roles
        kinds = _with_first(rows[census.KINDS :][: len(self._codes)], degrees.size)
        games = _with_first(rows[census.DEGREES :][:roles], int(degrees.sum()))
        pairs = rows[census.PAIRS :].reshape(4, 4, *rows.shape[1:])[:roles, :roles]
        _with_first(pairs[:, 1:], games[1:])
        _with_first(pairs.swapaxes(0, 1), games)
        if self._lanes.world.payoffs.extra_game:
            linked_cells = _with_first(rows[census.LINKED :][:roles], int((degrees > 0).sum()))
            pairs[range(roles), range(roles)] += linked_cells
        for lane, scoring in enumerate(self._scorings):
            counts = kinds[:, lane], rows[census.ROLES + 1, lane], pairs[:, :, lane]
            out[:, lane] = rows_from_counts(scoring, self._codes, *counts)

    def state(self, lane: int = 0) -> State:
        lanes, shape = self._lanes, self.population.shape
        kinds = lanes.low >> lane & 1 | (lanes.high >> lane & 1) << 1
        actions = (lanes.actions >> lane & 1).astype(np.uint8)
        return State(self.step, lanes.codes[kinds].reshape(shape), actions.reshape(shape))
