"""One run of anything."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from bms_mesa.arrays import Floats, Ints, Key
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


@kernel
def _prepare(world: World) -> None:
    prepare(bare(world))


@cache
def _advancing(take_step: Any) -> Callable[..., None]:
    """A kernel for each timing, so that a run compiles only its own."""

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
    return kernel(advance)


class GeneralRun:
    def __init__(self, config: Config, run_key: Key, state: State, population: Population) -> None:
        self.step, self._run_key, self.population = state.step, run_key, population
        self._world = world_of(config, scoring_for(config, population), state)
        self._advance = _advancing(take_turns if config.timing == "asynchronous" else take_round)
        _prepare(self._world)

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        self._advance(self._world, self._run_key, (self.step, stop), marks, out, corner)
        self.step = stop

    def state(self, lane: int = 0) -> State:
        board, shape = self._world.board, self.population.shape
        strategies, actions = (
            cells.reshape(shape).copy() for cells in (board.strategies, board.actions)
        )
        scores = board.scores.reshape(shape).copy() if self._world.rule.memory else None
        return State(self.step, strategies, actions, scores)
