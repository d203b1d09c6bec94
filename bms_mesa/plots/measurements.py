"""A plot for each of the measurements' tables."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bms_mesa.games.columns import strategies_listed
from bms_mesa.intervals import half_width, mean_interval
from bms_mesa.plots.axes import axes_or_new, open_frame, plain, step_axis, strategy_legend
from bms_mesa.plots.game_plots import strategy_ticks
from bms_mesa.plots.lattices import draw_bars
from bms_mesa.plots.palette import INK
from bms_mesa.populations.pictures.nodes import degree_classes


def cluster_sizes(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """For each strategy, draw the share of its clusters that have at least a given size.

    Args:
        table: What `bms.cluster_sizes` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.cluster_sizes(bms.cluster_sizes(result))
    """
    strategies = strategies_listed(table, "strategy")
    ax, codes = axes_or_new(ax), sorted(map(strategies.names.index, table["strategy"].unique()))
    for code in codes:
        sizes, counts = np.unique(
            table["size"][table["strategy"] == strategies.names[code]], return_counts=True
        )
        at_least = counts[::-1].cumsum()[::-1] / counts.sum()
        ax.loglog(
            sizes,
            at_least,
            ".-",
            color=strategies.colors[code],
            drawstyle="steps-pre",
            markersize=3,
        )
    open_frame(ax, "cluster size (cells)", "share of clusters at least this large")
    strategy_legend(ax, strategies, codes)
    return ax


def clusters(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw each strategy's largest cluster: over the steps of snapshots, or its mean over runs.

    Args:
        table: What `bms.clusters` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.clusters(bms.clusters(result))
    """
    ax = axes_or_new(ax)
    strategies = strategies_listed(table, "strategy")
    shares = table.pivot(index=table.columns[0], columns="strategy", values="largest_share")
    codes = sorted(map(strategies.names.index, shares.columns))
    if "step" in table:
        for code in codes:
            ax.plot(
                shares[strategies.names[code]].fillna(0),
                "o-",
                color=strategies.colors[code],
                markersize=3,
            )
        step_axis(ax, table["step"].max(), None)
        open_frame(ax, "step", "largest cluster (share of the cells)")
        strategy_legend(ax, strategies, codes)
        return ax
    mean, low, high = mean_interval(shares[[strategies.names[code] for code in codes]].fillna(0))
    labels, errors = (
        [plain(strategies.among(codes)[code].label) for code in codes],
        [mean - low, high - mean],
    )
    ax.barh(
        labels, mean, xerr=np.nan_to_num(errors), color=[strategies.colors[code] for code in codes]
    )
    open_frame(ax, "largest cluster (share of the cells)", "")
    return ax


