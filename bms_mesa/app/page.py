"""The app's page. Each tab has its own session, and the tab itself asks for every frame."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import solara
from solara.server import settings

from bms_mesa.app import exports, pictures
from bms_mesa.app.fields import Form, fields
from bms_mesa.app.offline import stay_offline
from bms_mesa.app.presets import PRESETS
from bms_mesa.app.session import Session, compile_engine
from bms_mesa.app.views import Charts, Handler, LatticeView
from bms_mesa.rules.strategies import STRATEGIES

stay_offline()
settings.theme.show_banner = False
compile_engine()

# label: (steps in a frame, least milliseconds between frames)
SPEEDS = {f"{rate} steps a second": (1, 1000 // rate) for rate in (2, 10)}
SPEEDS |= {f"{n} step{'s' * (n > 1)} a frame": (n, 0) for n in (1, 2, 5, 10, 50, 200, 1000)}
BRUSHES = {"none": None} | {strategy.label: strategy.code for strategy in STRATEGIES}
RADII = {f"{2 * radius + 1} wide": radius for radius in (0, 1, 2, 5, 10, 25)}
_STYLE = (Path(__file__).parent / "vue" / "page.css").read_text(encoding="utf-8")


@solara.component_vue("vue/ticker.vue", vuetify=False)
def _Ticker(playing: bool, ticks: int, pause: int, event_tick: Handler = None) -> None: ...


class Tab:
    """A session and its controls. Components draw again when a value that they read changes."""

    def __init__(self) -> None:
        self.session = Session()
        self.form = Form(self.session)
        self.frames, self.edits, self.ticks = (solara.Reactive(0) for _ in range(3))
        self.playing = solara.Reactive(False)
        self.speed, self.coloring = solara.Reactive("1 step a frame"), solara.Reactive("strategy")
        self.brush, self.width = solara.Reactive("none"), solara.Reactive("5 wide")

    def redraw(self) -> None:
        self.frames.value += 1

    def edited(self) -> None:
        self.edits.value += 1
        self.redraw()

    def tick(self, number: int) -> None:
        """A request that was under way when Pause was pressed is dropped."""
        if self.playing.value and number == self.ticks.value:
            self.session.advance(SPEEDS[self.speed.value][0])
            self.redraw()
            self.ticks.value += 1

    def step(self) -> None:
        self.playing.value = False
        self.session.advance(1)
        self.redraw()

    def reset(self) -> None:
        self.session.reset()
        self.edited()

    def use_preset(self, name: str | None) -> None:
        if name in PRESETS:
            self.session.use_preset(name)
            self.form.refused.clear()
            self.edited()

    def paint(self, path: list[list[int]]) -> None:
        if (code := BRUSHES[self.brush.value]) is not None:
            self.session.paint(path, code, RADII[self.width.value])
            self.redraw()


def _select(label: str, items: Any, value: Any, on_value: Callable[[Any], None]) -> None:
    look = {"dense": True, "hide_details": True, "class_": "bms-field"}
    solara.v.Select(label=label, items=list(items), v_model=value, on_v_model=on_value, **look)


@solara.component
def _Clock(tab: Tab) -> Any:
    pause = SPEEDS[tab.speed.value][1]
    return _Ticker(
        playing=tab.playing.value, ticks=tab.ticks.value, pause=pause, event_tick=tab.tick
    )


@solara.component
def _Status(tab: Tab) -> Any:
    tab.frames.get()
    return solara.Text(f"Step {tab.session.history.step:,}", classes=["bms-step"])


@solara.component
def _Toolbar(tab: Tab) -> None:
    playing = tab.playing.value
    with solara.Div(classes=["bms-toolbar"]):
        solara.HTML("h1", "bms-mesa")
        toggle = partial(tab.playing.set, not playing)
        solara.Button(
            "Pause" if playing else "Play", toggle, color="#0072B2", dark=True, classes=["bms-play"]
        )
        solara.Button("Step", tab.step, outlined=True)
        solara.Button("Reset", tab.reset, outlined=True)
        _Status(tab)
        with solara.Div(classes=["bms-choices"]):
            _select("Speed", SPEEDS, tab.speed.value, tab.speed.set)
            _select("Color by", pictures.COLORINGS, tab.coloring.value, tab.coloring.set)
            _select("Paint with", BRUSHES, tab.brush.value, tab.brush.set)
            _select("Brush", RADII, tab.width.value, tab.width.set)


@solara.component
def _Settings(tab: Tab) -> None:
    tab.edits.get()
    session = tab.session
    with solara.Div(classes=["bms-settings"]):
        unchanged = session.wanted == PRESETS[session.preset].config
        _select("Preset", PRESETS, session.preset if unchanged else None, tab.use_preset)
        if session.initial and not unchanged:
            solara.Text(f"Reset keeps the pattern of “{session.preset}”.", classes=["bms-note"])
        fields(tab.form, tab.edited)


@solara.component
def _Lattice(tab: Tab) -> Any:
    tab.frames.get()
    on_stroke = None if BRUSHES[tab.brush.value] is None else tab.paint
    return LatticeView(tab.session.model, tab.coloring.value, on_stroke)


@solara.component
def _Curves(tab: Tab) -> Any:
    tab.frames.get()
    return Charts(chart=pictures.chart(*tab.session.history.sample(pictures.CURVE_POINTS)))


@solara.component_vue("vue/recipe.vue", vuetify=False)
def _Code(command: str, python: str, warning: str) -> None: ...


@solara.component
def _Recipe(tab: Tab) -> Any:
    tab.frames.get()
    session = tab.session
    warning = session.departure and f"{session.departure}, so these no longer reproduce this run."
    return _Code(command=exports.command(session), python=exports.python(session), warning=warning)


@solara.component
def _Downloads(tab: Tab) -> None:
    tab.edits.get()
    session = tab.session
    files = {
        "frequencies.csv": partial(exports.frequencies_csv, session),
        "lattice.png": partial(exports.picture_png, session, tab.coloring.value),
        "lattice.npz": partial(exports.lattice_npz, session),
    } | ({exports.START: partial(exports.start_npz, session)} if session.initial else {})
    with solara.Div(classes=["bms-downloads"]):
        for name, content in files.items():
            with solara.FileDownload(content, name):
                solara.Button(name, icon_name="mdi-download", text=True, small=True)


@solara.component
def Page() -> None:
    tab = solara.use_memo(Tab, [])
    solara.Title("bms-mesa")
    solara.Style(_STYLE)
    with solara.Div(classes=["bms-page"]):
        _Toolbar(tab)
        with solara.Div(classes=["bms-picture"]):
            _Lattice(tab)
        with solara.Div(classes=["bms-charts"]):
            _Curves(tab)
        _Settings(tab)
        with solara.Div(classes=["bms-keep"]):
            _Downloads(tab)
            _Recipe(tab)
        _Clock(tab)


@solara.component
def Layout(children: list[Any]) -> Any:
    """In place of Solara's own, which has a title bar."""
    return solara.Div(children=children, style={"width": "100%"})
