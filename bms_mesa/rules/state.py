"""A lattice at one step: all that either engine needs to continue a run."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.rules.config import Config
from bms_mesa.rules.randomness import Draws, Purpose, mix_thresholds, pick

Grid = NDArray[np.uint8]
Initial = tuple[Grid, Grid | None]  # strategies, and actions unless each run draws its own


class State(NamedTuple):
    """Arrays are size×size. `scores` is None unless the rule has memory."""

    step: int
    strategies: Grid
    actions: Grid
    scores: NDArray[np.float64] | None = None


def initial_state(config: Config, seed: int, run: int, initial: Initial | None = None) -> State:
    """Step 0 of a run. What `initial` does not give is drawn."""
    draws = Draws(seed, run, 0, config.size)
    shape = config.size, config.size
    strategies, actions = initial or (None, None)
    if strategies is None:
        codes = np.searchsorted(mix_thresholds(config.mix), draws.whole(Purpose.STRATEGY), "right")
        strategies = codes.astype(np.uint8).reshape(shape)
    if actions is None:
        actions = pick(draws.whole(Purpose.ACTION), 2).astype(np.uint8).reshape(shape)
    return State(0, strategies, actions)
