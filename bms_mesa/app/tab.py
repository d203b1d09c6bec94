"""One browser tab: its session, its controls, and what each control does."""

import time
from collections.abc import Callable

import solara

from bms_mesa.app import exports
from bms_mesa.app.charts import CURVE_POINTS
from bms_mesa.app.fields import Form
from bms_mesa.app.frames import colorings
from bms_mesa.app.presets import PRESETS
from bms_mesa.app.session import Session
from bms_mesa.app.widgets import (
    ClockWidget,
    CurvesWidget,
    LatticeWidget,
    RecipeWidget,
    UploadsWidget,
)
from bms_mesa.compiling import notices
from bms_mesa.errors import InputError
from bms_mesa.parallel.progress import counted

# label: (steps in a frame, least milliseconds between frames)
SPEEDS = {f"{rate} steps a second": (1, 1000 // rate) for rate in (2, 10)}
SPEEDS |= {
    f"{counted(n, 'step').replace(',', '')} a frame": (n, 0) for n in (1, 2, 5, 10, 50, 200, 1000)
}
RADII = {f"{2 * radius + 1} wide": radius for radius in (0, 1, 2, 5, 10, 25)}
_SECONDS_BETWEEN_CHARTS = 0.09  # while playing; the lattice is drawn more often


class Tab:
    def __init__(self) -> None:
        self.session = Session()
        self.form = Form(self.session)
        self.edits = solara.Reactive(0)  # the controls are drawn again when this changes
        self.choices = {
            "Speed": "1 step a frame",
            "Color by": "strategy",
            "Paint with": "none",
            "Brush": "5 wide",
        }
        self.lattice, self.curves = LatticeWidget(), CurvesWidget()
        self.clock, self.recipe = ClockWidget(), RecipeWidget()
        self.lattice.on_stroke, self.clock.on_tick = self._paint, self._tick
        notices.watch(self.clock)
        self.uploads = UploadsWidget()
        self.uploads.on_upload = self._upload
        self._charted_at = 0.0
        self._draw()

    def _brushes(self) -> dict[str, int | None]:
        codes = self.session.occurring()
        strategies = self.session.model.config.strategies.among(codes)
        return {"none": None} | {strategies[code].label: code for code in codes}

    def offers(self) -> dict[str, list[str]]:
        """What each of `choices` may be now."""
        shades, brushes = colorings(self.session.model.config), list(self._brushes())
        return {"Speed": [*SPEEDS], "Color by": shades, "Paint with": brushes, "Brush": [*RADII]}

    def _upload(self, kind: str, name: str, content: bytes, legend: str, how: list[str]) -> None:
        outcome = self.form.upload(kind, name, content, legend, how)
        self.uploads.message, self.uploads.failed = outcome
        self.edited()

    def _draw(self, hurried: bool = False) -> None:
        session = self.session
        self.clock.step = session.history.step
        self.lattice.show(session.model, self.choices["Color by"], session.occurring())
        if hurried and time.monotonic() - self._charted_at < _SECONDS_BETWEEN_CHARTS:
            return
        self._charted_at = time.monotonic()
        self.curves.show(session.model.config, *session.history.sample(CURVE_POINTS))
        with self.recipe.hold_sync():
            self.recipe.command = exports.command(session)
            self.recipe.python = exports.python(session)
            consequence = ", so these no longer reproduce this run."
            self.recipe.warning = session.departure and session.departure + consequence

    def _attempt(self, action: Callable[..., None], *arguments: int) -> None:
        """A user's function may fail, and a new network may be refused."""
        try:
            action(*arguments)
        except InputError as error:
            self.uploads.message, self.uploads.failed = str(error), True
            self.clock.playing = False
            self.edited()

    def _tick(self) -> None:
        """The clock goes first, so that the next frame is computed while this one is drawn."""
        self._attempt(self.session.advance, SPEEDS[self.choices["Speed"]][0])
        with self.clock.hold_sync():
            self.clock.step, self.clock.ticks = self.session.history.step, self.clock.ticks + 1
        self._draw(hurried=True)

    def _paint(self, path: list[list[int]]) -> None:
        if (code := self._brushes()[self.choices["Paint with"]]) is not None:
            self.session.paint(
                self.lattice.frame.cells_along(path, RADII[self.choices["Brush"]]), code
            )
            self._draw(hurried=self.clock.playing)

    def edited(self) -> None:
        self.form.retry()
        for name, offered in self.offers().items():
            self.choices[name] = self.choices[name] if self.choices[name] in offered else offered[0]
        self.lattice.painting = self._brushes()[self.choices["Paint with"]] is not None
        self._draw()
        self.edits.value += 1

    def choose(self, name: str, value: str | None) -> None:
        self.choices[name] = value or self.choices[name]
        self.clock.pause = SPEEDS[self.choices["Speed"]][1]
        self.edited()

    def toggle(self) -> None:
        self.clock.playing = not self.clock.playing
        self.edited()

    def step(self) -> None:
        self._attempt(self.session.advance, 1)
        if self.clock.playing:
            self.toggle()
        self._draw()

    def reset(self) -> None:
        self._attempt(self.session.reset)
        self.edited()

    def use_preset(self, name: str | None) -> None:
        if name in PRESETS:
            self.uploads.message, self.uploads.failed = "", False
            try:
                self.session.use_preset(name)
                self.form.refused.clear()
            except InputError as error:
                self.uploads.message, self.uploads.failed = str(error), True
            self.edited()
