"""Strategies and actions as arrays of codes, truth values or spellings."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.errors import InputError, warn
from bms_mesa.games.strategies import read_action
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet
from bms_mesa.runs.state import Grid, Initial

Shape = tuple[int, ...] | None


def _array(name: str, values: object) -> NDArray:
    try:
        return np.asarray(values)
    except ValueError:
        raise InputError(f"The rows of the {name} differ in length.") from None


def _codes(cells: NDArray, read: Callable[[Any], int]) -> NDArray:
    """Each distinct spelling is read once."""
    marks = [(type(cell), cell) for cell in cells.ravel().tolist()]  # True is not code 1
    try:
        codes = {mark: read(mark[1]) for mark in set(marks)}
    except TypeError:  # lists, such as [1, 0, 1, 1]
        return np.asarray(np.vectorize(read)(cells))
    return np.reshape([codes[mark] for mark in marks], cells.shape)


def _check_shape(name: str, found: tuple[int, ...], wanted: Shape) -> None:
    square = len(found) == 2 and found[0] == found[1] > 0
    if wanted is not None and len(wanted) == 1 and found != wanted:
        raise InputError(
            f"The {name} have shape {found}, but the network has {wanted[0]:,} nodes. Give one "
            "value for each node, in the order of the nodes."
        )
    if not square and (len(found) != 1 or not found[0] or len(wanted or ()) == 2):
        raise InputError(f"The {name} must be a square array, not one of shape {found}.")
    if wanted is not None and found != wanted:
        raise InputError(
            f"The initial {name} have shape {found}, but size is {wanted[0]}. "
            f"Give a {wanted[0]}×{wanted[0]} array, or set size to {found[0]}."
        )


def _checked(name: str, cells: NDArray, most: int, meaning: str) -> Grid:
    if cells.dtype.kind not in "biuf":
        raise InputError(f"The {name} must be {meaning}, not values of type {cells.dtype}.")
    wrong = ~((cells >= 0) & (cells <= most))
    if cells.dtype.kind == "f":
        wrong |= cells != np.floor(cells)
    if wrong.any():
        at = np.argwhere(wrong)[0].tolist()
        raise InputError(f"The {name} must be {meaning}; {at} is {cells[*at]}.")
    return np.array(cells, dtype=np.uint8, order="C")


def read_strategies(values: object, shape: Shape = None, known: StrategySet = SIXTEEN) -> Grid:
    """A new array of codes. Without `shape`, any square or any row of nodes will do."""
    cells, most = _array("strategies", values), len(known) - 1
    _check_shape("strategies", cells.shape, shape)
    cells = _codes(cells, known.code) if cells.dtype.kind in "bUO" else cells
    return _checked("strategies", cells, most, f"codes from 0 to {most}")


def read_actions(values: object, shape: Shape) -> Grid:
    cells = _array("actions", values)
    _check_shape("actions", cells.shape, shape)
    cells = _codes(cells, read_action) if cells.dtype.kind in "UO" else cells
    return _checked("actions", cells, 1, "1 (C) or 0 (D)")


def read_pair(strategies: object, actions: object, shape: Shape, known: StrategySet) -> Initial:
    """A start. If every cell is the letter C or D, that is also what it plays first."""
    given, codes = _array("strategies", strategies), read_strategies(strategies, shape, known)
    if known == SIXTEEN and given.dtype.kind in "iuf" and codes.max() == 1:
        warn(
            "The strategies are all 0 or 1, and are read as codes: 1 is [0,0,0,1], not ALLC. For "
            "ALLC and ALLD give True and False, or the letters C and D, or read the file with "
            "--legend 0=D,1=C (in Python, legend=)."
        )
    if actions is not None:
        return codes, read_actions(actions, codes.shape)
    lettered = given.dtype.kind in "UO" and set(map(str, given.flat)) <= set("CDcd")
    return codes, codes & np.uint8(1) if lettered and known == SIXTEEN else None
