"""One run of anything."""

from contextlib import suppress

import numpy as np

from bms_mesa.arrays import Floats, Ints, Key, signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.structs import UNUSED, Struct
from bms_mesa.configuration.config import Config
from bms_mesa.fast.plain import hooks
from bms_mesa.fast.plain.adjacency import degree
from bms_mesa.fast.plain.assembly import Assembly
from bms_mesa.fast.plain.counts import count_afresh
from bms_mesa.fast.plain.links import linked_for, links_now
from bms_mesa.fast.plain.payoffs import own_payoff
from bms_mesa.fast.plain.play import set_clock
from bms_mesa.fast.plain.rewiring import OutOfRoom
from bms_mesa.fast.plain.setup import world_of
from bms_mesa.fast.plain.tallies import count_games
from bms_mesa.fast.plain.world import WITHOUT_TABLES, World
from bms_mesa.fast.records import mean_payoff
from bms_mesa.populations.base import Population
from bms_mesa.runs.own_state import unpacked
from bms_mesa.runs.randomness import copying_of_run
from bms_mesa.runs.state import State
from bms_mesa.scoring import pairs, tallied
from bms_mesa.scoring.choosing import scoring_for
from bms_mesa.user_code.own_code import own_code

mean_over_pairs = inline(pairs.mean_over_pairs)
mean_of_outcomes = inline(tallied.mean_of_outcomes)


class Stretch(Struct):
    """The steps that one call takes."""

    run_key: Key
    is_first: bool = True
    runs_starts: bool = False
    start: int = 0
    stop: int = 0
    marks: Ints = UNUSED  # the steps to record, and then −1
    measures: int
    rows: Floats = UNUSED  # by [mark, measure]


@inline
def _cooperation(world: World) -> float:
    census, payoffs, cells = world.census, world.payoffs, world.adjacency.cells
    if payoffs.has_actions:
        return census.cooperators / cells
    if payoffs.counts_moves:
        entries = payoffs.strategies * payoffs.strategies
        return mean_over_pairs(census.pairs, payoffs.cooperation, entries, census.games)
    cooperators, is_counted = 0, False
    for code in short_range(0, payoffs.strategies):
        if payoffs.cooperating[code]:
            cooperators, is_counted = cooperators + census.counts[code], True
    return cooperators / cells if is_counted else np.nan


@inline
def _mean_payoff(world: World) -> float:
    census, payoffs = world.census, world.payoffs
    if payoffs.is_own:
        total = 0.0
        for cell in short_range(0, world.adjacency.cells):
            world.cells.payoffs[cell] = payoff = own_payoff(world, cell)
            total += payoff
        return total / world.adjacency.cells
    if payoffs.kind == WITHOUT_TABLES:
        return np.nan
    if not payoffs.has_actions:
        entries = payoffs.strategies * payoffs.strategies
        return mean_over_pairs(census.pairs, payoffs.for_the_mean, entries, census.games)
    if payoffs.is_tallied:
        return mean_of_outcomes(census.pairs, census.games, payoffs.for_the_mean)
    if not census.games:
        return 0.0
    return mean_payoff(census.mutual, census.by_cooperators, census.games, payoffs.for_the_mean)


@inline
def _record_links(world: World, rows: Floats, at: int) -> None:
    adjacency, state, ends = world.adjacency, world.link_state, 0
    for cell in range(adjacency.cells):
        ends += degree(adjacency, cell)
    for name in short_range(0, state.width):
        total = 0.0
        for cell in short_range(0, adjacency.cells):
            for place in short_range(signed(adjacency.first[cell]), signed(adjacency.stop[cell])):
                total += state.values[place * state.width + name]
        rows[at + name] = total / ends
    if world.rewiring.is_on:
        rows[at + state.width] = ends / adjacency.cells


