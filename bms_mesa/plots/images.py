"""Lattices as pixels, without Matplotlib's cost: for animations and the app."""

import io
from collections.abc import Iterable
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bms_mesa.games.strategies import STRATEGIES
from bms_mesa.plots.palette import COLORS, FADED, INK, rgb
from bms_mesa.rules.state import Grid, State

_WHITE, _INK, _FADED = 16, 17, 18  # in an animation's palette, after the strategies
_SIDE, _LEGEND = 480, 250  # pixels


def indexed_image(indices: Grid, colors: list[str], at_least: int = 1) -> Image.Image:
    """Each cell as a whole number of pixels."""
    image = Image.fromarray(indices)
    image.putpalette(rgb(colors).tobytes())
    side = len(indices) * -(-at_least // len(indices))
    return image.resize((side, side), Image.Resampling.NEAREST)


def png(image: Image.Image) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()


def _frame(state: State, font: ImageFont.FreeTypeFont | ImageFont.ImageFont) -> Image.Image:
    colors, stride = [*COLORS, "#FFFFFF", INK, FADED], -(-len(state.strategies) // 1000)
    cells = indexed_image(state.strategies[::stride, ::stride], colors, _SIDE)
    frame = Image.new("P", (cells.width + _LEGEND, cells.height), _WHITE)
    frame.putpalette(rgb(colors).tobytes())
    frame.paste(cells)
    pen, left = ImageDraw.Draw(frame), cells.width + 12
    pen.text((left, 10), f"step {state.step:,}", _INK, font)
    for code, count in enumerate(np.bincount(state.strategies.ravel(), minlength=16)):
        top = 44 + 26 * code
        pen.rectangle((left, top, left + 16, top + 16), code if count else _WHITE, _FADED)
        pen.text((left + 24, top), STRATEGIES[code].label, _INK if count else _FADED, font)
    return frame


def write_gif(states: Iterable[State], file: BinaryIO) -> None:
    font = ImageFont.load_default(15)
    frames = (_frame(state, font) for state in states)
    next(frames).save(file, "GIF", save_all=True, append_images=frames, duration=80, loop=0)
