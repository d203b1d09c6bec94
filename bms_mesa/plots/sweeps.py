"""The plot that suits a sweep's axes."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from bms_mesa.games.columns import strategies_listed
from bms_mesa.plots.axes import Look, agreement_entry, band, open_frame, strategy_legend
from bms_mesa.plots.comparisons import compare
from bms_mesa.plots.curves import column_curve, frequencies
from bms_mesa.plots.figures import new_figure
from bms_mesa.plots.maps import (
    UNSETTLED,
    UNUSED,
    filled,
    is_even,
    is_number,
    outcome_maps,
    unsettled_entry,
    value_text,
)
from bms_mesa.plots.palette import INK

_MOST_PANELS, _MOST_CURVES = 16, 8
_COOPERATION: Look = {"linestyle": (0, (3, 2)), "linewidth": 1.2, "zorder": 4}
Shown = dict[str, str]  # the color of each strategy that is drawn
_SHOWN = 0.02  # a strategy is drawn if it reaches this frequency at some setting


def _curve(ax: Axes, where: NDArray, values: NDArray, color: str, **look: Any) -> None:
    mean, low, high = values
    marker = "o" if len(where) <= 40 and "linestyle" not in look else ""
    ax.plot(where, mean, color=color, marker=marker, markersize=3.5, **look)
    band(ax, where, low, high, np.isin(mean, (0, 1)), color)


def _lines(ax: Axes, summary: pd.DataFrame, outcomes: pd.DataFrame, x: str, shown: Shown) -> None:
    """Few, unevenly spaced numbers, such as 0, 0.01 and 0.1, stand at equal distances."""
    outcomes, values = outcomes.sort_values(x), np.unique(summary[x])
    at = values if is_even(values) or len(values) > 12 else np.arange(len(values))
    for name, color in shown.items():
        rows = summary[summary["strategy"] == name].sort_values(x)
        where = at[np.searchsorted(values, rows[x])]
        _curve(ax, where, rows[["mean", "ci_low", "ci_high"]].to_numpy().T, color)
    where = at[np.searchsorted(values, outcomes[x])]
    cooperation = outcomes[["cooperation", "cooperation_low", "cooperation_high"]].to_numpy().T
    _curve(ax, where, cooperation, INK, **_COOPERATION)
    _mark_unsettled(ax, where, outcomes)
    if at is not values:
        ax.set_xticks(at, map(value_text, values.tolist()))


def _mark_unsettled(ax: Axes, where: NDArray, outcomes: pd.DataFrame) -> None:
    if "settled" in outcomes and not outcomes["settled"].all():
        unsettled = where[~outcomes["settled"].to_numpy()]
        ax.plot(unsettled, np.full(len(unsettled), 1.045), clip_on=False, **UNSETTLED)


def _bars(ax: Axes, summary: pd.DataFrame, outcomes: pd.DataFrame, x: str, shown: Shown) -> None:
    values, width = pd.Index(summary[x].unique()), 0.8 / len(shown)
    for index, (name, color) in enumerate(shown.items()):
        rows = summary[summary["strategy"] == name]
        where = values.get_indexer(rows[x]) - 0.4 + (index + 0.5) * width
        errors = np.nan_to_num([rows["mean"] - rows["ci_low"], rows["ci_high"] - rows["mean"]])
        ax.bar(where, rows["mean"], width, yerr=errors.clip(0), color=color, error_kw={"lw": 0.8})
    where = values.get_indexer(outcomes[x])
    ax.hlines(outcomes["cooperation"], where - 0.4, where + 0.4, color=INK, **_COOPERATION)
    _mark_unsettled(ax, where, outcomes)
    texts = [value_text(value) for value in values]
    slant: Look = {"rotation": 20, "ha": "right"} if sum(map(len, texts)) > 34 else {}
    ax.set_xticks(range(len(values)), texts, **slant)


def _panels(
    summary: pd.DataFrame, outcomes: pd.DataFrame, x: str, others: list[str], title: str
) -> Figure:
    groups = [
        list(t.groupby(others, sort=False)) if others else [((), t)] for t in (summary, outcomes)
    ]
    count = len(groups[0])
    columns = count if count <= 3 else math.ceil(count**0.5)
    rows = -(-count // columns)
    figure = new_figure(max(7.5, 3.7 * columns), 3 * rows + 1.5, title)
    strategies, highest = (
        strategies_listed(summary, "strategy"),
        summary.groupby("strategy")["mean"].max(),
    )
    codes = [code for code, name in enumerate(strategies.names) if highest.get(name, 0) >= _SHOWN]
    shown = {strategies.names[code]: strategies.colors[code] for code in codes}
    for index, ((values, shares), (_, outcome)) in enumerate(zip(*groups, strict=True)):
        ax = figure.add_subplot(rows, columns, index + 1)
        (_lines if is_number(summary[x]) else _bars)(ax, shares, outcome, x, shown)
        open_frame(ax, x, "" if index % columns else "frequency")
        ax.set_ylim(0, 1.02)
        pairs = [pair for pair in zip(others, values, strict=True) if pair[1] != UNUSED]
        ax.set_title(
            "\n".join(f"{n} {value_text(value)}" for n, value in pairs), fontsize=9, pad=12
        )
    more = unsettled_entry(outcomes)
    if outcomes["cooperation"].notna().any():
        more.insert(0, Line2D([], [], color=INK, label="cooperation", **_COOPERATION))
    more += [entry for ax in figure.axes for entry in agreement_entry(ax)][:1]
    placement = {"loc": "outside lower center", "ncols": max(4, 2 * columns - 1)}
    strategy_legend(figure, strategies, codes, more, **placement)
    return figure


def _axes_of(table: pd.DataFrame, swept: list[str]) -> tuple[str, list[str]]:
    """The option for the x axis, which is "" if none varies, and the others that vary."""
    counts = {name: count for name in swept if (count := table[name].nunique(dropna=False)) > 1}
    x = max(counts, key=lambda name: (is_number(table[name]), counts[name]), default="")
    return x, [name for name in counts if name != x]


def column_figure(
    table: pd.DataFrame, rows: Callable[[], pd.DataFrame], swept: list[str], y: str, title: str
) -> Figure:
    """`table` has the column's statistics for each setting. With no axis, it is shown over time."""
    (x, others), figure = _axes_of(table, swept), new_figure(6.4, 4.4, title)
    if x:
        compare(figure.subplots(), filled(table, x, others), x, others, y)
    else:
        column_curve(rows().loc[:, "run":], y, figure.subplots(), None)
    return figure


def suits_curves(outcomes: pd.DataFrame, swept: list[str]) -> bool:
    """Whether the settings make few enough curves for one panel."""
    x, others = _axes_of(outcomes, swept)
    return bool(x) and (not others or len(outcomes[others].drop_duplicates()) <= _MOST_CURVES)


def sweep_figure(
    outcomes: pd.DataFrame,
    summary: Callable[[], pd.DataFrame],
    rows: Callable[[], pd.DataFrame],
    swept: list[str],
    title: str,
) -> Figure:
    """No axis: curves over time. Few settings: panels over one option. Many: two maps."""
    x, others = _axes_of(outcomes, swept)
    if not x:
        figure = new_figure(7.5, 4.2, title)
        frequencies(rows(), figure.subplots())
        return figure
    outcomes = filled(outcomes, x, others)
    panels = len(outcomes[others].drop_duplicates()) if others else 1
    plane = len(others) == 1 and is_number(outcomes[others[0]]) and panels > 4
    if plane or panels > _MOST_PANELS:
        return outcome_maps(outcomes, x, others, title)
    return _panels(filled(summary(), x, others), outcomes, x, others, title)
