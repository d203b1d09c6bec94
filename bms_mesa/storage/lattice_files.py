"""Writing a lattice as a file that `--initial` reads."""

import csv
import io
import zlib
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import xxhash
from numpy.typing import ArrayLike

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config, read_config
from bms_mesa.errors import InputError
from bms_mesa.reading.paths import read_path
from bms_mesa.reading.text import spreadsheet_text
from bms_mesa.runs.state import Grid, Initial, State
from bms_mesa.starts.arrays import read_actions, read_strategies
from bms_mesa.writing import write_whole

START = "initial.npz"
_INITIAL = "initial_strategies", "initial_actions"


def initial_arrays(initial: Initial | None) -> dict[str, Any]:
    """A given start, under the names that stored results have for it."""
    given = zip(_INITIAL, initial or (None, None), strict=True)
    return {name: grid for name, grid in given if grid is not None}


def initial_in(arrays: dict[str, Any]) -> Initial | None:
    return (arrays[_INITIAL[0]], arrays.get(_INITIAL[1])) if _INITIAL[0] in arrays else None


def cell_arrays(
    strategies: Grid, actions: Grid | None, rule_state: dict[str, Floats] | None = None
) -> dict[str, Any]:
    """By the names that archives have for them."""
    arrays = {"strategies": strategies} | ({} if actions is None else {"actions": actions})
    return arrays | {f"state-{name}": values for name, values in (rule_state or {}).items()}


def _archive(arrays: dict[str, Any]) -> bytes:
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


def lattice_archive(strategies: Grid, actions: Grid | None) -> bytes:
    return _archive(cell_arrays(strategies, actions))


def state_archive(state: State, config: Config) -> bytes:
    actions = None if config.pairwise else state.actions
    shared = {f"shared-{name}": value for name, value in state.shared.items()}
    links: dict[str, Any] = {
        f"link-state-{name}": values for name, values in state.link_state.items()
    }
    if state.rewired or links:
        links |= dict(zip(("link-cells", "link-others"), state.population.ends(), strict=True))
    return _archive(cell_arrays(state.strategies, actions, state.rule_state) | shared | links)


def write_lattice(
    path: str | PathLike[str],
    strategies: ArrayLike,
    actions: ArrayLike | None = None,
    config: Config | None = None,
) -> None:
    """Write cells as a file that `initial` and `read_lattice` take.

    Args:
        path: A name that ends in .npz, or any other for a CSV file of strategies.
        strategies: An array of codes or names.
        actions: An array of actions, which only an .npz file can hold.
        config: It gives the strategies' names, if they are not the 16.

    Returns:
        Nothing.

    Example:
        >>> bms.write_lattice("start.csv", [["ALLC", "ALLC", "TFT"]] * 3)
    """
    file, known = read_path(path), read_config(config).strategies
    strategies = read_strategies(strategies, None, known)
    actions = None if actions is None else read_actions(actions, strategies.shape)
    if file.suffix.lower() == ".npz":
        write_whole(file, lattice_archive(strategies, actions))
    elif actions is not None:
        raise InputError(f"A text lattice cannot hold actions. End the name {file} in .npz.")
    else:
        names, text = np.array(list(map(spreadsheet_text, known.names))), io.StringIO()
        rows = names[strategies].reshape(len(strategies), -1).tolist()
        csv.writer(text, lineterminator="\n").writerows(rows)
        write_whole(file, text.getvalue().encode())


def start_digest(initial: Initial) -> str:
    parts = (
        b"" if grid is None else repr(grid.shape).encode() + grid.tobytes() for grid in initial
    )
    return xxhash.xxh3_64_hexdigest(b"/".join(parts))


def read_start(folder: Path, digest: str) -> Initial:
    """The start that a sweep keeps in its folder."""
    with suppress(OSError, ValueError, EOFError, KeyError, BadZipFile, zlib.error):
        with np.load(io.BytesIO((folder / START).read_bytes()), allow_pickle=False) as arrays:
            initial = arrays["strategies"], arrays.get("actions")
        if start_digest(initial) == digest:
            return initial
    raise InputError(f"{folder / START} is damaged or missing. Restore it from a copy.")
