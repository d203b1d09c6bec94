"""What all plots share: their axes, legends and direct labels."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import scipy
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Annotation
from matplotlib.ticker import StrMethodFormatter
from numpy.typing import NDArray

from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.plots.palette import INK, text_color

Look = dict[str, Any]  # keywords for Matplotlib
LABEL_POINTS = 8
_END_LABEL = "end label"
DOTTED: Look = {"linestyle": ":", "linewidth": 0.9}


def plain(text: str) -> str:
    """A user's text, such that Matplotlib neither reads it as mathematics nor hides it."""
    return re.sub("^_", " _", text.replace("$", r"\$"))


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (7.5, 4.2)) -> Axes:
    """New axes belong to pyplot, so that notebooks and `plt.show()` display them."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def open_frame(ax: Axes, xlabel: str, ylabel: str) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.set(xlabel=xlabel, ylabel=ylabel)


def band(
    ax: Axes, x: NDArray, low: NDArray, high: NDArray, runs_agree: NDArray, color: str
) -> None:
    """A 95% band. Where all runs agree it says only what they may have missed, and is dotted."""
    ax.fill_between(x, low, high, where=~runs_agree, color=color, alpha=0.22, linewidth=0)
    for edge in (low, high):
        if (shown := runs_agree & (edge > 0) & (edge < 1)).any():
            marker = "_" if len(shown) < 100 else ""  # or a single point would not show
            ax.plot(x, np.where(shown, edge, np.nan), color=color, marker=marker, **DOTTED)


def agreement_entry(ax: Axes) -> list[Line2D]:
    """For a legend, if the axes have such a dotted line."""
    if not any(line.get_linestyle() == DOTTED["linestyle"] for line in ax.lines):
        return []
    return [Line2D([], [], color=INK, label="95% limit where all runs agree", **DOTTED)]


def step_axis(ax: Axes, last: float, log: bool | None) -> None:
    """Most strategies die in the first steps, which only a logarithmic axis shows of a long run."""
    if log is None:
        log = last > 100
    if log:
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
    else:
        ax.locator_params(axis="x", integer=True)
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    ax.set_xlim(0, max(last, 1))


def strategy_legend(
    owner: Axes | Figure,
    strategies: StrategySet,
    codes: Iterable[int],
    more: Iterable[Artist] = (),
    **placement: Any,
) -> None:
    """A legend of a figure, or one to the right of some axes."""
    placement = placement or {"loc": "upper left", "bbox_to_anchor": (1, 1)}
    strategies = strategies.among(codes := list(codes))
    handles: list[Artist] = [
        Patch(color=strategies.colors[code], label=plain(strategies[code].label)) for code in codes
    ]
    handles += more
    owner.legend(
        handles=handles,
        frameon=False,
        fontsize=LABEL_POINTS,
        handlelength=1.6 if more else 1,
        **placement,
    )


def label_ends(
    ax: Axes,
    strategies: StrategySet,
    codes: Sequence[int],
    ends: Sequence[float],
    names: bool = True,
) -> None:
    """Name curves at the right edge, as near their ends as the labels allow without touching."""
    low, high = ax.get_ylim()
    for code, end in zip(codes, ends, strict=True):
        strategy, color = strategies[code], strategies.colors[code]
        ax.annotate(
            plain(strategy.label if names else strategy.vector),
            (1, (end - low) / (high - low)),
            (1.03, 0),
            xycoords="axes fraction",
            va="center",
            fontsize=LABEL_POINTS,
            color=text_color(color),
            gid=_END_LABEL,
            arrowprops={"arrowstyle": "-", "color": color, "lw": 0.7, "relpos": (0, 0.5)}
            | {"shrinkA": 0, "shrinkB": 0},
        )
    spread_end_labels(ax)


def end_labels(ax: Axes) -> list[Annotation]:
    return [t for t in ax.texts if isinstance(t, Annotation) and t.get_gid() == _END_LABEL]


def spread_end_labels(ax: Axes) -> None:
    """For the axes' present height."""
    if not (labels := end_labels(ax)):
        return
    labels.sort(key=lambda label: label.xy[1])
    points = 72 * ax.get_position().height * ax.figure.get_figheight()  # type: ignore[union-attr]
    gap = min(1.3 * float(labels[0].get_fontsize()) / points, 1 / len(labels))
    stack = gap * np.arange(len(labels))
    lowest = np.array([label.xy[1] for label in labels]) - stack
    if (np.diff(lowest) < 0).any():  # some would touch
        lowest = scipy.optimize.isotonic_regression(lowest).x
    for label, place in zip(labels, lowest.clip(gap / 3, 1 - stack[-1]) + stack, strict=True):
        label.set_y(place)
