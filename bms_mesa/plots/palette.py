"""The colors that plots and the app share. A strategy's own comes from its set."""

import numpy as np
from numpy.typing import NDArray

from bms_mesa.games.strategy_sets import SIXTEEN

COLORS = SIXTEEN.colors
ACTION_COLORS = ["#B2182B", "#D1E5F0"]  # D, C
# Viridis, from low to high.
PAYOFF_COLORS = [
    *("#440154", "#48186A", "#472D7B", "#424086", "#3B528B", "#33638D"),
    *("#2C728E", "#26828E", "#21918C", "#1FA088", "#28AE80", "#3FBC73"),
    *("#5EC962", "#84D44B", "#ADDC30", "#D8E219", "#FDE725"),
]
SERIES_COLORS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#666666"
FADED = "#C4C4C4"
INK = "#333333"


def rgb(colors: list[str]) -> NDArray[np.uint8]:
    return np.array([list(bytes.fromhex(color[1:])) for color in colors], dtype=np.uint8)


def text_color(color: str) -> str:
    """A strategy's color, darkened as far as text on white needs."""
    channels = rgb([color])[0]
    brightness = float(channels @ [0.299, 0.587, 0.114])
    return "#" + bytes((channels * min(1, 125 / brightness)).astype(np.uint8)).hex()


def shades(values: NDArray, *ends: float) -> tuple[NDArray[np.uint8], float, float]:
    """Indices into `PAYOFF_COLORS` between two `ends`, by default the values' own; and the ends."""
    finite = values[np.isfinite(values)]
    low, high = ends or ((finite.min(), finite.max()) if finite.size else (0, 0))
    scaled = np.nan_to_num((values - low) / (high - low or 1)).clip(0, 1)
    return ((len(PAYOFF_COLORS) - 1) * scaled).round().astype(np.uint8), low, high
