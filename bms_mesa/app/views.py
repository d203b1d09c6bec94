"""The lattice and the curves. They serve the app, a user's `SolaraViz` and Jupyter alike."""

from collections.abc import Callable
from typing import Any

import numpy as np
import solara

from bms_mesa.app import pictures
from bms_mesa.model.base import LatticeModel
from bms_mesa.rules.census import MEASURES
from bms_mesa.rules.values import choice

Handler = Callable[[Any], None] | None


@solara.component_vue("vue/lattice.vue", vuetify=False)
def _Canvas(
    picture: str,
    size: int,
    legend: list,
    caption: str,
    painting: bool,
    event_point: Handler = None,
    event_stroke: Handler = None,
) -> None: ...


@solara.component_vue("vue/curves.vue", vuetify=False)
def Charts(chart: dict) -> None: ...


class _Frame:
    """A lattice at one moment. Frames are never equal, so each new one is drawn."""

    def __init__(self, model: LatticeModel, coloring: str) -> None:
        self.config, self.state = model.config, model.state()
        indices, colors, self.legend = pictures.colored(self.config, self.state, coloring)
        self.picture = pictures.data_url(indices, colors)


@solara.component
def _Lattice(frame: _Frame, on_stroke: Handler) -> Any:
    cell, set_cell = solara.use_state(None)
    return _Canvas(
        picture=frame.picture,
        size=frame.config.size,
        legend=frame.legend,
        caption=pictures.cell_text(frame.config, frame.state, cell),
        painting=on_stroke is not None,
        event_point=lambda at: set_cell((int(at[0]), int(at[1]))),
        event_stroke=on_stroke,
    )


# Plain functions, not components: SolaraViz calls such a function again after each step.
def LatticeView(model: LatticeModel, color: str = "strategy", on_stroke: Handler = None) -> Any:
    """The lattice by "strategy", "action" or "payoff". `on_stroke` is given dragged-over cells."""
    return _Lattice(_Frame(model, choice("color", color, pictures.COLORINGS)), on_stroke)


def CurvesView(model: LatticeModel) -> Any:
    """The frequencies, the cooperation and the survivors, from the model's data collector."""
    collected = model.datacollector.model_vars
    stride = 1 << (len(collected["step"]) // pictures.CURVE_POINTS).bit_length()
    steps, *measures = (
        np.array([*collected[name][:-1:stride], collected[name][-1]])
        for name in ("step", *MEASURES)
    )
    return Charts(chart=pictures.chart(steps, np.transpose(measures)))
