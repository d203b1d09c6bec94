"""The plot that suits a sweep's axes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.plots.axes import open_frame, strategy_legend
from bms_mesa.plots.curves import frequencies
from bms_mesa.plots.figures import new_figure
from bms_mesa.plots.maps import is_even, is_number, outcome_maps, value_text
from bms_mesa.rules.census import strategies_listed

_MOST_PANELS = 16
_SHOWN = 0.02  # a strategy is drawn if it reaches this frequency at some setting


def _lines(
    ax: Axes, summary: pd.DataFrame, x: str, strategies: StrategySet, codes: list[int]
) -> None:
    """Few, unevenly spaced numbers, such as 0, 0.01 and 0.1, stand at equal distances."""
    values = np.unique(summary[x])
    at = values if is_even(values) or len(values) > 12 else np.arange(len(values))
    for code in codes:
        rows = summary[summary["strategy"] == strategies.names[code]].sort_values(x)
        where = at[np.searchsorted(values, rows[x])]
        marker = "o" if len(values) <= 30 else ""
        ax.plot(where, rows["mean"], color=strategies.colors[code], marker=marker, markersize=3.5)
        ax.fill_between(
            where, rows["ci_low"], rows["ci_high"], color=strategies.colors[code], alpha=0.22, lw=0
        )
    if at is not values:
        ax.set_xticks(at, map(value_text, values.tolist()))


def _bars(
    ax: Axes, summary: pd.DataFrame, x: str, strategies: StrategySet, codes: list[int]
) -> None:
    values = summary[x].unique()
    width = 0.8 / len(codes)
    for index, code in enumerate(codes):
        rows = summary[summary["strategy"] == strategies.names[code]]
        where = pd.Index(values).get_indexer(rows[x]) - 0.4 + (index + 0.5) * width
        errors = np.nan_to_num([rows["mean"] - rows["ci_low"], rows["ci_high"] - rows["mean"]])
        ax.bar(
            where,
            rows["mean"],
            width,
            yerr=errors,
            color=strategies.colors[code],
            error_kw={"lw": 0.8},
        )
    texts = [value_text(value) for value in values]
    slant: dict[str, Any] = {"rotation": 20, "ha": "right"} if sum(map(len, texts)) > 34 else {}
    ax.set_xticks(range(len(values)), texts, **slant)


def _panels(summary: pd.DataFrame, x: str, others: list[str], title: str) -> Figure:
    groups = list(summary.groupby(others, sort=False)) if others else [((), summary)]
    columns = len(groups) if len(groups) <= 3 else 2 if len(groups) == 4 else 3 + (len(groups) > 9)
    rows = -(-len(groups) // columns)
    figure = new_figure(max(7.5, 3.7 * columns), 3 * rows + 1.3, title)
    strategies = strategies_listed(summary, "strategy")
    highest = summary.groupby("strategy")["mean"].max()
    codes = [code for code, letters in enumerate(strategies.names) if highest[letters] >= _SHOWN]
    for index, (values, group) in enumerate(groups):
        ax = figure.add_subplot(rows, columns, index + 1)
        (_lines if is_number(summary[x]) else _bars)(ax, group, x, strategies, codes)
        open_frame(ax, x, "" if index % columns else "frequency")
        ax.set_ylim(0, 1.02)
        pairs = zip(others, values, strict=True)
        ax.set_title("\n".join(f"{name} {value_text(value)}" for name, value in pairs), fontsize=9)
    strategy_legend(
        figure, strategies, codes, loc="outside lower center", ncols=max(4, 2 * columns - 1)
    )
    return figure


def sweep_figure(
    outcomes: pd.DataFrame,
    summary: Callable[[], pd.DataFrame],
    rows: Callable[[], pd.DataFrame],
    swept: list[str],
    title: str,
) -> Figure:
    """No axis: curves over time. Few settings: panels over one option. Many: two maps."""
    counts = {name: count for name in swept if (count := outcomes[name].nunique()) > 1}
    if not counts:
        figure = new_figure(7.5, 4.2, title)
        frequencies(rows(), figure.subplots())
        return figure
    x = max(counts, key=lambda name: (is_number(outcomes[name]), counts[name]))
    others = [name for name in counts if name != x]
    panels = len(outcomes[others].drop_duplicates()) if others else 1
    plane = len(others) == 1 and is_number(outcomes[others[0]]) and panels > 4
    if plane or panels > _MOST_PANELS:
        return outcome_maps(outcomes, x, others, title)
    return _panels(summary(), x, others, title)
