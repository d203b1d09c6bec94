"""What the browser draws, as plain data."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.games.strategies import STRATEGIES
from bms_mesa.plots.images import indexed_image, png
from bms_mesa.plots.palette import ACTION_COLORS, COLORS, FADED, PAYOFF_COLORS, text_color
from bms_mesa.rules.census import COOPERATION
from bms_mesa.rules.config import Config
from bms_mesa.rules.geometry import neighbors_of
from bms_mesa.rules.scoring import payoff_table, round_payoffs
from bms_mesa.rules.state import Grid, State

COLORINGS = ("strategy", "action", "payoff")
CURVE_POINTS = 400
Legend = list[dict[str, Any]]


def colored(config: Config, state: State, coloring: str) -> tuple[Grid, list[str], Legend]:
    """Each cell's index into some colors, and what the colors mean."""
    if coloring == "strategy":
        indices, colors = state.strategies, COLORS
        names = {strategy.code: strategy.label for strategy in STRATEGIES}
    elif coloring == "action":
        indices, colors, names = state.actions, ACTION_COLORS, {1: "C, cooperates", 0: "D, defects"}
    else:
        totals, colors = payoff_table(config)[config.q, :, : config.q + 1], PAYOFF_COLORS
        low, high, top = totals.min(), totals.max(), len(PAYOFF_COLORS) - 1
        scaled = (round_payoffs(config, state.actions) - low) / (high - low or 1)
        indices = (top * scaled.clip(0, 1)).round().astype(np.uint8)
        names = {
            at: f"payoff {low + at / top * (high - low):.3g}" for at in range(0, top + 1, top // 4)
        }
    return indices, colors, [{"color": colors[at], "label": name} for at, name in names.items()]


def data_url(indices: Grid, colors: list[str]) -> str:
    return f"data:image/png;base64,{base64.b64encode(png(indexed_image(indices, colors))).decode()}"


def cell_text(config: Config, state: State, cell: tuple[int, int] | None) -> str:
    if cell is None or not 0 <= min(cell) <= max(cell) < config.size:
        return "Point at a cell to see its strategy, action and score."
    action, around = int(state.actions[cell]), neighbors_of(config, *cell)
    cooperators = sum(int(state.actions[neighbor]) for neighbor in around)
    payoff = payoff_table(config)[len(around), action, cooperators]
    score = payoff if state.scores is None else state.scores[cell]
    label = STRATEGIES[state.strategies[cell]].label
    return f"Row {cell[0]}, column {cell[1]}: {label}, plays {'DC'[action]}, score {score:.6g}"


def chart(steps: NDArray, rows: NDArray) -> dict[str, Any]:
    """Curves as whole ten-thousandths, and the survivors at the last step, best first."""
    values, last = (rows[:, : COOPERATION + 1].T * 10_000).round().astype(int), rows[-1]
    curves = [
        {
            "values": values[code].tolist(),
            "color": COLORS[code] if last[code] or values[code].max() >= 1000 else FADED,
            "ink": text_color(code),
            "label": STRATEGIES[code].vector if last[code] >= 0.03 else "",
        }
        for code in np.argsort(last[:16], kind="stable")
    ]
    survivors = [
        {"label": STRATEGIES[code].label, "color": COLORS[code], "share": float(last[code])}
        for code in np.argsort(-last[:16], kind="stable")
        if last[code]
    ]
    cooperation = {"values": values[COOPERATION].tolist(), "share": float(last[COOPERATION])}
    return {
        "steps": steps.tolist(),
        "curves": curves,
        "cooperation": cooperation,
        "survivors": survivors,
    }
