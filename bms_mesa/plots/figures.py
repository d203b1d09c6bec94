"""Whole figures, made without pyplot, so that they need no display and hold no global state."""

import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from bms_mesa.plots.curves import frequencies
from bms_mesa.plots.lattices import lattice
from bms_mesa.runs.state import State

DPI = 170


def new_figure(width: float, height: float, title: str = "") -> Figure:
    """The title may be a user's text, and is never read as mathematics."""
    figure = Figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(textwrap.fill(title, int(12 * width)), fontsize=10, parse_math=False)
    return figure


def save_figure(figure: Figure, stem: Path, formats: Sequence[str] = ("png", "pdf")) -> None:
    """PDFs embed TrueType fonts, which journals ask for, and carry no date."""
    from matplotlib import rc_context

    with rc_context({"pdf.fonttype": 42}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing", UserWarning)
        for suffix in formats:
            metadata = {"CreationDate": None} if suffix == "pdf" else None
            figure.savefig(f"{stem}.{suffix}", dpi=DPI, metadata=metadata)
            figure.set_layout_engine("none")  # the next format reuses the layout, and draws once


def run_figure(table: pd.DataFrame, state: State, title: str) -> Figure:
    figure = new_figure(10.5, 4, title)
    curves, picture = figure.subplots(1, 2, width_ratios=(1.55, 1))
    frequencies(table, curves)
    lattice(state, picture, legend=False)
    picture.set_xlabel(
        f"{picture.get_xlabel() and 'shares in '}run 0 at step {table['step'].max():,}"
    )
    return figure
