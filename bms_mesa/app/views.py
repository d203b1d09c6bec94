"""The app's lattice and curves, for a user's own `SolaraViz` and for Jupyter."""

from collections.abc import Callable
from typing import Any

import numpy as np
import solara

from bms_mesa.app.charts import CURVE_POINTS
from bms_mesa.app.frames import colorings
from bms_mesa.app.widgets import CurvesWidget, LatticeWidget
from bms_mesa.model.base import LatticeModel
from bms_mesa.reading.values import choice


@solara.component
def _Shown(kind: type, show: Callable[[Any], None], moment: object) -> Any:
    """One widget for as long as this is on the page. A new `moment` draws it again."""
    widget = solara.use_memo(kind, [kind])
    solara.use_effect(lambda: widget.close, [widget])
    show(widget)
    return solara.Div(children=[widget])


# Plain functions, not components: SolaraViz calls such a function again after each step.
def LatticeView(model: LatticeModel, color: str = "strategy") -> Any:
    """Show the population, in `SolaraViz` or in Jupyter.

    Args:
        model: A `BMSModel` or a `FastBMSModel`.
        color: "strategy", "action", "payoff", or the name of a state of your own.

    Returns:
        A Solara element.

    Example:
        >>> from bms_mesa.app import LatticeView
        >>> view = LatticeView(bms.FastBMSModel(size=20), color="payoff")
    """
    coloring = choice("color", color, colorings(model.config))
    return _Shown(LatticeWidget, lambda widget: widget.show(model, coloring), object())


def CurvesView(model: LatticeModel) -> Any:
    """Show the shares, the cooperation and the survivors, from the model's data collector.

    Args:
        model: A `BMSModel` or a `FastBMSModel`.

    Returns:
        A Solara element.

    Example:
        >>> from bms_mesa.app import CurvesView
        >>> view = CurvesView(bms.FastBMSModel(size=20))
    """
    collected = model.datacollector.model_vars
    stride = 1 << (len(collected["step"]) // CURVE_POINTS).bit_length()
    # A step in another thread may have reached only some of the columns.
    last = min(len(collected[name]) for name in ("step", *model.config.measures)) - 1
    steps, *measures = (
        np.array([*collected[name][:last:stride], collected[name][last]])
        for name in ("step", *model.config.measures)
    )
    return _Shown(
        CurvesWidget,
        lambda widget: widget.show(model.config, steps, np.transpose(measures)),
        object(),
    )
