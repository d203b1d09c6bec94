"""One run of up to 64 settings."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from bms_mesa.arrays import Floats, Ints, Key
from bms_mesa.fast.general.world import world_of
from bms_mesa.fast.lanes import WIDTH
from bms_mesa.fast.sides.census import BATCH, Lists, count_cells, count_pairs
from bms_mesa.fast.sides.steps import take_round, take_turns
from bms_mesa.fast.sides.tables import tables_of
from bms_mesa.fast.sides.words import Cells, Sides
from bms_mesa.machine.compiler import kernel
from bms_mesa.machine.pointers import bare
from bms_mesa.populations.base import Population
from bms_mesa.rules.config import Config
from bms_mesa.rules.majority import forced_defection, majority
from bms_mesa.rules.scoring.choosing import scoring_for
from bms_mesa.rules.scoring.pairs import mean_over_pairs
from bms_mesa.rules.scoring.totalistic import mean_payoff
from bms_mesa.rules.state import State


class _Recording(NamedTuple):
    lists: Lists
    one_array: bool  # for strategies and roles
    totals: Ints  # by row; then second strategy, role 1, links within it, lacking links; setting


@cache
def _advancing(take_step: Any) -> Callable[..., None]:
    def advance(
        held: Sides, run_key: Key, steps: tuple[int, int], marks: Ints, kept: _Recording
    ) -> None:
        sides, (lists, one_array, totals), done = bare(held), bare(kept), 0
        for step in range(steps[0], steps[1] + 1):
            if step > steps[0]:
                take_step(sides, run_key, step)
            if done < len(marks) and marks[done] == step:
                roles, cells, at = sides.cells.roles, sides.web.cells, 256 * done
                count_cells(lists, sides.cells.second, 0 if one_array else cells, totals, at)
                count_cells(lists, roles, cells, totals, at + 64)
                count_pairs(lists, roles, (lists.one, lists.other), lists.links, totals, at + 128)
                count_pairs(
                    lists, roles, (lists.lacking, lists.lacking), lists.lacks, totals, at + 192
                )
                done += 1

    advance.__qualname__ = advance.__name__ = f"advance_by_{take_step.__name__}"
    return kernel(advance)


def _cells(
    config: Config, settings: int, codes: tuple[int, ...], state: State, population: Population
) -> Cells:
    degrees, count = population.degrees.ravel(), population.cells
    slots, possible = 8 if population.widest > 4 else 4, population.possible_degrees or ()
    padded = np.full((count + 1, slots), count, dtype=np.uint32)
    padded[:-1][np.arange(slots) < degrees[:, None]] = population.links().around
    second, roles = (
        np.append(-a.astype(np.int64), 0) for a in (state.strategies == codes[1], state.actions)
    )
    roles, before = second if config.pairwise else roles, np.zeros_like(roles)
    return Cells(
        settings,
        codes[0],
        codes[1],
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
        ranks=np.zeros(8 * count + 40 if config.imitation == "best" else 1, dtype=np.int64),
    )


def _lists(population: Population) -> Lists:
    own, other = population.ends()
    numbers, once = np.arange(population.cells, dtype=np.uint32), own < other
    lacking = numbers.repeat(population.widest - population.degrees.ravel())
    scratch = np.zeros(BATCH, dtype=np.int64), np.zeros(8 * WIDTH, dtype=np.int64)
    return Lists(int(once.sum()), own[once], other[once], len(lacking), lacking, *scratch)


class SideBySide:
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
        self._configs, self._codes, self._run_key = configs, codes, run_key
        self._scorings = [scoring_for(config, population) for config in configs]
        self._world, self._lists = world_of(first, self._scorings[0], state), _lists(population)
        self._cells = _cells(first, len(configs), codes, state, population)
        if self._world.web.even == len(self._cells.padded) // (population.cells + 1):
            web = self._world.web._replace(around=self._cells.padded)  # one list for the cache
            self._world = self._world._replace(web=web)
        self._turns = first.timing == "asynchronous"
        unconditional = [first.strategies.names[code] for code in codes] == ["DDDD", "CCCC"]
        self._will_match = (
            unconditional and self._world.rule.as_told and not self._world.rule.previous
        )

    def _matched(self) -> bool:
        """Whether roles are strategies. Under turns, ALLC and ALLD are so once each has had one."""
        cells = self._cells
        if self._will_match and self._turns and np.array_equal(cells.roles, cells.second):
            self._cells = cells = cells._replace(roles=cells.second, compared=cells.second)
        return cells.roles is cells.second or (self._will_match and not self._turns)

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        row = corner[1]
        while True:
            matched = self._matched()
            end = stop if matched or not self._will_match else min(stop, self.step + 1)
            now, marks = np.split(marks, [marks.searchsorted(end, "right")])
            sides = Sides(*self._world, tables_of(self._configs, self._codes, matched), self._cells)
            totals = np.zeros((len(now), 4, 64), dtype=np.int64)
            kept = _Recording(self._lists, self._cells.roles is self._cells.second, totals)
            _advancing(take_turns if self._turns else take_round)(
                sides, self._run_key, (self.step, end), now, kept
            )
            totals[:, 0] = totals[:, int(kept.one_array)]
            for lane in range(len(self._configs) if len(now) else 0):
                self._write(
                    lane, totals[:, :, lane].T, out[:, corner[0] + lane, row : row + len(now)]
                )
            self.step, row = end, row + len(now)
            if end == stop:
                return

    def _write(self, lane: int, totals: Ints, rows: Floats) -> None:
        (second, acting, within, lacking), scoring = totals, self._scorings[lane]
        cells, own = self.population.cells, self._world.game.own_game
        mutual, by_role = (
            2 * within + own * acting,
            (self.population.widest + own) * acting - lacking,
        )
        games = 2 * self._lists.links + own * cells
        rows[:] = 0
        rows[self._codes[0]], rows[self._codes[1]] = (cells - second) / cells, second / cells
        if not scoring.config.pairwise:
            rows[-2], rows[-1] = (
                acting / cells,
                mean_payoff(mutual, by_role, games, scoring.for_the_mean[0]),
            )
            return
        pairs = np.array([games - 2 * by_role + mutual, by_role - mutual, by_role - mutual, mutual])
        for row, table in ((-2, scoring.tables.cooperation), (-1, scoring.tables.payoffs)):
            rows[row] = mean_over_pairs(
                pairs, table[np.ix_(self._codes, self._codes)].ravel(), 4, games
            )
        if scoring.cooperator > -2:
            rows[-2] = rows[scoring.cooperator] if scoring.cooperator >= 0 else np.nan

    def state(self, lane: int = 0) -> State:
        second, roles = (
            (words[:-1] >> lane & 1).astype(np.uint8).reshape(self.population.shape)
            for words in (self._cells.second, self._cells.roles)
        )
        actions = roles * np.uint8(not self._configs[0].pairwise)
        return State(self.step, np.array(self._codes, dtype=np.uint8)[second], actions)
