"""Spatial measurements of strategies. Each takes time in proportion to the cells.

A `source` is a `Result` (its final lattices), the snapshots of one, a model, or an array of one
or several lattices. Tables begin with the column `run`, or `step` for snapshots. `boundary`
defaults to that of the result or the model, and otherwise to "periodic".
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import ndimage, sparse

from bms_mesa.errors import InputError, shown
from bms_mesa.games.strategies import LETTERS
from bms_mesa.reading.values import whole
from bms_mesa.rules.config import Config
from bms_mesa.rules.geometry import OFFSETS, shifted
from bms_mesa.rules.starts.arrays import read_grid
from bms_mesa.rules.state import Grid

Columns = dict[str, Any]


def _lattices(source: Any) -> Iterator[tuple[dict[str, int], Any]]:
    if isinstance(source, Mapping):
        for step, state in source.items():
            yield {"step": step}, getattr(state, "strategies", state)
        return
    grids = getattr(source, "strategies", source)
    if not isinstance(grids, np.ndarray | list | tuple | pd.DataFrame):
        raise InputError(f"Give a Result, its snapshots, a model or an array, not {shown(source)}.")
    several = len(grids) and not isinstance(grids, pd.DataFrame) and np.ndim(grids[0]) == 2
    for run, grid in enumerate(grids if several else [grids]):
        yield {"run": run}, grid


def _measured(
    source: Any, boundary: str | None, diagonals: bool, measure: Callable[[Grid, Config], Columns]
) -> pd.DataFrame:
    boundary = boundary or getattr(source, "config", Config()).boundary
    geometry = Config(boundary=boundary, neighborhood="moore" if diagonals else "von-neumann")
    tables = [
        pd.DataFrame(key | measure(read_grid("strategies", grid), geometry))
        for key, grid in _lattices(source)
    ]
    if not tables:
        raise InputError("There is no lattice to measure.")
    return pd.concat(tables, ignore_index=True)


def _seams(labels: NDArray, grid: Grid, geometry: Config) -> NDArray:
    """Pairs of labels that one strategy joins across the edges of a torus."""
    slides = (-1, 0, 1) if geometry.q == 8 else (0,)
    pairs = []
    for names, codes in ((labels, grid), (labels.T, grid.T)):
        for slide in slides:
            joined = codes[0] == np.roll(codes[-1], slide)
            pairs.append(np.array([names[0], np.roll(names[-1], slide)])[:, joined])
    return np.concatenate(pairs, axis=1)


def _cluster_sizes(grid: Grid, geometry: Config) -> tuple[NDArray, NDArray]:
    """The strategy's code and the size of each cluster, by code and then largest first."""
    structure = np.zeros((3, 3), dtype=bool)
    for down, right in ((0, 0), *OFFSETS[: geometry.q]):
        structure[1 + down, 1 + right] = True
    labels, counts = np.full(grid.shape, -1, dtype=np.int64), np.zeros(16, dtype=np.int64)
    for code in np.flatnonzero(np.bincount(grid.ravel())):
        cells = grid == code
        found, count = ndimage.label(cells, structure)
        labels += found + cells * counts.sum()
        counts[code] = count
    codes, sizes = np.repeat(np.arange(16), counts), np.bincount(labels.ravel())
    if geometry.boundary == "periodic":
        first, second = _seams(labels, grid, geometry)
        graph = sparse.coo_array((np.ones(len(first)), (first, second)), shape=(len(sizes),) * 2)
        count, merged = sparse.csgraph.connected_components(graph, directed=False)
        sizes, pieces, codes = (
            np.bincount(merged, sizes).astype(np.int64),
            codes,
            np.empty(count, int),
        )
        codes[merged] = pieces
    order = np.lexsort((-sizes, codes))
    return codes[order], sizes[order]


def cluster_sizes(
    source: Any, *, diagonals: bool = True, boundary: str | None = None
) -> pd.DataFrame:
    """A row for each cluster, a connected patch of one strategy: `strategy` and `size`."""

    def measure(grid: Grid, geometry: Config) -> Columns:
        codes, sizes = _cluster_sizes(grid, geometry)
        return {"strategy": pd.Series(LETTERS).array.take(codes), "size": sizes}

    return _measured(source, boundary, diagonals, measure)


def clusters(source: Any, *, diagonals: bool = True, boundary: str | None = None) -> pd.DataFrame:
    """A row for each strategy present: `count`, `mean_size`, `largest` and `largest_share`."""

    def measure(grid: Grid, geometry: Config) -> Columns:
        codes, sizes = _cluster_sizes(grid, geometry)
        present, first, count = np.unique(codes, return_index=True, return_counts=True)
        return {
            "strategy": np.take(LETTERS, present),
            "count": count,
            "mean_size": np.add.reduceat(sizes, first) / count,
            "largest": sizes[first],
            "largest_share": sizes[first] / grid.size,
        }

    return _measured(source, boundary, diagonals, measure)


def interface_density(
    source: Any, *, diagonals: bool = True, boundary: str | None = None
) -> pd.DataFrame:
    """`density`: the share of the pairs of neighbors whose strategies differ."""

    def measure(grid: Grid, geometry: Config) -> Columns:
        pairs = alike = 0
        for neighbors in shifted(geometry, grid, outside=255):
            pairs += int(np.count_nonzero(neighbors != 255))
            alike += int(np.count_nonzero(neighbors == grid))
        return {"density": [(pairs - alike) / pairs if pairs else np.nan]}

    return _measured(source, boundary, diagonals, measure)


def correlation(
    source: Any, max_distance: int = 25, *, boundary: str | None = None
) -> pd.DataFrame:
    """For each `distance` along rows and columns, up to half the side.

    `same` is the share of pairs with one strategy. `correlation` scales it so that 0 is what
    chance gives and 1 is always; it is NaN when a single strategy is left.
    """
    max_distance = whole("max_distance", max_distance, 1)

    def measure(grid: Grid, geometry: Config) -> Columns:
        distances = np.arange(min(max_distance, len(grid) // 2) + 1)
        same = np.empty(len(distances))
        for d in distances:
            ends = slice(None) if geometry.boundary == "periodic" else slice(d, None)
            same[d] = np.mean([(np.roll(g, d, axis=0) == g)[ends].mean() for g in (grid, grid.T)])
        chance = ((np.bincount(grid.ravel()) / grid.size) ** 2).sum()
        scaled = (same - chance) / (1 - chance) if chance < 1 else np.nan
        return {"distance": distances, "same": same, "correlation": scaled}

    return _measured(source, boundary, False, measure)
