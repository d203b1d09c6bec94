"""One run of two strategies on a torus."""

import numpy as np

from bms_mesa.arrays import Floats, Ints, Key
from bms_mesa.compiling.linking import linked
from bms_mesa.compiling.vectors import WIDTH
from bms_mesa.configuration.config import Config
from bms_mesa.fast.records import rows_of_two
from bms_mesa.fast.two_strategies.tables import COOPERATORS, MUTUAL, SECOND, moves_of
from bms_mesa.fast.two_strategies.torus import rim_of, torus_of
from bms_mesa.fast.two_strategies.turns import TorusGrid, grid_of, take_turns
from bms_mesa.runs.state import State
from bms_mesa.scoring.totalistic import Totalistic


def _advance_two(
    grid: TorusGrid, run_key: Key, start: int, stop: int, marks: Ints, tallies: Ints
) -> None:
    recorded = 0
    for step in range(start, stop + 1):
        if step > start:
            take_turns(grid, run_key, step)
        if recorded < len(marks) and marks[recorded] == step:
            for entry in range(len(tallies)):
                tallies[entry, recorded] = grid.tally[entry]
            recorded += 1


def two_codes(state: State) -> tuple[int, int] | None:
    """The lowest and the highest strategy, if there is no other."""
    low, high = int(state.strategies.min()), int(state.strategies.max())
    return (low, high) if ((state.strategies == low) | (state.strategies == high)).all() else None


class TwoStrategyRun:
    def __init__(self, config: Config, run_key: Key, state: State, codes: tuple[int, int]) -> None:
        self.step, self.population = state.step, config.population
        self._config, self._run_key, self._codes = config, run_key, codes
        moves, second = moves_of(config, codes), state.strategies != codes[0]
        around, actions = self.population.neighbor_sum(state.actions), state.actions
        cells = (2 * second.view(np.uint8) + rim_of(config)) * (moves.states // 4)
        cells += 2 * around + actions
        tally = np.zeros(WIDTH, dtype=np.int64)
        tally[[SECOND, COOPERATORS]] = np.count_nonzero(second), np.count_nonzero(actions)
        tally[MUTUAL] = ((around + config.self_play) * actions).sum()
        self._grid = grid_of(torus_of(config), moves, cells.ravel(), tally)
        self._advance = linked(
            _advance_two, {}, self._grid.constants("torus.q") if config.q == 4 else ()
        )

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        tallies = np.empty((MUTUAL + 1, len(marks)), dtype=np.int64)
        self._advance(self._grid, self._run_key, self.step, stop, marks, tallies)
        self.step, config, (run, row) = stop, self._config, corner
        (second, cooperators, mutual), games = tallies, config.q + config.self_play
        counts = second, cooperators, mutual, games * cooperators
        scoring, all_games = Totalistic(config, self.population), games * self.population.cells
        out[:, run, row : row + len(marks)] = rows_of_two(scoring, self._codes, counts, all_games)

    def state(self, lane: int = 0) -> State:
        cells = self._grid.cells.reshape(self.population.shape)
        first, second = map(np.uint8, self._codes)
        strategies = np.where(cells >= self._grid.moves.states // 2, second, first)
        return State(self.step, strategies, cells & np.uint8(1))
