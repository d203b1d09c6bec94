"""The app's page. Each tab has its own session, and the tab itself asks for every frame."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import solara
from solara.server import settings

from bms_mesa.app import exports
from bms_mesa.app.fields import fields
from bms_mesa.app.offline import stay_offline
from bms_mesa.app.presets import PRESETS
from bms_mesa.app.session import compile_engine
from bms_mesa.app.tab import Tab

stay_offline()
settings.theme.show_banner = False
compile_engine()

_STYLE = (Path(__file__).parent / "vue" / "page.css").read_text(encoding="utf-8")


def _select(label: str, items: Any, value: Any, on_value: Callable[[Any], None]) -> None:
    look = {"dense": True, "hide_details": True, "class_": "bms-field"}
    solara.v.Select(label=label, items=list(items), v_model=value, on_v_model=on_value, **look)


@solara.component
def _Toolbar(tab: Tab) -> None:
    tab.edits.get()
    with solara.Div(classes=["bms-toolbar"]):
        solara.HTML("h1", "bms-mesa")
        action = "Pause" if tab.clock.playing else "Play"
        solara.Button(action, tab.toggle, color="#0072B2", dark=True, classes=["bms-play"])
        solara.Button("Step", tab.step, outlined=True)
        solara.Button("Reset", tab.reset, outlined=True)
        solara.Div(children=[tab.clock])
        with solara.Div(classes=["bms-choices"]):
            for name, items in tab.offers().items():
                _select(name, items, tab.choices[name], partial(tab.choose, name))


@solara.component
def _Settings(tab: Tab) -> None:
    tab.edits.get()
    session = tab.session
    with solara.Div(classes=["bms-settings"]):
        unchanged = session.wanted == PRESETS[session.preset].config
        _select("Preset", PRESETS, session.preset if unchanged else None, tab.use_preset)
        if session.initial and (not unchanged or session.origin != session.preset):
            solara.Text(f"Reset keeps the pattern of “{session.origin}”.", classes=["bms-note"])
        fields(tab.form, tab.edited, tab.uploads)


@solara.component
def _Downloads(tab: Tab) -> None:
    tab.edits.get()
    session, coloring = tab.session, tab.choices["Color by"]
    # The same functions as before, or Solara would drop a download that is under way.
    files = solara.use_memo(
        lambda: {
            "frequencies.csv": partial(exports.frequencies_csv, session),
            "lattice.png": partial(exports.picture_png, session, coloring),
            "lattice.npz": partial(exports.lattice_npz, session),
            exports.START: partial(exports.start_npz, session),
        },
        [coloring],
    )
    with solara.Div(classes=["bms-downloads"]):
        for name, content in files.items():
            if name != exports.START or session.initial:
                with solara.FileDownload(content, name):
                    solara.Button(name, icon_name="mdi-download", text=True, small=True)


@solara.component
def Page() -> None:
    tab = solara.use_memo(Tab, [])
    solara.Title("bms-mesa")
    solara.Style(_STYLE)
    with solara.Div(classes=["bms-page"]):
        _Toolbar(tab)
        solara.Div(children=[tab.lattice], classes=["bms-picture"])
        solara.Div(children=[tab.curves], classes=["bms-charts"])
        _Settings(tab)
        with solara.Div(classes=["bms-keep"]):
            _Downloads(tab)
            solara.Div(children=[tab.recipe])


@solara.component
def Layout(children: list[Any]) -> Any:
    """In place of Solara's own, which has a title bar."""
    return solara.Div(children=children, style={"width": "100%"})
