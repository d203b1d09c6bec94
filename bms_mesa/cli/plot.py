"""`bms plot`: the figure of a stored result, fit for a paper."""

from typing import Annotated

import typer

import bms_mesa as bms
from bms_mesa.cli import flags
from bms_mesa.cli.flags import flag
from bms_mesa.cli.help import OUTPUT
from bms_mesa.errors import InputError


def plot(
    folder: Annotated[str, typer.Argument(metavar="DIR", help="What run or batch has saved.")],
    out: Annotated[str, flag("out", "FILE", "Its name ends in .pdf, .svg or .png.")],
    y: Annotated[
        str | None, flag("y", "COLUMN", "The column to draw, like payoff.", OUTPUT)
    ] = None,
    transient: flags.Transient = None,
    width: Annotated[str, flag("width", "column|page|MM", "Of the figure.", OUTPUT)] = "column",
    title: Annotated[bool, typer.Option("--title/--no-title", help="The line above it.")] = True,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file.")] = False,
) -> None:
    """Draw a stored result or sweep as a PDF or SVG file at a journal's width."""
    from bms_mesa.plots.settings import plain_settings
    from bms_mesa.reading.paths import read_path
    from bms_mesa.writing import check_new_file

    check_new_file(read_path(out, "The figure"), overwrite)
    stored = bms.load(folder)
    with plain_settings():
        from bms_mesa.plots.figures import new_figure

        if isinstance(stored, bms.Sweep):
            figure = stored.plot(transient, y=y)  # type: ignore[arg-type]
        elif transient is not None:
            raise InputError("--transient is for a sweep. A result is drawn over all its steps.")
        else:
            figure = new_figure(6.4, 4.4, stored.describe())
            stored.plot(figure.subplots(), y=y)
        bms.plots.save(figure, out, width=width, title=title)
    print(f"Saved {out}")