def interface_density(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw the density of borders: over the steps of snapshots, or run by run.

    Args:
        table: What `bms.interface_density` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.interface_density(bms.interface_density(result))
    """
    ax, key = axes_or_new(ax), table.columns[0]
    ax.plot(table[key], table["density"], "o-" if key == "step" else "o", color=INK, markersize=4)
    if key == "step":
        step_axis(ax, table["step"].max(), None)
    else:
        ax.locator_params(axis="x", integer=True)
    ax.set_ylim(0, 1.1 * table["density"].max() or 1)
    open_frame(ax, key, "share of neighbor pairs that differ")
    return ax


def shares_by_degree(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw the shares by degree, of all runs together or of the last snapshot.

    Args:
        table: What `bms.shares_by_degree` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.shares_by_degree(bms.shares_by_degree(result))
    """
    strategies, ax = strategies_listed(table, "strategy"), axes_or_new(ax)
    table = table[table["step"] == table["step"].max()] if "step" in table else table
    counts = (
        (table["share"] * table["nodes"])
        .round()
        .groupby([table["degree"], table["strategy"]])
        .sum()
    )
    degrees, names = (counts.index.get_level_values(level) for level in (0, 1))
    codes = np.repeat(names.map(strategies.names.index).to_numpy(int), counts.astype(int))
    draw_bars(
        ax,
        degree_classes(np.repeat(degrees.to_numpy(), counts.astype(int))),
        codes,
        strategies.colors,
    )
    strategy_legend(ax, strategies, np.unique(codes))
    return ax


def correlation(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw the correlation: its mean over runs with a 95% band, or a curve for each snapshot.

    Args:
        table: What `bms.correlation` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.correlation(bms.correlation(result))
    """
    ax = axes_or_new(ax)
    if "step" in table:
        for step, rows in table.groupby("step"):
            ax.plot(rows["distance"], rows["correlation"], label=f"step {step:,}")
        ax.legend(frameon=False)
    else:
        groups = table.groupby("distance")["correlation"]
        mean, half = groups.mean(), half_width(groups.std(), groups.count())
        ax.plot(mean, color=INK)
        ax.fill_between(mean.index, mean - half, mean + half, color=INK, alpha=0.2, linewidth=0)
    ax.axhline(0, color=INK, linewidth=0.5)
    open_frame(ax, "distance (cells)", "correlation of strategies")
    return ax


def _survival(ax: Axes, rows: pd.DataFrame, color: str) -> None:
    """Runs are censored only at the last step, so the Kaplan–Meier curve is a plain share."""
    times = np.sort(rows["step"][~rows["censored"]])
    left = 1 - np.arange(len(times) + 1) / len(rows)
    end = rows["step"].max()
    ax.step([0, *times, end], [*left, left[-1]], where="post", color=color)
    if rows["censored"].any():
        ax.plot(end, left[-1], ">", color=color, clip_on=False)


def _survival_frame(ax: Axes, table: pd.DataFrame, ylabel: str) -> None:
    step_axis(ax, table["step"].max(), None)
    ax.set_ylim(0, 1.03)
    open_frame(ax, "step (▶ marks runs censored at the end)", ylabel)


def extinction_times(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """For each strategy, draw the share of runs in which it has not yet died out.

    Args:
        table: What `bms.extinction_times` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.extinction_times(bms.extinction_times(result))
    """
    ax = axes_or_new(ax)
    strategies = strategies_listed(table, "strategy")
    for letters, rows in table.groupby("strategy"):
        _survival(ax, rows, strategies.colors[strategies.names.index(str(letters))])
    _survival_frame(ax, table, "share of runs in which it lives")
    strategy_legend(ax, strategies, sorted(map(strategies.names.index, table["strategy"].unique())))
    return ax


def fixation_times(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw the share of runs in which no strategy has taken over yet.

    Args:
        table: What `bms.fixation_times` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.fixation_times(bms.fixation_times(result))
    """
    ax = axes_or_new(ax)
    _survival(ax, table, INK)
    _survival_frame(ax, table, "share of runs not yet fixated")
    ax.set_title(f"{table['censored'].sum()} of {len(table)} runs censored", fontsize=10)
    return ax


def invasion(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    """Draw the percentage of runs in which each invader spreads, above its 95% interval.

    Args:
        table: What `bms.invade` returns.
        ax: The axes to draw on; new ones by default.

    Returns:
        The axes.

    Example:
        >>> table = bms.invade(bms.Config(size=8), steps=5, runs=2, seed=1, block=2)
        >>> ax = bms.plots.invasion(table)
    """
    ax = axes_or_new(ax, (10.5, 9.5))
    strategies = strategies_listed(table, "invader")
    matrix = np.full((len(strategies),) * 2, np.nan)
    for row in table.itertuples():
        down, across = strategies.names.index(row.invader), strategies.names.index(row.resident)
        matrix[down, across] = row.spreads
        look = {"ha": "center", "color": "white" if row.spreads > 0.55 else INK}
        ax.text(across, down, f"{100 * row.spreads:.0f}", fontsize=8, **look)  # type: ignore[arg-type]
        interval = f"{100 * row.spreads_low:.0f}–{100 * row.spreads_high:.0f}"
        ax.text(across, down + 0.28, interval, fontsize=5.5, **look)  # type: ignore[arg-type]
    ax.imshow(matrix, cmap="Blues", vmin=-0.08, vmax=1, interpolation="none")
    strategy_ticks(ax, strategies, 8)
    ax.set_yticks(range(len(strategies)), [plain(strategy.label) for strategy in strategies])
    ax.set(xlabel="resident", ylabel="invader")
    ax.set_title("% of runs in which the block spreads, with its 95% interval", fontsize=10)
    return ax
