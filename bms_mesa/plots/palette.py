"""One color for each strategy, in every plot and in the app."""

import numpy as np
from numpy.typing import NDArray

from bms_mesa.games.strategies import LETTERS

# The strategies that usually survive have Okabe and Ito's colors, which stay apart under the
# common kinds of color blindness. No 16 colors do, so curves are also labelled directly.
_BY_LETTERS = {
    "DDDD": "#882255",
    "DDDC": "#DDCC77",
    "DDCD": "#D55E00",
    "DDCC": "#E69F00",
    "DCDD": "#6B4423",
    "DCDC": "#999933",
    "DCCD": "#009E73",
    "DCCC": "#9B59D0",
    "CDDD": "#222222",
    "CDDC": "#CC79A7",
    "CDCD": "#56B4E9",
    "CDCC": "#0072B2",
    "CCDD": "#F0E442",
    "CCDC": "#14532D",
    "CCCD": "#332288",
    "CCCC": "#8FD9C8",
}
COLORS = [_BY_LETTERS[letters] for letters in LETTERS]
ACTION_COLORS = ["#B2182B", "#D1E5F0"]  # D, C
# Viridis, from low to high.
PAYOFF_COLORS = [
    *("#440154", "#48186A", "#472D7B", "#424086", "#3B528B", "#33638D"),
    *("#2C728E", "#26828E", "#21918C", "#1FA088", "#28AE80", "#3FBC73"),
    *("#5EC962", "#84D44B", "#ADDC30", "#D8E219", "#FDE725"),
]
FADED = "#C4C4C4"
INK = "#333333"


def rgb(colors: list[str]) -> NDArray[np.uint8]:
    return np.array([list(bytes.fromhex(color[1:])) for color in colors], dtype=np.uint8)


def text_color(code: int) -> str:
    """The strategy's color, darkened as far as text on white needs."""
    channels = rgb([COLORS[code]])[0]
    brightness = float(channels @ [0.299, 0.587, 0.114])
    return "#" + bytes((channels * min(1, 125 / brightness)).astype(np.uint8)).hex()
