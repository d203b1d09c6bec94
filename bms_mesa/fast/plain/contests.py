"""One mutant among residents, run after run, with no Python in between."""

from contextlib import suppress

import numpy as np

from bms_mesa.arrays import Floats, Indices, Key, signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick, splitmix, whole
from bms_mesa.compiling.structs import Changing, Struct
from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import role_models_of
from bms_mesa.fast.draws import stream
from bms_mesa.fast.plain import hooks
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.fast.plain.assembly import Assembly
from bms_mesa.fast.plain.counts import count_afresh
from bms_mesa.fast.plain.links import linked_for
from bms_mesa.fast.plain.play import set_clock
from bms_mesa.fast.plain.rewiring import OutOfRoom
from bms_mesa.fast.plain.setup import world_of
from bms_mesa.fast.plain.world import World
from bms_mesa.populations.base import Links
from bms_mesa.populations.generated import Generated
from bms_mesa.populations.generators import Builder, generate, new_builder
from bms_mesa.runs.contest import Pair, Tally, contest_start, draws_a_network, is_apart
from bms_mesa.runs.own_state import packed
from bms_mesa.runs.randomness import Purpose, copying_of_run, population_of_run, run_keys
from bms_mesa.runs.state import State
from bms_mesa.scoring.choosing import scoring_for
from bms_mesa.scoring.freezing import can_freeze, is_frozen
from bms_mesa.splitmix import splitmix as plain_splitmix
from bms_mesa.user_code.own_code import own_code


class Series(Struct):
    """Some runs, and how far they have come. The last six fields are those of a `Tally`."""

    seed_key: Key
    mutant: int
    resident: int
    most_steps: int
    stop: int  # the run after the last
    draws_networks: bool
    builder: Builder
    runs_starts: bool
    first_state: Floats  # of the user's functions, as `Cells.state`
    first_shared: Floats
    run: Changing[int]
    steps: Changing[int] = 0  # of that run so far
    widest: Changing[int] = 1  # the highest degree so far
    fixed: Changing[int] = 0
    lost: Changing[int] = 0
    censored: Changing[int] = 0
    apart: Changing[int] = 0
    fixed_turns: Changing[int] = 0
    lost_turns: Changing[int] = 0


@inline
def _is_connected(world: World, queue: Indices) -> bool:
    """By breadth-first search."""
    adjacency, is_reached = world.adjacency, world.cells.next_strategies  # which is free
    for cell in range(adjacency.cells):
        is_reached[cell] = 0
    queue[0], is_reached[0], reached, at = 0, 1, 1, 0
    while at < reached < adjacency.cells:
        cell = signed(queue[at])
        for k in short_range(0, degree(adjacency, cell)):
            queue[reached] = other = neighbor(adjacency, cell, k)
            reached += 1 - is_reached[other]  # an `if` would be taken at random
            is_reached[other] = 1
        at += 1
    return reached == adjacency.cells


@subroutine
def _draw_network(world: World, builder: Builder, run_key: Key) -> int:
    """Its highest degree, or 0 if it is disconnected."""
    generate(builder, stream(run_key, 0, Purpose.NETWORK))
    widest = 0
    for cell in range(world.adjacency.cells):
        widest = max(widest, degree(world.adjacency, cell))
    return widest if _is_connected(world, builder.marks) else 0


@subroutine
def _set_up(world: World, series: Series, run_key: Key) -> None:
    cells, count = world.cells, world.adjacency.cells
    invader = pick(whole(stream(run_key, 0, Purpose.INVADER), 0), count)
    for cell in range(count):
        code = series.mutant if cell == invader else series.resident
        cells.strategies[cell], cells.scores[cell] = code, 0
        cells.actions[cell] = code >> 3 if world.payoffs.has_actions else 0
    for at in range(count * cells.state_width):
        cells.state[at] = series.first_state[at]
    for at in short_range(0, world.own.shared_count):
        world.own.shared[at] = series.first_shared[at]
    world.census.decided_at = 0
    count_afresh(world)
    if series.runs_starts:
        set_clock(world, run_key, 0)
        hooks.take_start(world)


@inline
def _is_over(world: World, series: Series) -> bool:
    """If so, the run is counted."""
    cells, mutants = world.adjacency.cells, world.census.counts[series.mutant]
    turns = (series.steps - 1) * cells + (world.census.decided_at or cells)
    if mutants == cells:
        series.fixed += 1
        series.fixed_turns += turns
    elif mutants == 0:
        series.lost += 1
        series.lost_turns += turns
    elif series.steps >= series.most_steps:
        series.censored += 1
    else:
        return False
    return True


