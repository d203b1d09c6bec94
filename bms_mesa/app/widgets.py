"""The parts of a page that change with every frame.

They are plain widgets that are written to directly. Going through Solara's renderer, which
walks the whole page for each change, halves the frame rate.
"""

import json
from collections.abc import Callable
from typing import Any

from ipyvue import VueTemplate
from numpy.typing import NDArray
from traitlets import Bool, Int, List, Unicode

from bms_mesa.app import pictures
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.model.base import LatticeModel

Handler = Callable[[Any], None]


class LatticeWidget(VueTemplate):
    template_file = __file__, "vue/lattice.vue"
    picture = Unicode().tag(sync=True)
    size = Int().tag(sync=True)
    legend = List().tag(sync=True)  # type: ignore[var-annotated]
    caption = Unicode().tag(sync=True)
    painting = Bool().tag(sync=True)
    on_stroke: Handler | None = None  # is given the (row, column) of the cells dragged over
    _cell: tuple[int, int] | None = None

    def show(self, model: LatticeModel, coloring: str) -> None:
        self._shown = scoring, state = model._scoring, model.state()
        indices, colors, legend = pictures.colored(scoring, state, coloring)
        with self.hold_sync():
            self.size, self.legend = model.config.size, legend
            self.picture = pictures.data_url(state, indices, colors)
            self.caption = pictures.cell_text(scoring, state, self._cell)

    def vue_point(self, cell: list[int]) -> None:
        self._cell = int(cell[0]), int(cell[1])
        self.caption = pictures.cell_text(*self._shown, self._cell)

    def vue_stroke(self, path: list[list[int]]) -> None:
        if self.on_stroke:
            self.on_stroke(path)


class CurvesWidget(VueTemplate):
    template_file = __file__, "vue/curves.vue"
    encoded = Unicode().tag(sync=True)  # as text, since Vue would watch every number of a list

    def show(self, strategies: StrategySet, steps: NDArray, rows: NDArray) -> None:
        self.encoded = json.dumps(pictures.chart(strategies, steps, rows), separators=(",", ":"))


class ClockWidget(VueTemplate):
    """Shows the step and, while playing, asks for frames."""

    template_file = __file__, "vue/clock.vue"
    step = Int().tag(sync=True)
    playing = Bool().tag(sync=True)
    ticks = Int().tag(sync=True)  # requests that were answered
    pause = Int().tag(sync=True)  # the least milliseconds between requests
    on_tick: Callable[[], None]

    def vue_tick(self, number: int) -> None:
        """A request that was under way when Pause was pressed is dropped."""
        if self.playing and number == self.ticks:
            self.on_tick()


class RecipeWidget(VueTemplate):
    template_file = __file__, "vue/recipe.vue"
    command = Unicode().tag(sync=True)
    python = Unicode().tag(sync=True)
    warning = Unicode().tag(sync=True)
