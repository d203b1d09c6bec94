"""The curves that the browser draws, as plain data."""

import numpy as np
from numpy.typing import NDArray

from bms_mesa.configuration.config import Config
from bms_mesa.plots.palette import FADED, text_color

CURVE_POINTS = 400


def chart(config: Config, steps: NDArray, rows: NDArray) -> dict[str, object]:
    """Curves as whole ten-thousandths, and the survivors at the last step, best first."""
    strategies, count = config.strategies, len(config.strategies)  # and the cooperation's column
    values, last = np.nan_to_num(rows[:, : count + 1].T * 10_000).round().astype(int), rows[-1]
    occurring = np.flatnonzero(rows[:, :count].any(axis=0))
    strategies = strategies.among(occurring)
    curves = [
        {
            "values": values[code].tolist(),
            "color": strategies.colors[code] if last[code] or values[code].max() >= 1000 else FADED,
            "ink": text_color(strategies.colors[code]),
            "label": strategies[code].vector if last[code] >= 0.03 else "",
        }
        for code in np.argsort(last[:count], kind="stable")
    ]
    survivors = [
        {
            "label": strategies[code].label,
            "color": strategies.colors[code],
            "share": float(last[code]),
        }
        for code in np.argsort(-last[:count], kind="stable")
        if last[code]
    ]
    cooperation = {"values": values[count].tolist(), "share": float(last[count])}
    return {
        "steps": steps.tolist(),
        "curves": curves,
        "cooperation": None if np.isnan(last[count]) else cooperation,
        "survivors": survivors,
        "own": [
            {"label": name, "text": f"{value:.5g}"}
            for name, value in zip(config.measures[count + 2 :], last[count + 2 :], strict=True)
        ],
    }