@subroutine
def _record(world: World, rows: Floats, at: int) -> None:
    cells, own = world.adjacency.cells, world.own
    for code in short_range(0, world.payoffs.strategies):
        rows[at + code] = world.census.counts[code] / cells
    at += world.payoffs.strategies
    if world.payoffs.is_tallied:
        count_games(world)
    rows[at], rows[at + 1] = _cooperation(world), _mean_payoff(world)
    for column in short_range(0, own.column_count):
        total = 0.0
        for cell in short_range(0, cells):
            total += world.cells.state[cell * world.cells.state_width + own.column_places[column]]
        rows[at + 2 + column] = total / cells
    for variable in short_range(0, own.shared_count):
        rows[at + 2 + own.column_count + variable] = own.shared[variable]
    if world.link_state.width or world.rewiring.is_on:
        _record_links(world, rows, at + 2 + own.column_count + own.shared_count)


@inline
def _go_through(world: World, stretch: Stretch) -> None:
    if stretch.is_first:
        count_afresh(world)
    if stretch.runs_starts:
        set_clock(world, stretch.run_key, 0)
        hooks.take_start(world)
    recorded = 0
    for step in short_range(stretch.start, stretch.stop + 1):
        set_clock(world, stretch.run_key, step)
        if step > stretch.start:
            hooks.take_step(world)
        if stretch.marks[recorded] == step:
            _record(world, stretch.rows, recorded * stretch.measures)
            recorded += 1


def _advance(world: World, stretch: Stretch) -> None:
    """Numba types this again for each kernel, so it is only a call."""
    _go_through(world, stretch)


class PlainRun:
    def __init__(self, config: Config, run_key: Key, state: State, population: Population) -> None:
        self.step, self.population, self._config = state.step, population, config
        self._copying = copying_of_run(config, run_key, population)
        self._stretch = Stretch(run_key=run_key, measures=len(config.measures))
        self._assembly = Assembly(config)
        self._lay_out(state, spare=1)

    def _lay_out(self, state: State, spare: int) -> None:
        config, population = self._config, state.rewired or self.population
        linked = linked_for(config, population, state, spare)
        self._world = world_of(
            config, scoring_for(config, population), state, linked, self._copying
        )
        self._advance = self._assembly.kernel(_advance, self._world)
        self._stretch.is_first = True

    def _has_room(self) -> bool:
        """Take the stretch, unless new links run out of room."""
        with self._assembly.explaining(self._world), suppress(OutOfRoom):
            self._advance(self._world, self._stretch)
        return not self._world.rewiring.is_full

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        stretch, (run, row) = self._stretch, corner
        stretch.start, stretch.stop, stretch.marks = self.step, stop, np.append(marks, -1)
        stretch.rows = rows = np.empty((len(marks), stretch.measures))
        before, spare = self.state() if self._world.rewiring.is_on else None, 1
        while not self._has_room() and before:
            self._lay_out(before, spare)
            spare *= 3
        out[:, run, row : row + len(marks)] = rows.T
        self.step, stretch.is_first = stop, False

    def run_starts(self) -> None:
        self._stretch.runs_starts = True
        self.advance(
            0, np.empty(0, dtype=np.int64), np.empty((self._stretch.measures, 1, 0)), (0, 0)
        )
        self._stretch.runs_starts = False

    def own_payoffs(self) -> Floats:
        """Of a user's game, as the cells stand."""
        self.advance(
            self.step, np.array([self.step]), np.empty((self._stretch.measures, 1, 1)), (0, 0)
        )
        return self._world.cells.payoffs.reshape(self.population.shape).copy()

    def state(self, lane: int = 0) -> State:
        cells, shape = self._world.cells, self.population.shape
        strategies, actions = cells.strategies.reshape(shape), cells.actions.reshape(shape)
        scores = cells.scores.reshape(shape).copy() if self._config.memory else None
        shared = dict(
            zip(
                own_code(self._config).declared.shared, self._world.own.shared.tolist(), strict=True
            )
        )
        state = State(self.step, strategies.copy(), actions.copy(), scores)
        state.with_own(unpacked(cells.state, self._config), shared)
        return state.with_links(*links_now(self._world, self._config, self.population))
