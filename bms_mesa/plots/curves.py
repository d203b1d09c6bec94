"""Frequencies over time."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from bms_mesa.errors import unknown
from bms_mesa.games.columns import strategies_in
from bms_mesa.games.mix import in_words
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.intervals import interval, interval_for, runs_agree
from bms_mesa.plots.axes import (
    LABEL_POINTS,
    agreement_entry,
    axes_or_new,
    band,
    label_ends,
    open_frame,
    plain,
    step_axis,
)
from bms_mesa.plots.palette import FADED, INK, text_color

SURVIVES = 0.005  # of the lattice at the last step
_RISES = 0.1  # a strategy that dies keeps its color if it once held this much
_MOST_POINTS = 3000


def _thinned(steps: pd.Index) -> pd.Index:
    """Enough points for either kind of step axis."""
    if len(steps) <= _MOST_POINTS:
        return steps
    spreads = (space(1, len(steps), _MOST_POINTS // 2) for space in (np.linspace, np.geomspace))
    return steps[np.unique(np.concatenate([*spreads]).round().astype(int) - 1)]


def _label_peaks(ax: Axes, strategies: StrategySet, mean: pd.DataFrame, codes: list[int]) -> None:
    """Highest first; a label that would cover another is left to the legend or the colors."""
    placed: list[np.ndarray] = []
    room = np.array([32, 8]) * ax.figure.dpi / 72 / ax.bbox.size  # of a label, in axes
    for code in sorted(codes, key=lambda code: -mean[strategies.names[code]].max()):
        curve = mean[strategies.names[code]]
        peak = curve.idxmax(), curve.max()
        spot = (ax.transData + ax.transAxes.inverted()).transform(peak)
        if spot[0] > 0.95 or any((abs(spot - other) < room).all() for other in placed):
            continue
        placed.append(spot)
        ax.annotate(
            plain(strategies[code].vector),
            peak,
            (0, 3),
            textcoords="offset points",
            ha="center" if spot[0] > 0.07 else "left",
            fontsize=LABEL_POINTS - 1,
            color=text_color(strategies.colors[code]),
            zorder=5,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.4},
        )


def frequencies(
    table: pd.DataFrame, ax: Axes | None = None, *, log: bool | None = None, names: bool = True
) -> Axes:
    """Draw each strategy's mean share over time, with a 95% band.

    A strategy that dies out without ever reaching a tenth of the cells is gray.

    Args:
        table: The rows of one setting, such as `Result.frequencies`.
        ax: The axes to draw on; new ones by default.
        log: Whether the step axis is logarithmic. By default it is beyond 100 steps.
        names: Whether a label has the strategy's name beside its vector.

    Returns:
        The axes.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> ax = bms.plots.frequencies(result.frequencies)
    """
    strategies, ax = strategies_in(table), axes_or_new(ax)
    steps = _thinned(pd.Index(np.unique(table["step"])))
    by_step = table[table["step"].isin(steps)].groupby("step")[strategies.names]
    mean = by_step.mean()
    deviation = by_step.std().to_numpy()
    low, high = interval(mean, deviation, by_step.size().to_numpy()[:, None])
    agree = runs_agree(deviation)
    last, peak = mean.iloc[-1].to_numpy(), mean.max().to_numpy()
    survives, occurring = last >= SURVIVES, np.flatnonzero(peak > 0)
    strategies = strategies.among(occurring)
    for code in occurring:
        letters = strategies.names[code]
        curve, colored = mean[letters].to_numpy(), survives[code] or peak[code] >= _RISES
        ax.plot(
            steps,
            curve,
            color=strategies.colors[code] if colored else FADED,
            linewidth=1.7 if survives[code] else 1.0 if colored else 0.7,
            zorder=2 + int(colored) + int(survives[code]),
            marker="o" if len(steps) == 1 else "",
            label=plain(strategies[code].label),
        )
        if colored:
            band(
                ax,
                steps.to_numpy(),
                low[:, code],
                high[:, code],
                agree[:, code],
                strategies.colors[code],
            )
    step_axis(ax, steps[-1], log)
    ax.set_ylim(0, min(1.02, 1.1 * np.fmax(mean, np.where(agree, 0, high)).max(axis=None)))
    open_frame(ax, "step", "frequency")
    if entry := agreement_entry(ax):
        ax.legend(handles=entry, frameon=False, fontsize=LABEL_POINTS - 1, loc="upper left")
    label_ends(ax, strategies, np.flatnonzero(survives).tolist(), last[survives].tolist(), names)
    _label_peaks(ax, strategies, mean, np.flatnonzero(~survives & (peak >= _RISES)).tolist())
    return ax


def column_curve(table: pd.DataFrame, y: str, ax: Axes | None, log: bool | None) -> Axes:
    """One column's mean over the runs, with a 95% band."""
    columns = list(table.columns[2:])
    if y not in columns:
        raise unknown("column", y, columns)
    by_run, ax = table.pivot(index="run", columns="step", values=y), axes_or_new(ax)
    steps = _thinned(by_run.columns)
    mean, low, high = interval_for(y, strategies_in(table).names)(by_run[steps])
    ax.plot(steps, mean, color=INK)
    band(ax, steps.to_numpy(), low, high, runs_agree(by_run[steps].std()), INK)
    step_axis(ax, steps[-1], log)
    open_frame(ax, "step", plain(in_words(y)))
    return ax
