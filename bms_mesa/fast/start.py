"""Step 0 of a run: `rules.state.initial_state`, compiled."""

from functools import lru_cache
from typing import Any

import numpy as np

from bms_mesa.fast.draws import pick, stream, whole
from bms_mesa.machine.compiler import kernel
from bms_mesa.rules.config import Config
from bms_mesa.rules.randomness import Purpose, mix_thresholds
from bms_mesa.rules.state import Grid, Initial, State

_thresholds = lru_cache(maxsize=64)(lambda mix: tuple(mix_thresholds(mix)[:-1].tolist()))


@kernel
def _draw_strategies(run_key: np.uint64, thresholds: Any, cells: Grid) -> None:
    """Fill a flat lattice from the mix. Counting thresholds vectorizes; searching would not."""
    key = stream(run_key, 0, Purpose.STRATEGY)
    for cell in range(cells.size):
        draw, code = whole(key, cell), 0
        for threshold in thresholds:
            code += draw >= threshold
        cells[cell] = code


@kernel
def _draw_actions(run_key: np.uint64, cells: Grid) -> None:
    key = stream(run_key, 0, Purpose.ACTION)
    for cell in range(cells.size):
        cells[cell] = pick(whole(key, cell), 2)


def first_state(config: Config, run_key: np.uint64, initial: Initial | None) -> State:
    shape = config.size, config.size
    strategies, actions = initial or (None, None)
    if strategies is None:
        strategies = np.empty(shape, dtype=np.uint8)
        _draw_strategies(run_key, _thresholds(config.mix), strategies.ravel())
    if actions is None:
        actions = np.empty(shape, dtype=np.uint8)
        _draw_actions(run_key, actions.ravel())
    return State(0, strategies, actions)
