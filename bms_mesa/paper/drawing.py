"""The paper's figures, and the data behind each panel."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from bms_mesa.games.classification import classify
from bms_mesa.games.payoffs import GAMES
from bms_mesa.games.strategies import LETTERS
from bms_mesa.games.strategy_sets import SIXTEEN
from bms_mesa.intervals import mean_interval
from bms_mesa.paper.follow_ups import Outcome
from bms_mesa.paper.specifications import LATTICE_FIGURES, heading
from bms_mesa.plots import curves, game_plots
from bms_mesa.plots.axes import open_frame, step_axis, strategy_legend
from bms_mesa.plots.figures import new_figure
from bms_mesa.plots.palette import INK
from bms_mesa.sweeps.stored import Sweep
from bms_mesa.theory.pairings import tournament_winners


def tournament_figure(data: Path | None = None, noise: str | float = 0) -> Figure:
    figure = new_figure(13, 4.9)
    *matrices, plane = figure.subplots(1, 3, width_ratios=(1, 1, 1.1))
    for ax, letter, game, case in zip(
        matrices, "ab", ("pd", "hero"), ("T > S", "T < S"), strict=True
    ):
        matrix = tournament_winners(game, noise)
        game_plots.winners(matrix, ax, legend=letter == "b")
        ax.set_title(f"({letter}) who outscores whom when {case}", fontsize=10)
        if data:
            matrix.to_csv(data / f"figure-1{letter}.csv")
    game_plots.games(plane).set_title("(c) the 12 games", fontsize=10)
    if data:
        rows = [
            {"game": n, **g.texts(), "ordering": classify(g).ordering} for n, g in GAMES.items()
        ]
        pd.DataFrame(rows).to_csv(data / "figure-1c.csv", index=False)
    return figure


def _curve_data(rows: pd.DataFrame, runs: int) -> pd.DataFrame:
    steps = rows["step"].unique()
    statistics = mean_interval(rows[LETTERS].to_numpy().reshape(runs, -1))
    index = pd.MultiIndex.from_product([steps, LETTERS], names=["step", "strategy"])
    return pd.DataFrame(dict(zip(("mean", "ci_low", "ci_high"), statistics, strict=True)), index)


def lattice_figure(name: str, sweep: Sweep, caption: str, data: Path) -> Figure:
    specification = LATTICE_FIGURES[name]
    figure = new_figure(11, 7.6, f"{heading(name)}: {specification.title}. {caption}")
    figure.set_layout_engine("none")  # fixed margins: the same in all figures, and drawn faster
    margins = {
        "left": 0.06,
        "right": 0.92,
        "top": 0.9,
        "bottom": 0.17,
        "wspace": 0.36,
        "hspace": 0.33,
    }
    grid = figure.subplots(2, 2, gridspec_kw=margins)
    for ax, letter, noise in zip(grid.flat, "abcd", specification.noises, strict=True):
        rows = sweep.read(**specification.panel(noise))
        curves.frequencies(rows, ax, log=True, names=False)
        ax.set_title(f"({letter}) ε = {noise:g}", fontsize=10, y=1)
        _curve_data(rows, sweep.runs).to_csv(
            data / f"figure-{name}{'-' if len(name) > 1 else ''}{letter}.csv"
        )
    note = "Gray: strategies that never hold 0.1 and die out. Bands: 95% intervals of the mean."
    strategy_legend(
        figure,
        SIXTEEN,
        range(len(SIXTEEN)),
        loc="lower center",
        ncols=8,
        title=note,
        title_fontsize=8,
    )
    return figure


def follow_up_figure(outcome: Outcome) -> Figure:
    figure, (axis, rows, *_) = new_figure(6.4, 2.7), outcome
    ax, places = figure.subplots(), np.unique(rows[axis])
    shares = rows.sort_values(["run", axis])[LETTERS].to_numpy().reshape(-1, len(places), 16)
    mean, low, high = mean_interval(shares)
    for code in (codes := np.flatnonzero(mean.max(axis=0) >= 0.15)):
        color, marker = SIXTEEN.colors[code], "o" if axis == "noise" else ""
        ax.plot(places, mean[:, code], color=color, marker=marker, markersize=3.5)
        ax.fill_between(places, low[:, code], high[:, code], color=color, alpha=0.2, linewidth=0)
    fixated = []
    if axis == "step":
        fixated = ax.plot(outcome.fixated(), ":", color=INK, label="runs fixated")
        step_axis(ax, places[-1], log=True)
    ax.set_ylim(-0.02, 1.02)
    open_frame(ax, axis, "share")
    strategy_legend(ax, SIXTEEN, codes, fixated)
    return figure
