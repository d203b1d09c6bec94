"""Step 0 of a run: `runs.state.initial_state`, compiled."""

import numpy as np

from bms_mesa.arrays import Ints
from bms_mesa.compiling.decorators import kernel
from bms_mesa.compiling.splitmix import pick_small, whole
from bms_mesa.configuration.config import Config
from bms_mesa.fast.draws import stream
from bms_mesa.runs.randomness import Purpose, mix_thresholds
from bms_mesa.runs.state import Grid, Initial, State, own_openings
from bms_mesa.splitmix import DIGITS

_BYTE = DIGITS - 8
_LOWEST_DRAWS = np.arange(256) << _BYTE  # by their top byte


@kernel
def _draw_strategies(run_key: np.uint64, thresholds: Ints, guide: Ints, cells: Grid) -> None:
    """Fill a flat array from the mix. A draw's top byte says where to begin the search."""
    key = stream(run_key, 0, Purpose.STRATEGY)
    for cell in range(cells.size):
        draw = whole(key, cell)
        code = np.uint64(guide[draw >> _BYTE])
        while draw >= thresholds[code]:
            code += np.uint64(1)
        cells[cell] = code


@kernel
def _draw_actions(run_key: np.uint64, cells: Grid) -> None:
    key = stream(run_key, 0, Purpose.ACTION)
    for cell in range(cells.size):
        cells[cell] = pick_small(whole(key, cell), 2)


def first_state(config: Config, run_key: np.uint64, initial: Initial | None) -> State:
    shape = config.population.shape
    strategies, actions = initial or (None, None)
    if strategies is None:
        strategies, thresholds = np.zeros(shape, dtype=np.uint8), mix_thresholds(config)
        guide = thresholds.searchsorted(_LOWEST_DRAWS, "right")
        _draw_strategies(run_key, thresholds, guide, strategies.ravel())
    if config.pairwise:
        actions = np.zeros(shape, dtype=np.uint8)
    elif actions is None and config.opening == "own":
        actions = own_openings(strategies)
    elif actions is None:
        actions = np.empty(shape, dtype=np.uint8)
        _draw_actions(run_key, actions.ravel())
    return State(0, strategies, actions)
