"""The paper's five broader statements. Each is a set of comparisons, outside the score."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bms_mesa.configuration.config import Options
from bms_mesa.games.payoffs import GAMES
from bms_mesa.games.strategies import STRATEGIES
from bms_mesa.intervals import half_width, mean_interval
from bms_mesa.paper.claims import FinalShares
from bms_mesa.paper.specifications import LATTICE_FIGURES, STATED, Scale

RUNS = 20  # of each setting that no figure has
_WINNER = 0.05  # a winner holds at least this mean frequency
_ONES = np.array([sum(strategy) for strategy in STRATEGIES])
_SAME_WINNERS = f"the same strategies hold {_WINNER} or more"
_MORE_ONES = "the 95% interval of the rise in the mean number of 1s, paired by run, lies above 0"

Point = Options
Row = tuple[str, str, str, str, bool]  # statement, criterion, comparison, measured, agrees


def _changed_panels(scale: Scale) -> Iterator[tuple[str, str, Point, Point]]:
    """(statement, the change, a panel of the paper, that panel changed)."""
    usual = {"T": GAMES["pd"].texts()["T"], "size": scale.size}
    for figure, T, noise in product("34", ("1.5", "1.75", "2"), STATED):
        panel = LATTICE_FIGURES[figure].panel(noise)
        statement = "The Prisoner's Dilemma has the same winners up to T=2."
        yield statement, f"{panel['update']}, ε={noise:g}, T={T}", panel, panel | usual | {"T": T}
    for size, noise in product((scale.size // 2, scale.size * 2), STATED):
        panel = LATTICE_FIGURES["3"].panel(noise)
        statement = "The size of the lattice does not change the winners."
        yield statement, f"Fig. 3, ε={noise:g}, size {size}", panel, panel | usual | {"size": size}


def extra_points(scale: Scale) -> list[Point]:
    return [point for *_, point in _changed_panels(scale)]


def _winners(shares: NDArray) -> dict[str, str]:
    columns = zip(STRATEGIES, *mean_interval(shares), strict=True)
    return {
        strategy.vector: f"{strategy.vector} {mean:.2f} ({low:.2f} to {high:.2f})"
        for strategy, mean, low, high in columns
        if mean >= _WINNER
    }


def _rises() -> Iterator[tuple[str, str, Point, Point]]:
    """(statement, the change, the panel that should have fewer 1s, the one with more)."""
    figures = LATTICE_FIGURES
    for (four, eight), noise in product((("2", "3"), ("5", "6")), (0.0, 0.01, 0.1)):
        pair = figures[four].panel(noise), figures[eight].panel(noise)
        yield "Eight neighbors favor more 1s than four.", f"{pair[0]['game']}, ε={noise:g}", *pair
    for noise in STATED:
        pair = figures["4"].panel(noise), figures["3"].panel(noise)
        yield "The deterministic update favors more 1s than the stochastic.", f"ε={noise:g}", *pair
    for figure in figures.values():
        change = f"{figure.title}, ε=0 to {figure.noises[-1]:g}"
        yield "Noise favors more 1s.", change, figure.panel(0.0), figure.panel(figure.noises[-1])


def _rows(scale: Scale, panels: FinalShares, extras: FinalShares) -> Iterator[Row]:
    for statement, change, panel, changed in _changed_panels(scale):
        usual, found = _winners(panels(panel)), _winners(extras(changed))
        agrees = usual.keys() == found.keys()
        measured = ", ".join(found.values()) + ("" if agrees else f"; usually {', '.join(usual)}")
        yield statement, _SAME_WINNERS, change, measured, agrees
    for statement, change, fewer, more in _rises():
        before, after = panels(fewer) @ _ONES, panels(more) @ _ONES
        rise, half = (after - before).mean(), half_width((after - before).std(ddof=1), len(after))
        measured = f"{before.mean():.2f} to {after.mean():.2f}: {rise:+.3f} ± {half:.3f}"
        yield statement, _MORE_ONES, change, measured, bool(rise > half)


def compare(scale: Scale, panels: FinalShares, extras: FinalShares) -> pd.DataFrame:
    """A row for each comparison."""
    columns = ["statement", "criterion", "comparison", "measured", "agrees"]
    return pd.DataFrame(_rows(scale, panels, extras), columns=columns)


def verdict(agrees: pd.Series) -> str:
    word = "holds" if agrees.all() else "mostly holds" if agrees.mean() > 0.5 else "does not hold"
    return f"{word}: {agrees.sum()} of {len(agrees)} comparisons agree"
