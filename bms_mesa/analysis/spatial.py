"""Spatial measurements of strategies. Each takes time in proportion to the links.

A `source` is a `Result` (its final states), its snapshots, a model, or an array of one or several
square lattices. Tables begin with the column `run`, or `step` for snapshots. Cells are joined by
the population's own links. On a square lattice, `diagonals` and `boundary` say which those are;
`boundary` defaults to the source's own, and for arrays to "periodic".
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bms_mesa.configuration.config import Config
from bms_mesa.errors import InputError
from bms_mesa.games.columns import with_strategies
from bms_mesa.populations.base import Population
from bms_mesa.reading.values import truth, whole
from bms_mesa.runs.state import State
from bms_mesa.starts.sources import Source, states_in

Columns = dict[str, object]


def _measured(
    source: Source,
    boundary: str | None,
    diagonals: bool,
    measure: Callable[[State, Population], Columns],
) -> pd.DataFrame:
    periodic = None if boundary is None else Config(boundary=boundary).boundary == "periodic"
    tables = []
    for key, state in states_in(source):
        population = state.population.relinked(truth("diagonals", diagonals), periodic)
        tables.append(pd.DataFrame(key | measure(state, population)))
    if not tables:
        raise InputError("There is no lattice to measure.")
    return with_strategies(pd.concat(tables, ignore_index=True), state.strategy_set)


def _cluster_sizes(state: State, population: Population) -> tuple[NDArray, NDArray]:
    """The strategy's code and the size of each cluster, by code and then largest first."""
    codes, sizes = population.patches(state.strategies)
    order = np.lexsort((-sizes, codes))
    return codes[order], sizes[order]


def cluster_sizes(
    source: Source, *, diagonals: bool = True, boundary: str | None = None
) -> pd.DataFrame:
    """List the clusters. A cluster is a connected patch of cells with one strategy.

    Args:
        source: A `Result`, its snapshots, a model, or an array of one or several square lattices.
        diagonals: On a square lattice, whether diagonal cells count as neighbors.
        boundary: "periodic" or "fixed". By default it is the source's own, and periodic for an
            array.

    Returns:
        A DataFrame with each cluster's `strategy` and `size`. The first column is `run`, or `step`
        for snapshots.

    Example:
        >>> bms.cluster_sizes([[15, 15, 15], [15, 0, 15], [15, 15, 15]])["size"].tolist()
        [1, 8]
    """

    def measure(state: State, population: Population) -> Columns:
        codes, sizes = _cluster_sizes(state, population)
        return {"strategy": pd.Series(state.strategy_set.names).array.take(codes), "size": sizes}

    return _measured(source, boundary, diagonals, measure)


def clusters(
    source: Source, *, diagonals: bool = True, boundary: str | None = None
) -> pd.DataFrame:
    """Count each strategy's clusters.

    Args:
        source: A `Result`, its snapshots, a model, or an array of one or several square lattices.
        diagonals: On a square lattice, whether diagonal cells count as neighbors.
        boundary: "periodic" or "fixed". By default it is the source's own, and periodic for an
            array.

    Returns:
        A DataFrame with a row for each strategy that is present: the `count` of its clusters, their
        `mean_size`, the `largest`, and that one's `largest_share` of all cells. The first column is
        `run`, or `step` for snapshots.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> table = bms.clusters(result)
    """

    def measure(state: State, population: Population) -> Columns:
        codes, sizes = _cluster_sizes(state, population)
        present, first, count = np.unique(codes, return_index=True, return_counts=True)
        return {
            "strategy": np.take(state.strategy_set.names, present),
            "count": count,
            "mean_size": np.add.reduceat(sizes, first) / count,
            "largest": sizes[first],
            "largest_share": sizes[first] / population.cells,
        }

    return _measured(source, boundary, diagonals, measure)


def interface_density(
    source: Source, *, diagonals: bool = True, boundary: str | None = None
) -> pd.DataFrame:
    """Measure how much border there is between strategies.

    Args:
        source: A `Result`, its snapshots, a model, or an array of one or several square lattices.
        diagonals: On a square lattice, whether diagonal cells count as neighbors.
        boundary: "periodic" or "fixed". By default it is the source's own, and periodic for an
            array.

    Returns:
        A DataFrame with the `density`, which is the share of the pairs of neighbors whose
        strategies differ. The first column is `run`, or `step` for snapshots.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> table = bms.interface_density(result.snapshots([0, 10, 30]))
    """

    def measure(state: State, population: Population) -> Columns:
        pairs = population.pair_counts(state.strategies, len(state.strategy_set))
        return {"density": [(pairs.sum() - pairs.trace()) / pairs.sum() if pairs.any() else np.nan]}

    return _measured(source, boundary, diagonals, measure)


def correlation(
    source: Source, max_distance: int = 25, *, boundary: str | None = None
) -> pd.DataFrame:
    """Measure how alike two cells are, by their distance along rows and columns.

    Args:
        source: A `Result`, its snapshots, a model, or an array of one or several square lattices.
        max_distance: The largest distance. It is cut to half the lattice's side.
        boundary: "periodic" or "fixed". By default it is the source's own, and periodic for an
            array.

    Returns:
        A DataFrame by `distance`. `same` is the share of pairs with one strategy. `correlation`
        scales that so that chance gives 0 and certainty 1; it is NaN when one strategy is left.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> table = bms.correlation(result, max_distance=5)
    """
    max_distance = whole("max_distance", max_distance, 1)

    def measure(state: State, population: Population) -> Columns:
        grid, lines = state.strategies, population.lines(state.strategies)
        distances = np.arange(min(max_distance, len(grid) // 2) + 1)
        same = np.empty(len(distances))
        for d in distances:
            ends = slice(None) if population.periodic else slice(d, None)
            same[d] = np.mean([(np.roll(g, d, axis=0) == g)[ends].mean() for g in lines])
        chance = ((np.bincount(grid.ravel()) / grid.size) ** 2).sum()
        scaled = (same - chance) / (1 - chance) if chance < 1 else np.nan
        return {"distance": distances, "same": same, "correlation": scaled}

    return _measured(source, boundary, True, measure)


def shares_by_degree(source: Source) -> pd.DataFrame:
    """Show which strategies hold the hubs of a network, and which the fringe.

    Args:
        source: A `Result`, its snapshots, a model, or an array of one or several square lattices.

    Returns:
        A DataFrame with a row for each `degree` and `strategy`: its `share` of the `nodes` that
        have this degree.

    Example:
        >>> model = bms.BMSModel(network=nx.star_graph(5), run_seed=1)
        >>> sorted(set(bms.shares_by_degree(model)["degree"]))
        [1, 5]
    """

    def measure(state: State, population: Population) -> Columns:
        own, kinds = state.population.degrees.ravel(), len(state.strategy_set)
        degrees, classes, nodes = np.unique(own, return_inverse=True, return_counts=True)
        counts = np.bincount(
            classes * kinds + state.strategies.ravel(), minlength=len(nodes) * kinds
        )
        counts = counts.reshape(-1, kinds)
        present = np.flatnonzero(counts.any(axis=0))
        return {
            "degree": degrees.repeat(len(present)),
            "nodes": nodes.repeat(len(present)),
            "strategy": np.tile(np.take(state.strategy_set.names, present), len(nodes)),
            "share": (counts[:, present] / nodes[:, None]).ravel(),
        }

    return _measured(source, None, True, measure)
