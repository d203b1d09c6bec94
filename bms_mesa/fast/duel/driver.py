"""One run of a duel."""

import numpy as np

from bms_mesa.arrays import Floats, Ints, Key
from bms_mesa.fast.duel.tables import COOPERATORS, MUTUAL, SECOND, moves_of
from bms_mesa.fast.duel.torus import rim_of, torus_of
from bms_mesa.fast.duel.turns import Duel, field_of, take_turns
from bms_mesa.fast.lanes import WIDTH
from bms_mesa.fast.turn_draws import picker
from bms_mesa.machine.compiler import kernel
from bms_mesa.machine.pointers import bare
from bms_mesa.rules.config import Config
from bms_mesa.rules.scoring.totalistic import mean_payoff
from bms_mesa.rules.state import State


@kernel
def _advance(held: Duel, run_key: Key, steps: tuple[int, int], marks: Ints, tallies: Ints) -> None:
    duel, done = bare(held), 0
    for step in range(steps[0], steps[1] + 1):
        if step > steps[0]:
            take_turns(duel, run_key, step)
        if done < len(marks) and marks[done] == step:
            for entry in range(len(tallies)):
                tallies[entry, done] = duel.field.tally[entry]
            done += 1


def two_codes(state: State) -> tuple[int, int] | None:
    """The lowest and the highest strategy, if there is no other."""
    low, high = int(state.strategies.min()), int(state.strategies.max())
    return (low, high) if ((state.strategies == low) | (state.strategies == high)).all() else None


class DuelRun:
    def __init__(self, config: Config, run_key: Key, state: State, codes: tuple[int, int]) -> None:
        self.step, self.population = state.step, config.population
        self._config, self._run_key, self._codes = config, run_key, codes
        moves, second = moves_of(config, codes), state.strategies != codes[0]
        around, actions = self.population.neighbor_sum(state.actions), state.actions
        cells = (
            (2 * second.view(np.uint8) + rim_of(config)) * (moves.states // 4)
            + 2 * around
            + actions
        )
        tally = np.zeros(WIDTH, dtype=np.int64)
        tally[[SECOND, COOPERATORS]] = np.count_nonzero(second), np.count_nonzero(actions)
        tally[MUTUAL] = ((around + config.self_play) * actions).sum()
        field = field_of(cells.ravel(), tally)
        self._duel = Duel(torus_of(config), moves, field, picker(cells.size))

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        tallies = np.empty((MUTUAL + 1, len(marks)), dtype=np.int64)
        _advance(self._duel, self._run_key, (self.step, stop), marks, tallies)
        self.step, config, cells = stop, self._config, self.population.cells
        (second, cooperators, mutual), games = tallies, config.q + config.self_play
        rows = out[:, corner[0], corner[1] : corner[1] + len(marks)]
        rows[:] = 0
        rows[self._codes[1]], rows[-2] = second / cells, cooperators / cells
        rows[self._codes[0]] = (cells - second) / cells
        payoffs = np.array(config.payoffs.values, dtype=float)
        rows[-1] = mean_payoff(mutual, games * cooperators, games * cells, payoffs)

    def state(self, lane: int = 0) -> State:
        cells = self._duel.field.cells.reshape(self.population.shape)
        first, second = map(np.uint8, self._codes)
        strategies = first + (cells >= self._duel.moves.states // 2) * (second - first)
        return State(self.step, strategies, cells & np.uint8(1))
