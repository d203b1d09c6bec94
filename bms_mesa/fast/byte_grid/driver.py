"""One run of a synchronous 2×2 game on a lattice."""

import numpy as np

from bms_mesa.arrays import Floats, Ints, Words
from bms_mesa.compiling.decorators import kernel
from bms_mesa.compiling.vectors import WIDTH
from bms_mesa.configuration.config import Config
from bms_mesa.fast.byte_grid.census import record
from bms_mesa.fast.byte_grid.imitation import imitate
from bms_mesa.fast.byte_grid.layout import Layout, flat, layout_of, square
from bms_mesa.fast.byte_grid.rounds import count_cooperators, play, score
from bms_mesa.fast.byte_grid.rule import BLOCK, Arrays, GridRule, grid_rule
from bms_mesa.fast.draws import NEXT_PLACE
from bms_mesa.fast.records import COOPERATION
from bms_mesa.fast.sliced import sliced
from bms_mesa.runs.state import State
from bms_mesa.scoring.majority import forced_defection, majority


@kernel
def _advance(
    arrays: Arrays,
    layout: Layout,
    rule: GridRule,
    run_key: np.uint64,
    steps: tuple[int, int],
    marks: Ints,
    out: Floats,
    corner: tuple[int, int],
) -> None:
    start, stop = steps
    count_cooperators(arrays, layout)
    done = 0
    for step in range(start, stop + 1):
        if step > start:
            if rule.previous:
                score(arrays, layout, rule)
            play(arrays, layout, rule, run_key, step)
            if not rule.previous:
                score(arrays, layout, rule)
            imitate(arrays, layout, rule, run_key, step)
        if done < len(marks) and marks[done] == step:
            record(arrays, layout, rule, out, corner[0], corner[1] + done)
            done += 1


def _arrays(config: Config, layout: Layout, state: State) -> Arrays:
    majorities = np.array([majority(config, q) & 15 for q in range(9)], dtype=np.uint8)
    forced = np.array([forced_defection(config, q) & 15 for q in range(9)], dtype=np.uint8)
    scores = np.zeros(state.actions.shape) if state.scores is None else state.scores
    drawn = np.zeros_like(layout.inside)
    return Arrays(
        strategies=flat(state.strategies),
        next_strategies=np.zeros_like(drawn),
        actions=flat(state.actions),
        cooperators=np.zeros_like(drawn),
        scores=flat(scores, -np.inf),
        majority=majorities[layout.degree],
        forced=forced[layout.degree],
        drawn=drawn,
        places=np.arange(WIDTH, dtype=np.uint64) * NEXT_PLACE,
        flips=sliced(config.noise, config.size),
        draws=np.zeros(BLOCK, dtype=np.int64),
        gains=np.zeros(BLOCK),
        picks=np.zeros(BLOCK, dtype=np.uint8),
        entries=np.zeros(BLOCK, dtype=np.uint8),
        counts=np.zeros((COOPERATION + 3, WIDTH), dtype=np.int64),
    )


class ByteGridRun:
    """One run of a synchronous 2×2 game on a lattice."""

    def __init__(self, config: Config, run_keys: Words, states: list[State]) -> None:
        (self._run_key,), (state,) = run_keys, states
        self.step, self.population = state.step, config.population
        self._layout = layout_of(config)
        self._rule = grid_rule(config)
        self._arrays = _arrays(config, self._layout, state)

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        arguments = self._arrays, self._layout, self._rule, self._run_key
        _advance(*arguments, (self.step, stop), marks, out, corner)
        self.step = stop

    def state(self, lane: int = 0) -> State:
        arrays, size = self._arrays, self._layout.size
        strategies, actions = (square(a, size).copy() for a in (arrays.strategies, arrays.actions))
        scores = square(arrays.scores, size).copy() if self._rule.memory else None
        return State(self.step, strategies, actions, scores)
