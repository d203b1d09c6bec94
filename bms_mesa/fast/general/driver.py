"""One run of anything."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from bms_mesa.arrays import Floats, Ints, Key
from bms_mesa.fast.general.lottery import take_round_by_lot, take_turns_by_lot
from bms_mesa.fast.general.payoffs import prepare
from bms_mesa.fast.general.rounds import take_round
from bms_mesa.fast.general.turns import take_turns
from bms_mesa.fast.general.world import (
    BY_COOPERATORS,
    COOPERATORS,
    GAMES,
    MUTUAL,
    PAIRS,
    World,
    world_of,
)
from bms_mesa.fast.records import mean_payoff
from bms_mesa.machine.compiler import kernel, piece, stage
from bms_mesa.machine.pointers import bare
from bms_mesa.populations.base import Population
from bms_mesa.rules.config import Config
from bms_mesa.rules.fitness import BY_FITNESS
from bms_mesa.rules.scoring import pairs
from bms_mesa.rules.scoring.choosing import scoring_for
from bms_mesa.rules.state import State

mean_over_pairs = piece(pairs.mean_over_pairs)


@stage
def record(world: World, out: Floats, run: int, row: int) -> None:
    (web, game, _, board, _), kinds, sums = world, world.game.strategies, world.board.sums
    for code in range(kinds):
        out[code, run, row] = board.counts[code] / web.cells
    if game.kind != PAIRS:
        cooperation = sums[COOPERATORS] / web.cells
        payoff = mean_payoff(sums[MUTUAL], sums[BY_COOPERATORS], sums[GAMES], game.payoffs)
        payoff = payoff if sums[GAMES] else 0.0
    else:
        cooperation = mean_over_pairs(board.pairs, game.cooperation, kinds * kinds, sums[GAMES])
        payoff = mean_over_pairs(board.pairs, game.payoffs, kinds * kinds, sums[GAMES])
        if game.cooperator > -2:
            cooperation = out[game.cooperator, run, row] if game.cooperator >= 0 else np.nan
    out[kinds, run, row], out[kinds + 1, run, row] = cooperation, payoff
    for state in range(world.rule.states):
        total = 0.0
        for cell in range(web.cells):
            total += board.kept[cell * world.rule.states + state]
        out[kinds + 2 + state, run, row] = total / web.cells


@kernel
def _prepare(world: World) -> None:
    prepare(bare(world))


@cache
def _advancing(take_step: Any, cached: bool) -> Callable[..., None]:
    """A kernel for each kind of step, so that a run compiles only its own."""

    def advance(
        held: World,
        run_key: Key,
        steps: tuple[int, int],
        marks: Ints,
        out: Floats,
        corner: tuple[int, int],
    ) -> None:
        world, done = bare(held), 0
        for step in range(steps[0], steps[1] + 1):
            if step > steps[0]:
                take_step(world, run_key, step)
            if done < len(marks) and marks[done] == step:
                record(world, out, corner[0], corner[1] + done)
                done += 1

    advance.__qualname__ = advance.__name__ = f"advance_by_{take_step.__name__}"
    return kernel(advance, cached)


def step_for(config: Config) -> Any:
    turns = config.timing == "asynchronous"
    if config.rule:
        from bms_mesa.fast.own.compiling import step_of

        return step_of(config.rule, turns)
    if config.imitation in BY_FITNESS:
        return take_turns_by_lot if turns else take_round_by_lot
    return take_turns if turns else take_round


@contextmanager
def blaming(config: Config, world: World, run_key: Callable[[], Key]) -> Iterator[None]:
    """Around a kernel that may hold a user's rule."""
    try:
        yield
    except Exception as error:
        if not config.rule:
            raise
        from bms_mesa.fast.own.blame import blame

        raise blame(config, config.rule, world, run_key(), error) from None


class GeneralRun:
    def __init__(self, config: Config, run_key: Key, state: State, population: Population) -> None:
        self.step, self._run_key, self.population = state.step, run_key, population
        self._world = world_of(config, scoring_for(config, population), state)
        self._advance = _advancing(step_for(config), not config.rule)
        self._config = config
        _prepare(self._world)

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        with blaming(self._config, self._world, lambda: self._run_key):
            self._advance(self._world, self._run_key, (self.step, stop), marks, out, corner)
        self.step = stop

    def state(self, lane: int = 0) -> State:
        board, shape = self._world.board, self.population.shape
        strategies, actions = (
            cells.reshape(shape).copy() for cells in (board.strategies, board.actions)
        )
        scores = board.scores.reshape(shape).copy() if self._world.rule.memory else None
        names = self._config.rule_state
        kept = {
            name: board.kept[at :: len(names)].reshape(shape).copy()
            for at, name in enumerate(names)
        }
        return State(self.step, strategies, actions, scores).keeping(kept)
