"""One run of up to 64 settings."""

import numpy as np

from bms_mesa.arrays import Floats, Ints, Key
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.linking import Constants, definition, hook, linked
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.structs import UNUSED, Struct
from bms_mesa.compiling.vectors import WIDTH
from bms_mesa.configuration.config import Config
from bms_mesa.fast.batched.census import STRETCH, Lists, count_cells, count_pairs
from bms_mesa.fast.batched.steps import take_round, take_turns
from bms_mesa.fast.batched.tables import tables_of
from bms_mesa.fast.batched.words import Batch, CellWords
from bms_mesa.fast.plain.links import linked_for
from bms_mesa.fast.plain.play import set_clock
from bms_mesa.fast.plain.setup import world_of
from bms_mesa.fast.records import rows_of_two
from bms_mesa.fast.turn_draws import BLOCK
from bms_mesa.populations.base import Population
from bms_mesa.runs.state import State
from bms_mesa.scoring.choosing import scoring_for
from bms_mesa.scoring.majority import forced_defection, majority

_SECOND, _ROLE, _WITHIN, _LACKING = range(0, 256, 64)  # where they begin in a row of totals


class BatchStretch(Struct):
    """The steps that one call takes."""

    run_key: Key
    lists: Lists
    start: int = 0
    stop: int = 0
    marks: Ints = UNUSED  # the steps to record, and then −1
    one_array: bool = False  # for strategies and roles
    totals: Ints = UNUSED  # by mark; second strategy, role 1, its links, their lack; and setting


@hook
def take_batch_step(batch: Batch) -> None:
    """The step that the clock shows."""


@inline
def _go_through(batch: Batch, stretch: BatchStretch) -> None:
    lists, roles, totals, recorded = stretch.lists, batch.cells.roles, stretch.totals, 0
    for step in short_range(stretch.start, stretch.stop + 1):
        if step > stretch.start:
            set_clock(batch.world, stretch.run_key, step)
            take_batch_step(batch)
        if stretch.marks[recorded] == step:
            cells, at = batch.world.adjacency.cells, 256 * recorded
            if not stretch.one_array:
                count_cells(lists, batch.cells.second, cells, totals, at + _SECOND)
            count_cells(lists, roles, cells, totals, at + _ROLE)
            count_pairs(lists, roles, (lists.one, lists.other), lists.links, totals, at + _WITHIN)
            lacking = lists.lacking, lists.lacking
            count_pairs(lists, roles, lacking, lists.lacks, totals, at + _LACKING)
            recorded += 1


def _advance_batch(batch: Batch, stretch: BatchStretch) -> None:
    _go_through(batch, stretch)


def _constants(batch: Batch) -> Constants:
    """For the field's standard sweep. One kernel serves all the others."""
    tables, world = batch.tables, batch.world
    is_small = not tables.wide and batch.cells.classes == 1
    if not (is_small and tables.matched) or world.dynamics.mutates:
        return ()
    of_tables = "tables.wide", "tables.matched", "tables.in_groups", "tables.bits", "cells.classes"
    of_world = "dynamics.mutates", "imitation.takes_best", "imitation.compares_one_neighbor"
    of_links = "adjacency.complete", "adjacency.is_weighted"
    return [*batch.constants(*of_tables), *world.constants(*of_world, *of_links)]


def _words(
    config: Config, settings: int, codes: tuple[int, ...], state: State, population: Population
) -> CellWords:
    degrees, count = population.degrees.ravel(), population.cells
    slots, possible = 8 if population.widest > 4 else 4, population.possible_degrees or ()
    padded = np.full((count + 1, slots), count, dtype=np.uint32)
    padded[:-1][np.arange(slots) < degrees[:, None]] = population.links().around
    second = np.append(np.where(state.strategies == codes[1], -1, 0), 0)
    roles = second if config.pairwise else np.append(np.where(state.actions, -1, 0), 0)
    before = np.zeros_like(roles)
    return CellWords(
        settings=settings,
        first_code=codes[0],
        second_code=codes[1],
        classes=len(possible),
        class_of=np.searchsorted(possible, degrees).astype(np.uint8),
        majorities=np.array([majority(config, q) for q in range(9)]),
        forced=np.array([forced_defection(config, q) & 15 for q in range(9)]),
        padded=padded.ravel(),
        second=second,
        roles=roles,
        compared=before if config.payoff_timing == "previous" else roles,
        before=before,
        chosen=np.zeros_like(roles),
        rows=np.zeros(BLOCK, dtype=np.int64),
    )


