"""A lattice at one step: all that either engine needs to continue a run."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.errors import InputError
from bms_mesa.games.strategies import Strategy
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


def read_initial(initial: Any, size: int) -> Initial | None:
    """Check and copy the `initial=(strategies, actions)` argument."""
    if initial is None:
        return None
    if isinstance(initial, str) or not isinstance(initial, Sequence) or len(initial) != 2:
        raise InputError(
            "initial must be a pair (strategies, actions) of size×size arrays; actions may be "
            "None. bms.read_lattice(FILE) reads such a pair from a file."
        )
    strategies, actions = initial
    return (
        read_grid("strategies", strategies, size),
        None if actions is None else read_grid("actions", actions, size),
    )


def read_grid(name: str, values: Any, size: int | None = None) -> Grid:
    """A square lattice of "strategies" (codes or spellings) or "actions", as a new uint8 array."""
    try:
        grid = np.asarray(values)
    except ValueError:
        raise InputError(f"The rows of the {name} differ in length.") from None
    if grid.ndim != 2 or grid.shape[0] != grid.shape[1] or not grid.size:
        raise InputError(f"The {name} must be a square array, not one of shape {grid.shape}.")
    if size is not None and len(grid) != size:
        raise InputError(
            f"The initial {name} have shape {grid.shape}, but size is {size}. "
            f"Give a {size}×{size} array, or set size to {len(grid)}."
        )
    if name == "strategies" and grid.dtype.kind in "UO":
        grid = np.vectorize(lambda cell: Strategy.parse(cell).code)(grid.astype(object))
    most, meaning = (15, "codes from 0 to 15") if name == "strategies" else (1, "1 (C) or 0 (D)")
    if grid.dtype.kind not in "biuf":
        raise InputError(f"The {name} must be {meaning}, not values of type {grid.dtype}.")
    wrong = ~((grid >= 0) & (grid <= most))
    if grid.dtype.kind == "f":
        wrong |= grid != np.floor(grid)
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        raise InputError(f"The {name} must be {meaning}; [{row}, {column}] is {grid[row, column]}.")
    return np.array(grid, dtype=np.uint8, order="C")