@inline
def _go_through(world: World, series: Series, steps: int) -> None:
    """Take up to so many steps. Stops early at a node too wide for the tables."""
    for _ in short_range(0, steps):
        if series.run >= series.stop:
            return
        run_key = splitmix(series.seed_key, series.run)
        if series.steps == 0:
            widest = _draw_network(world, series.builder, run_key) if series.draws_networks else 1
            if widest > series.widest:
                series.widest = widest
                return
            if widest == 0:
                series.apart += 1
                series.run += 1
                continue
            _set_up(world, series, run_key)
        series.steps += 1
        set_clock(world, run_key, series.steps)
        hooks.take_step(world)
        if _is_over(world, series):
            series.run, series.steps = series.run + 1, 0


def _contest(world: World, series: Series, steps: int) -> None:
    _go_through(world, series, steps)


class Contests:
    """Compiled code cannot set up a random second graph, or links that keep or change anything.

    Such runs go one by one.
    """

    def __init__(self, config: Config, pair: Pair, seed: int, steps: int, runs: range) -> None:
        self._config, self._pair, self._seed, self._stop = config, pair, seed, runs.stop
        self._start = State(0, *contest_start(config, pair, seed, 0)).completed(config)
        population, builder = config.population, new_builder("ring", 3, 2, 0)
        if isinstance(population, Generated) and population.is_random:
            builder = population.new_builder()
        draws_beside_others = role_models_of(config) is not None and draws_a_network(config)
        self._one_by_one = draws_beside_others or own_code(config).declared.needs_listed_links
        self._series = Series(
            seed_key=plain_splitmix(0, seed)[0],
            mutant=pair.mutant,
            resident=pair.resident,
            most_steps=steps,
            stop=runs.start if self._one_by_one else runs.stop,
            draws_networks=population.is_random and not self._one_by_one,
            builder=builder,
            runs_starts=bool(own_code(config).starts),
            first_state=packed(self._start.rule_state, population.cells),
            first_shared=np.array([*self._start.shared.values()], dtype=float),
            run=runs.start,
        )
        self._assembly, self._spare = Assembly(config), 1
        self._build()

    def _run_key(self) -> Key:
        return run_keys(self._seed, self._series.run)[0]

    def _build(self) -> None:
        """Tables for the widest node so far. Drawing its network refuses too strong a selection."""
        config, series = self._config, self._series
        population, links = population_of_run(config, self._run_key()), None
        scoring, self._covered = scoring_for(config, population), series.widest
        copying = copying_of_run(config, self._run_key(), population)
        if series.draws_networks:
            scoring = scoring_for(config, config.population, range(1, self._covered + 1))
            links = Links(series.builder.first, series.builder.around)
        linked = linked_for(config, scoring.population, self._start, self._spare, links)
        self._world = world_of(config, scoring, self._start, linked, copying)
        dynamics = self._world.dynamics
        dynamics.watches, dynamics.watched = not own_code(config).steering, self._pair.mutant
        constants = series.constants("draws_networks")
        self._contest = self._assembly.kernel(_contest, self._world, constants)

    def _begin_next_run(self) -> None:
        series = self._series
        if is_apart(self._config, self._run_key()):
            series.apart, series.run = series.apart + 1, series.run + 1
            series.stop = series.run
        else:
            series.stop = series.run + 1
            self._build()

    def _is_frozen(self) -> bool:
        config, cells = self._config, self._world.cells
        shape = config.population.shape
        state = State(0, cells.strategies.reshape(shape), cells.actions.reshape(shape))
        return is_frozen(scoring_for(config, population_of_run(config, self._run_key())), state)

    def advance(self, steps: int) -> int:
        """Take about so many, and return the number of runs that ended."""
        series, before = self._series, self._series.run
        if self._one_by_one and series.run == series.stop < self._stop:
            self._begin_next_run()
        with self._assembly.explaining(self._world), suppress(OutOfRoom):
            self._contest(self._world, series, steps)
        if self._world.rewiring.is_full:  # so the run begins again
            series.steps, self._spare = 0, 3 * self._spare
            self._build()
        elif series.widest > self._covered:
            self._build()
        elif series.steps > 20 and can_freeze(self._config) and self._is_frozen():
            series.censored, series.run, series.steps = series.censored + 1, series.run + 1, 0
        return series.run - before

    @property
    def tally(self) -> Tally:
        return Tally(*(getattr(self._series, name) for name in Tally._fields))
