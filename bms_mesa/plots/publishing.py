"""Saving a plot at the size at which a journal prints it."""

import copy
import io
import sys
import textwrap
import warnings
from os import PathLike
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from bms_mesa.errors import InputError, shown, warn
from bms_mesa.plots.axes import Look, end_labels, spread_end_labels
from bms_mesa.reading.paths import read_path
from bms_mesa.reading.values import as_fraction, truth
from bms_mesa.writing import write_whole

WIDTHS = {"column": 86, "page": 178}  # in millimeters, as most journals have them
_POINTS, _SMALL_POINTS, _PANEL_INCHES = 8, 7, 2.6
_FORMATS = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": None}
_SETTINGS: Any = {
    "savefig.bbox": "standard",
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "bms-mesa",
}


def _inches(width: object) -> float:
    millimeters = WIDTHS.get(str(width).strip().lower()) or as_fraction(width)
    if millimeters is None or not 40 <= millimeters <= 1000:
        raise InputError(f"width must be column, page, or 40 to 1000 mm, not {shown(width)}.")
    return float(millimeters) / 25.4


def _copy_of(plot: object) -> Figure:
    figure = plot.figure if isinstance(plot, Axes) else plot
    if not isinstance(figure, Figure):
        raise InputError(f"Give a figure or the axes of a plot, not {shown(plot)}.")
    twin = copy.deepcopy(figure)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(twin)  # or a notebook would show it
    return twin


def _arrange(figure: Figure, inches: float) -> float:
    """Put fewer panels in a row if they would be too narrow, and return the height they need."""
    panels = [ax for ax in figure.axes if ax.get_subplotspec() and ax.get_label() != "<colorbar>"]
    if not panels:
        return inches * figure.get_figheight() / figure.get_figwidth()
    rows, columns = panels[0].get_subplotspec().get_geometry()[:2]  # type: ignore[union-attr]
    are_pictures = all(ax.get_aspect() == 1 for ax in panels)
    most = max(1, int(inches / (_PANEL_INCHES / 2 if are_pictures else _PANEL_INCHES)))
    if columns > most:
        rows, columns = -(-len(panels) // most), most
        grid = figure.add_gridspec(rows, columns)
        for place, ax in enumerate(panels):
            ax.set_subplotspec(grid[place])
            ax.tick_params(labelleft=bool(len(ax.get_yticks())))
            ax.set_ylabel(
                ax.get_ylabel() or ("" if ax.get_aspect() == 1 else panels[0].get_ylabel())
            )
    return rows * (1.05 if are_pictures else 0.78) * inches / columns


def _put_legends_below(figure: Figure, inches: float) -> float:
    """Those of the whole figure, in as many columns as fit. Returns the height they need."""
    height = 0.0
    look: Look = {"loc": "outside lower center", "frameon": False, "fontsize": _SMALL_POINTS}
    for old in list(figure.legends):
        handles, labels = old.legend_handles, [text.get_text() for text in old.get_texts()]
        figure.legends.remove(old)
        for columns in range(min(len(labels), 8), 0, -1):
            legend = figure.legend(handles, labels, ncols=columns, columnspacing=1, **look)  # type: ignore[arg-type]
            box = legend.get_window_extent()
            if box.width / figure.dpi < inches - 0.1 or columns == 1:
                height += box.height / figure.dpi + 0.1
                break
            figure.legends.remove(legend)
    return height


def _shorten_labels(ax: Axes, inches: float) -> None:
    lines = (textwrap.fill(line, int(10 * inches)) for line in ax.get_title().splitlines())
    ax.title.set_text("\n".join(lines))
    for label in end_labels(ax):  # a long name beside its vector would take half of a column
        vector, bracket, name = label.get_text().partition("] ")
        if bracket and len(name) > 3 * inches:
            label.set_text(f"{vector}]")


def _hide_what_overlaps(ax: Axes) -> None:
    """Labels of peaks give way to earlier ones. The numbers of a matrix stay or go together."""
    at_the_ends = end_labels(ax)
    texts = [text for text in ax.texts if text not in at_the_ends]
    placed: list[Bbox] = []
    for text in texts:
        box = text.get_window_extent().expanded(0.9, 0.6)
        if not box.count_overlaps(placed):
            placed.append(box)
        elif isinstance(text, Annotation):
            text.set_visible(False)
        else:
            warn("The numbers in this plot do not fit, and are left out. Give a larger width.")
            for number in texts:
                number.set_visible(False)
            return


def _set_type(figure: Figure) -> None:
    for text in figure.findobj(Text):
        text.set_fontsize(min(float(text.get_fontsize()), _POINTS))
    for ax in figure.axes:
        ax.tick_params(labelsize=_SMALL_POINTS)
    for owner in (*figure.findobj(Legend), *(text for ax in figure.axes for text in ax.texts)):
        for text in owner.findobj(Text):
            text.set_fontsize(min(float(text.get_fontsize()), _SMALL_POINTS))


def _set_title(figure: Figure, inches: float, keep: bool) -> float:
    """Returns the height that it needs."""
    if not (text := figure.get_suptitle()):
        return 0.0
    lines = textwrap.wrap(text, int(16 * inches)) if keep else []
    figure.suptitle(
        "\n".join(lines), fontsize=_POINTS, parse_math=False, visible=keep, in_layout=keep
    )
    return 0.14 * len(lines)


def save(
    plot: Figure | Axes,
    path: str | PathLike[str],
    *,
    width: str | float = "column",
    title: bool = True,
) -> None:
    """Save any plot at a journal's width, with type of 7 to 8 points. The plot stays as it is.

    Args:
        plot: A figure, or the axes that a plotting function returns.
        path: A file whose name ends in .pdf, .svg or .png.
        width: "column" (86 mm), "page" (178 mm), or a number of millimeters.
        title: Whether to keep the line above the figure that describes the setting.

    Returns:
        Nothing.

    Example:
        >>> result = bms.simulate(bms.Config(size=20), steps=10, runs=2, seed=1)
        >>> bms.plots.save(result.figure(), "figure.pdf", title=False)
    """
    file, inches = read_path(path, "The figure"), _inches(width)
    if (kind := file.suffix.lower()[1:]) not in _FORMATS:
        raise InputError(f"A figure's name must end in .pdf, .svg or .png; got {file}.")
    figure, content = _copy_of(plot), io.BytesIO()
    height = _arrange(figure, inches) + _put_legends_below(figure, inches)
    figure.set_size_inches(inches, height + _set_title(figure, inches, truth("title", title)))
    figure.set_layout_engine("constrained")
    _set_type(figure)
    for ax in figure.axes:
        _shorten_labels(ax, inches)
    with rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing", UserWarning)
        figure.draw_without_rendering()
        for ax in figure.axes:
            spread_end_labels(ax)
            _hide_what_overlaps(ax)
        figure.savefig(
            content, format=kind, dpi=600 if kind == "png" else 400, metadata=_FORMATS[kind]
        )
    write_whole(file, content.getvalue())
