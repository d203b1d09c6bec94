"""One mutant among residents, run after run, with no Python in between."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from bms_mesa.arrays import Floats, Indices, Ints, Key
from bms_mesa.fast.draws import stream
from bms_mesa.fast.general.driver import blaming, step_for
from bms_mesa.fast.general.payoffs import degree, prepare
from bms_mesa.fast.general.world import DECIDED, STEADY, World, world_of
from bms_mesa.machine.compiler import kernel, piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.machine.pointers import bare
from bms_mesa.machine.streams import pick, splitmix, whole
from bms_mesa.populations.base import Links
from bms_mesa.populations.generators import Workshop, generate, workshop
from bms_mesa.rules.config import Config
from bms_mesa.rules.contest import Pair, Tally, contest_start
from bms_mesa.rules.freezing import can_freeze, is_frozen
from bms_mesa.rules.randomness import Purpose, population_of_run, run_keys
from bms_mesa.rules.scoring.choosing import scoring_for
from bms_mesa.rules.state import State
from bms_mesa.splitmix import splitmix as plain_splitmix

FIXED, LOST, CENSORED, APART, FIXED_TURNS, LOST_TURNS, RUN, DONE, WIDEST = range(9)  # in `tally`


class Plan(NamedTuple):
    seed_key: Key
    mutant: int
    resident: int
    acts: bool
    limit: int  # of steps
    anew: bool  # each run draws its network
    first_state: Floats  # of a user's rule
    tally: Ints  # a `Tally`; the run at hand, its steps so far, and the widest node met


@piece
def _is_connected(world: World, queue: Indices) -> bool:
    (web, _, _, board, _), reached, at = world, 1, 0
    for cell in range(web.cells):
        board.spare[cell] = cell == 0
    queue[0] = 0
    while at < reached < web.cells:
        for link in few(web.first[queue[at]], web.first[queue[at] + 1]):
            queue[reached] = other = web.around[link]
            reached, board.spare[other] = reached + 1 - board.spare[other], 1
        at += 1
    return reached == web.cells


@stage
def _draw_network(world: World, shop: Workshop, run_key: Key) -> int:
    """Its widest degree, or 0 if it is disconnected."""
    generate(shop, stream(run_key, 0, Purpose.NETWORK))
    widest = 0
    for cell in range(world.web.cells):
        widest = max(widest, degree(world.web, cell))
    return widest * _is_connected(world, shop.marks)


@stage
def _set_up(world: World, plan: Plan, run_key: Key) -> None:
    web, _, rule, board, _ = world
    invader = pick(whole(stream(run_key, 0, Purpose.INVADER), 0), web.cells)
    for cell in range(web.cells):
        code = plan.mutant if cell == invader else plan.resident
        board.strategies[cell], board.actions[cell] = code, plan.acts * (code >> 3)
        board.scores[cell] = 0
    for at in range(web.cells * rule.states):
        board.kept[at] = board.drafts[at] = plan.first_state[at % rule.states]
    board.sums[STEADY] = board.sums[DECIDED] = 0
    prepare(world)


@cache
def _contesting(take_step: Any, cached: bool) -> Callable[..., None]:
    def contest(held: World, room: Workshop, given: Plan, stop: int, budget: int) -> None:
        """Take up to `budget` steps. Stops early at a node too wide for the tables."""
        world, shop, plan = bare(held), bare(room), bare(given)
        tally, cells = plan.tally, world.web.cells
        while tally[RUN] < stop and budget > 0:
            run_key, budget = splitmix(plan.seed_key, tally[RUN]), budget - 1
            if tally[DONE] == 0:
                widest = _draw_network(world, shop, run_key) if plan.anew else 1
                if widest > tally[WIDEST]:
                    tally[WIDEST] = widest
                    return
                if widest == 0:
                    tally[APART], tally[RUN] = tally[APART] + 1, tally[RUN] + 1
                    continue
                _set_up(world, plan, run_key)
            tally[DONE] += 1
            take_step(world, run_key, tally[DONE])
            held_by = world.board.counts[plan.mutant]
            if held_by % cells == 0:
                turns = (tally[DONE] - 1) * cells + (world.board.sums[DECIDED] or cells)
                tally[FIXED if held_by else LOST] += 1
                tally[FIXED_TURNS if held_by else LOST_TURNS] += turns
            elif tally[DONE] < plan.limit:
                continue
            else:
                tally[CENSORED] += 1
            tally[RUN], tally[DONE] = tally[RUN] + 1, 0

    contest.__qualname__ = contest.__name__ = f"contest_by_{take_step.__name__}"
    return kernel(contest, cached)


class Contests:
    def __init__(self, config: Config, pair: Pair, seed: int, steps: int, runs: range) -> None:
        self._config, self._pair, self._seed, self._stop = config, pair, seed, runs.stop
        self._tally = np.array([*Tally(), runs.start, 0, 1])
        anew = config.population.is_random
        self._shop = config.population.workshop() if anew else workshop("ring", 3, 2, 0)
        first = np.array([*config.rule_state.values()], dtype=float)
        head = plain_splitmix(0, seed)[0], *pair, not config.pairwise, steps, anew
        self._plan = Plan(*head, first, self._tally)
        self._contest = _contesting(step_for(config), not config.rule)
        self._build()

    def _run_key(self) -> Key:
        return run_keys(self._seed, self._tally[RUN])[0]

    def _build(self) -> None:
        """Tables for the widest node so far. Drawing its network refuses too strong a selection."""
        config, population = self._config, population_of_run(self._config, self._run_key())
        self._covered, scoring, links = self._tally[WIDEST], scoring_for(config, population), None
        if self._plan.anew:
            scoring = scoring_for(config, config.population, range(1, self._covered + 1))
            links = Links(self._shop.first, self._shop.around)
        start = State(0, *contest_start(config, self._pair, self._seed, 0))
        world = world_of(config, scoring, start, links)
        self._world = world._replace(rule=world.rule._replace(watched=self._pair.mutant))

    def _is_frozen(self) -> bool:
        config, board = self._config, self._world.board
        shape = config.population.shape
        cells = board.strategies.reshape(shape), board.actions.reshape(shape)
        scoring = scoring_for(config, population_of_run(config, self._run_key()))
        return is_frozen(scoring, State(0, *cells))

    def advance(self, steps: int) -> int:
        """Take about so many, and return the number of runs that ended."""
        tally, before = self._tally, self._tally[RUN]
        with blaming(self._config, self._world, self._run_key):
            self._contest(self._world, self._shop, self._plan, self._stop, steps)
        if tally[WIDEST] > self._covered:
            self._build()
        elif tally[DONE] > 20 and can_freeze(self._config) and self._is_frozen():
            tally[CENSORED], tally[RUN], tally[DONE] = tally[CENSORED] + 1, tally[RUN] + 1, 0
        return int(tally[RUN] - before)

    @property
    def tally(self) -> Tally:
        return Tally(*self._tally[:RUN].tolist())
