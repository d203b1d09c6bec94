"""Strategies and actions as arrays of codes, truth values or spellings."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.errors import InputError, warn
from bms_mesa.games.strategies import Strategy, read_action
from bms_mesa.rules.state import Grid, Initial


def _array(name: str, values: Any) -> NDArray:
    try:
        return np.asarray(values)
    except ValueError:
        raise InputError(f"The rows of the {name} differ in length.") from None


def _codes(name: str, grid: NDArray) -> NDArray:
    """Each distinct spelling is read once."""
    if grid.dtype.kind not in ("bUO" if name == "strategies" else "UO"):
        return grid
    read = (lambda cell: Strategy.parse(cell).code) if name == "strategies" else read_action
    cells = [(type(cell), cell) for cell in grid.ravel().tolist()]  # True is not code 1
    try:
        codes = {cell: read(cell[1]) for cell in set(cells)}
    except TypeError:  # lists, such as [1, 0, 1, 1]
        return np.vectorize(read)(grid)
    return np.reshape([codes[cell] for cell in cells], grid.shape)


def read_grid(name: str, values: Any, size: int | None = None) -> Grid:
    """A square lattice of "strategies" or "actions", as a new uint8 array."""
    grid = _array(name, values)
    if grid.ndim != 2 or grid.shape[0] != grid.shape[1] or not grid.size:
        raise InputError(f"The {name} must be a square array, not one of shape {grid.shape}.")
    if size is not None and len(grid) != size:
        raise InputError(
            f"The initial {name} have shape {grid.shape}, but size is {size}. "
            f"Give a {size}×{size} array, or set size to {len(grid)}."
        )
    grid = _codes(name, grid)
    most, meaning = (15, "codes from 0 to 15") if name == "strategies" else (1, "1 (C) or 0 (D)")
    if grid.dtype.kind not in "biuf":
        raise InputError(f"The {name} must be {meaning}, not values of type {grid.dtype}.")
    wrong = ~((grid >= 0) & (grid <= most))
    if grid.dtype.kind == "f":
        wrong |= grid != np.floor(grid)
    if wrong.any():
        at = np.argwhere(wrong)[0].tolist()
        raise InputError(f"The {name} must be {meaning}; {at} is {grid[*at]}.")
    return np.array(grid, dtype=np.uint8, order="C")


def read_pair(strategies: Any, actions: Any, size: int | None = None) -> Initial:
    """A start. If every cell is the letter C or D, that is also what it plays first."""
    given, codes = _array("strategies", strategies), read_grid("strategies", strategies, size)
    if given.dtype.kind in "iuf" and codes.max() == 1:
        warn(
            "The strategies are all 0 or 1, and are read as codes: 1 is [0,0,0,1], not ALLC. For "
            "ALLC and ALLD give True and False, or the letters C and D, or read the file with "
            "--legend 0=D,1=C (in Python, legend=)."
        )
    if actions is not None:
        return codes, read_grid("actions", actions, len(codes))
    lettered = given.dtype.kind in "UO" and set(map(str, given.flat)) <= set("CDcd")
    return codes, codes & np.uint8(1) if lettered else None
