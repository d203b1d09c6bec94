"""The parts of a page that change with every frame.

They are plain widgets that are written to directly. Going through Solara's renderer, which
walks the whole page for each change, halves the frame rate.
"""

import base64
import json
from collections.abc import Callable, Iterable
from typing import Any

from ipyvue import VueTemplate
from numpy.typing import NDArray
from traitlets import Bool, Int, List, Unicode

from bms_mesa.app.charts import chart
from bms_mesa.app.frames import Frame
from bms_mesa.configuration.config import Config
from bms_mesa.model.base import LatticeModel
from bms_mesa.populations.files.formats import TITLES

Handler = Callable[[Any], None]


class LatticeWidget(VueTemplate):
    """The browser points at pixels, and the picture says whose they are."""

    template_file = __file__, "vue/lattice.vue"
    picture = Unicode().tag(sync=True)
    smooth = Bool().tag(sync=True)
    legend = List().tag(sync=True)  # type: ignore[var-annotated]
    caption = Unicode().tag(sync=True)
    painting = Bool().tag(sync=True)
    on_stroke: Handler | None = None  # is given the (row, column) of the pixels dragged over
    _pixel: tuple[int, int] | None = None

    def show(self, model: LatticeModel, coloring: str, codes: Iterable[int] = ()) -> None:
        self.frame = frame = Frame(model, coloring, codes)
        with self.hold_sync():
            self.smooth, self.legend, self.picture = frame.smooth, frame.legend, frame.data_url()
            self.caption = frame.text_at(self._pixel)

    def vue_point(self, pixel: list[int]) -> None:
        self._pixel = int(pixel[0]), int(pixel[1])
        self.caption = self.frame.text_at(self._pixel)

    def vue_stroke(self, path: list[list[int]]) -> None:
        if self.on_stroke:
            self.on_stroke(path)


class UploadsWidget(VueTemplate):
    template_file = __file__, "vue/uploads.vue"
    message = Unicode().tag(sync=True)
    failed = Bool().tag(sync=True)
    legend = Unicode().tag(sync=True)
    formats = List(list(TITLES)).tag(sync=True)  # type: ignore[var-annotated]
    on_upload: Callable[[str, str, bytes, str, list[str]], None]

    def vue_upload(self, sent: list[str]) -> None:
        kind, name, content, legend, *how = sent
        self.on_upload(kind, name, base64.b64decode(content), legend, how)


class CurvesWidget(VueTemplate):
    template_file = __file__, "vue/curves.vue"
    encoded = Unicode().tag(sync=True)  # as text, since Vue would watch every number of a list

    def show(self, config: Config, steps: NDArray, rows: NDArray) -> None:
        self.encoded = json.dumps(chart(config, steps, rows), separators=(",", ":"))


class ClockWidget(VueTemplate):
    """Shows the step and, while playing, asks for frames."""

    template_file = __file__, "vue/clock.vue"
    step = Int().tag(sync=True)
    playing = Bool().tag(sync=True)
    compiling = Bool().tag(sync=True)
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
