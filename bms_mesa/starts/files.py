"""The `initial` of a run: a pair of arrays, or a file of arrays or text."""

import io
import zipfile
import zlib
from collections.abc import Hashable, Mapping, Sequence
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bms_mesa.configuration.config import OPTIONS, Config, read_config
from bms_mesa.errors import InputError, shown, warn
from bms_mesa.populations.by_node import by_node
from bms_mesa.reading.paths import binary_format, read_bytes, read_path
from bms_mesa.reading.text import decode
from bms_mesa.reading.values import whole
from bms_mesa.runs.state import Grid, Initial
from bms_mesa.starts.arrays import read_pair, read_strategies
from bms_mesa.starts.text import Legend, LegendLike, grid_in

CellValues = ArrayLike | Mapping[Hashable, object]  # an array, or a dict or Series by node
Start = str | PathLike[str] | tuple[CellValues, CellValues | None]  # the argument `initial`
_FORMATS = "a lattice as text (CSV or the like), .npy or .npz"


class Checked(NamedTuple):
    """A start that has been read once, and needs no second warning."""

    strategies: Grid
    actions: Grid | None


def _arrays_in(content: bytes) -> tuple[NDArray, NDArray | None]:
    try:
        loaded = np.load(io.BytesIO(content), allow_pickle=False)
        named = {"strategies": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
    except (ValueError, EOFError, OSError, zipfile.BadZipFile, zlib.error):
        raise InputError("It is truncated, or holds Python objects instead of arrays.") from None
    arrays = {name.lower(): array for name, array in named.items()}
    strategies = arrays.get("strategies", arrays.get("arr_0"))
    if strategies is None:
        raise InputError(f"It has no array named strategies, only {shown(list(named))}.")
    if any(name.startswith(("state-", "shared-")) for name in arrays):
        warn("A function's state starts at its declared values, and not at those in the file.")
    return strategies, arrays.get("actions", arrays.get("arr_1"))


def _one_run(
    strategies: NDArray, actions: NDArray | None, run: int | None, axes: int
) -> tuple[NDArray, NDArray | None]:
    if strategies.ndim != axes + 1:
        if run:
            warn(f"run={run} has no effect: the file holds one lattice.")
        return strategies, actions
    if (run is None and len(strategies) > 1) or (run or 0) >= len(strategies):
        raise InputError(
            f"It holds the lattices of {len(strategies)} runs, numbered from 0. Take one with "
            "bms.read_lattice(FILE, run=0), and save it with bms.write_lattice."
        )
    return strategies[run or 0], None if actions is None else actions[run or 0]


def lattice_in(
    content: bytes,
    name: object,
    config: Config,
    legend: LegendLike | None = None,
    run: int | None = None,
) -> Initial:
    marks = Legend(legend, config.strategies)
    numeric = binary_format(content) in ("a NumPy array", "a ZIP archive")
    text = None if numeric else decode(content, name, _FORMATS)
    try:
        found = (
            _arrays_in(content)
            if text is None
            else (np.array(grid_in(text, marks, config.population)), None)
        )
        strategies, actions = _one_run(found[0], found[1], run, len(config.population.shape))
        if numeric and marks:
            distinct, cells = np.unique(strategies, return_inverse=True)
            marks.check_used(distinct.tolist())
            strategies = np.array([marks.spelling(mark) for mark in distinct.tolist()])[cells]
        return read_pair(strategies, actions, None, config.strategies)
    except InputError as error:
        raise InputError(f"Cannot use {name} as a lattice. {error}") from None


def read_lattice(
    path: str | PathLike[str],
    run: int | None = None,
    legend: LegendLike | None = None,
    config: Config | None = None,
) -> Initial:
    """Read the first cells of a run from a file.

    Args:
        path: A grid of strategies as text, or a NumPy file.
        run: Which of the final lattices in a result's `lattices.npz` to take.
        legend: What the file's own marks stand for, like "0=D,1=C".
        config: It gives the strategies and the nodes, if they are not the paper's.

    Returns:
        A pair (strategies, actions) to give as `initial`. Actions are None unless the file settles
        them.

    Example:
        >>> bms.write_lattice("start.csv", [["ALLC", "ALLC", "TFT"]] * 3)
        >>> bms.read_lattice("start.csv")[0][0].tolist()
        [15, 15, 10]
    """
    file, run = read_path(path, "The lattice"), run if run is None else whole("run", run, 0)
    return lattice_in(read_bytes(file), file, read_config(config), legend, run)


def read_initial(
    initial: Any, config: Config, any_size: bool = False, legend: LegendLike | None = None
) -> Initial | None:
    """Check and copy the `initial` argument."""
    if isinstance(initial, str | PathLike):
        initial = Checked(*read_lattice(initial, legend=legend, config=config))
    elif legend is not None:
        raise InputError("--legend says how to read the file of --initial, which is not given.")
    if initial is None:
        return None
    if not isinstance(initial, Sequence) or len(initial) != 2:
        raise InputError(
            "initial must be a pair (strategies, actions) of arrays with a value for each cell, "
            "where actions may be None, or the name of a lattice file."
        )
    if not isinstance(initial, Checked):
        initial = [by_node(values, config.population, "initial") for values in initial]
    shape = None if any_size else config.population.shape
    if config.pairwise and initial[1] is not None:
        if not isinstance(initial, Checked) and np.any(initial[1]):
            warn("The initial actions have no effect: here a cell has no action.")
        initial = (
            type(initial)(initial[0], None) if isinstance(initial, Checked) else (initial[0], None)
        )
    if isinstance(initial, Checked):
        start = Checked(read_strategies(initial[0], shape, config.strategies), initial[1])
    else:
        start = Checked(*read_pair(initial[0], initial[1], shape, config.strategies))
    differ = start.actions is not None and (start.actions != start.strategies >> 3).any()
    if config.opening == "own" and differ:
        warn("opening has no effect here: initial gives other first actions.")
    return start


def sized_for(config: Config, initial: Initial) -> dict[str, int]:
    """The option that makes the population as large as a start, if it has one."""
    option = config.population.size_option
    return {option: len(initial[0])} if option in OPTIONS else {}
