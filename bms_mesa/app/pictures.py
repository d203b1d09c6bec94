"""What the browser draws, as plain data."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.plots.images import indexed_image, png
from bms_mesa.plots.palette import ACTION_COLORS, FADED, PAYOFF_COLORS, text_color
from bms_mesa.rules.scoring.totalistic import payoff_table
from bms_mesa.rules.state import Grid, State

COLORINGS = ("strategy", "action", "payoff")
CURVE_POINTS = 400
SIDE = 640  # pixels of a picture whose cells are not squares
Legend = list[dict[str, Any]]


def colored(scoring: Any, state: State, coloring: str) -> tuple[Grid, list[str], Legend]:
    """Each cell's index into some colors, and what the colors mean."""
    config, strategies = scoring.config, state.strategy_set
    if coloring == "strategy":
        indices, colors = state.strategies, strategies.colors
        names = {strategy.code: strategy.label for strategy in strategies}
    elif coloring == "action":
        indices, colors, names = state.actions, ACTION_COLORS, {1: "C, cooperates", 0: "D, defects"}
    else:
        totals, colors = payoff_table(config)[config.q, :, : config.q + 1], PAYOFF_COLORS
        low, high, top = totals.min(), totals.max(), len(PAYOFF_COLORS) - 1
        scaled = (scoring.payoffs(state) - low) / (high - low or 1)
        indices = (top * scaled.clip(0, 1)).round().astype(np.uint8)
        names = {
            at: f"payoff {low + at / top * (high - low):.3g}" for at in range(0, top + 1, top // 4)
        }
    return indices, colors, [{"color": colors[at], "label": name} for at, name in names.items()]


def data_url(state: State, indices: Grid, colors: list[str]) -> str:
    image = indexed_image(state.population.picture(), indices, colors, SIDE, enlarge=False)
    return f"data:image/png;base64,{base64.b64encode(png(image)).decode()}"


def cell_text(scoring: Any, state: State, cell: tuple[int, int] | None) -> str:
    if cell is None or not 0 <= min(cell) <= max(cell) < len(state.strategies):
        return "Point at a cell to see its strategy, action and score."
    score = (scoring.payoffs(state) if state.scores is None else state.scores)[cell]
    label, action = state.strategy_set[state.strategies[cell]].label, "DC"[state.actions[cell]]
    return f"Row {cell[0]}, column {cell[1]}: {label}, plays {action}, score {score:.6g}"


def chart(strategies: StrategySet, steps: NDArray, rows: NDArray) -> dict[str, Any]:
    """Curves as whole ten-thousandths, and the survivors at the last step, best first."""
    count = len(strategies)  # and the column of the cooperation
    values, last = (rows[:, : count + 1].T * 10_000).round().astype(int), rows[-1]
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
        "cooperation": cooperation,
        "survivors": survivors,
    }