def _lists(population: Population) -> Lists:
    own, other = population.ends()
    numbers, once = np.arange(population.cells, dtype=np.uint32), own < other
    lacking = numbers.repeat(population.widest - population.degrees.ravel())
    return Lists(
        links=int(once.sum()),
        one=own[once],
        other=other[once],
        lacks=len(lacking),
        lacking=lacking,
        stretch=np.zeros(STRETCH, dtype=np.int64),
        sums=np.zeros(8 * WIDTH, dtype=np.int64),
    )


class BatchedRun:
    """Its lanes are the settings."""

    def __init__(
        self,
        configs: tuple[Config, ...],
        codes: tuple[int, ...],
        run_key: Key,
        state: State,
        population: Population,
    ) -> None:
        self.step, self.population, first = state.step, population, configs[0]
        self._configs, self._codes, self._turns = configs, codes, first.timing == "asynchronous"
        self._scorings = [scoring_for(config, population) for config in configs]
        world = world_of(first, self._scorings[0], state, linked_for(first, population, state))
        cells = _words(first, len(configs), codes, state, population)
        if world.adjacency.common_degree in (4, 8):
            world.adjacency.around = cells.padded  # one list for the cache to hold
        unconditional = [first.strategies.names[code] for code in codes] == ["DDDD", "CCCC"]
        self._will_match = unconditional and world.dynamics.obedient and not world.dynamics.previous
        self._batch = Batch(
            world=world, tables=tables_of(configs, codes, self._is_matched(cells)), cells=cells
        )
        self._stretch = BatchStretch(run_key=run_key, lists=_lists(population))

    def _is_matched(self, cells: CellWords) -> bool:
        """Whether roles are strategies. Under turns, ALLC and ALLD are so once each has had one."""
        if self._will_match and self._turns and np.array_equal(cells.roles, cells.second):
            cells.roles = cells.compared = cells.second
        return cells.roles is cells.second or (self._will_match and not self._turns)

    def _count_through(self, stop: int, marks: Ints) -> Ints:
        """The totals by [kind, setting, mark]."""
        batch, stretch = self._batch, self._stretch
        stretch.start, stretch.stop, stretch.marks = self.step, stop, np.append(marks, -1)
        stretch.one_array = batch.cells.roles is batch.cells.second
        stretch.totals = totals = np.zeros((len(marks), 4, 64), dtype=np.int64)
        parts = {take_batch_step: definition(take_turns if self._turns else take_round)}
        linked(_advance_batch, parts, _constants(batch))(batch, stretch)
        if stretch.one_array:
            totals[:, 0] = totals[:, 1]
        self.step = stop
        return totals.transpose(1, 2, 0)

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        run, row = corner
        while True:
            matched = self._is_matched(self._batch.cells)
            self._batch.tables = tables_of(self._configs, self._codes, matched)
            end = min(stop, self.step + 1) if self._will_match and not matched else stop
            now, marks = np.split(marks, [marks.searchsorted(end, "right")])
            totals = self._count_through(end, now)
            if len(now):
                self._write(totals, out[:, run:, row : row + len(now)])
            row += len(now)
            if end == stop:
                return

    def _write(self, totals: Ints, out: Floats) -> None:
        second, acting, within, lacking = totals
        extra_game = int(self._batch.world.payoffs.extra_game)
        mutual = 2 * within + extra_game * acting
        by_role = (self.population.widest + extra_game) * acting - lacking
        games = 2 * self._stretch.lists.links + extra_game * self.population.cells
        for lane, scoring in enumerate(self._scorings):
            counts = second[lane], acting[lane], mutual[lane], by_role[lane]
            out[:, lane] = rows_of_two(scoring, self._codes, counts, games)

    def state(self, lane: int = 0) -> State:
        cells, shape = self._batch.cells, self.population.shape
        second = (cells.second[:-1] >> lane & 1).reshape(shape)
        actions = (cells.roles[:-1] >> lane & 1).astype(np.uint8).reshape(shape)
        if self._configs[0].pairwise:
            actions[:] = 0
        return State(self.step, np.array(self._codes, dtype=np.uint8)[second], actions)
