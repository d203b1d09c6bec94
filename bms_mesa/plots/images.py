"""Runs as pixels, without Matplotlib's cost: for animations and the app."""

import io
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bms_mesa.plots.palette import rgb
from bms_mesa.populations.pictures.base import BACKDROP, Picture
from bms_mesa.runs.state import Grid, State

_SIDE, _COLUMN, _ROWS = 480, 250, 16  # pixels of the picture and of a column of the legend


def indexed_image(
    picture: Picture, indices: Grid, colors: list[str], side: int, enlarge: bool = True
) -> Image.Image:
    """About `side` pixels across. A square cell is a whole number of them."""
    image = Image.fromarray(picture.pixels(indices, len(colors), side))
    image.putpalette(rgb([*colors, *BACKDROP]).tobytes())
    factor = -(-side // image.width) if enlarge and not picture.smooth else 1
    return image.resize((factor * image.width, factor * image.height), Image.Resampling.NEAREST)


def png(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()


def _frame(
    state: State, codes: list[int], font: ImageFont.FreeTypeFont | ImageFont.ImageFont
) -> Image.Image:
    strategies = state.strategy_set.among(codes)
    ink, faded, white = range(len(strategies), len(strategies) + len(BACKDROP))
    cells = indexed_image(state.population.picture, state.strategies, strategies.colors, _SIDE)
    width = cells.width + _COLUMN * -(-len(codes) // _ROWS)
    frame = Image.new("P", (width, max(cells.height, _SIDE)), white)
    frame.putpalette(rgb([*strategies.colors, *BACKDROP]).tobytes())
    frame.paste(cells)
    pen = ImageDraw.Draw(frame)
    pen.text((cells.width + 12, 10), f"step {state.step:,}", ink, font)
    counts = np.bincount(state.strategies.ravel(), minlength=len(strategies))
    for place, (code, count) in enumerate(zip(codes, counts[codes], strict=True)):
        left, top = cells.width + 12 + _COLUMN * (place // _ROWS), 44 + 26 * (place % _ROWS)
        pen.rectangle((left, top, left + 16, top + 16), code if count else white, faded)
        pen.text((left + 24, top), strategies[code].label, ink if count else faded, font)
    return frame


def write_gif(states: Iterable[State], codes: list[int], file: BinaryIO) -> None:
    """The legend has the strategies with these codes."""
    font = ImageFont.load_default(15)
    frames = (_frame(state, codes, font) for state in states)
    next(frames).save(file, "GIF", save_all=True, append_images=frames, duration=80, loop=0)
