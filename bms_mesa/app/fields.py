"""A field for each option that applies. A bad value gets a message there and changes nothing."""

from collections.abc import Callable, Sequence
from typing import Any

import solara

from bms_mesa.app.opening import own_functions
from bms_mesa.app.session import Session
from bms_mesa.app.settings import in_effect
from bms_mesa.configuration.config import OPTIONS, Config
from bms_mesa.configuration.options import choices
from bms_mesa.ensembles.job import ENGINES
from bms_mesa.errors import InputError, collecting_warnings
from bms_mesa.games.classification import classify
from bms_mesa.games.families import PARAMETERS
from bms_mesa.games.matrix import MatrixGame
from bms_mesa.games.payoffs import GAMES, PAYOFFS, Game
from bms_mesa.populations.files.reading import graph_in
from bms_mesa.populations.files.request import GraphFile
from bms_mesa.populations.names import NEIGHBORS, POPULATION_OPTIONS
from bms_mesa.reading.paths import unzipped
from bms_mesa.user_code.own_code import own_code

_IN_VIEW = ("noise", "network", *POPULATION_OPTIONS, "weighted", "seed", "update")
_FOLDED = ("engine", *(name for name in OPTIONS if name not in ("game", *PARAMETERS, *_IN_VIEW)))
_HINTS = {name: field.description for name, field in Config.model_fields.items()}
_HINTS |= {"engine": "Compiled kernels or Mesa agents. Both give the same run."}


class Form:
    """The session's fields, with the text and the message of those that were refused."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.refused: dict[str, tuple[object, str]] = {}

    def enter(self, name: str, value: object) -> None:
        self.refused.pop(name, None)
        try:
            if str(value) != str(self.session.value(name)):
                self.session.change(name, "" if value is None else value)
        except InputError as error:
            self.refused[name] = value, str(error)
        if name == "game":
            of_a_game = (*PAYOFFS, *PARAMETERS)
            self.refused = {n: entry for n, entry in self.refused.items() if n not in of_a_game}

    def retry(self) -> None:
        """A value that clashed with another field may fit once that field has changed."""
        for name, (value, _) in list(self.refused.items()):
            self.enter(name, value)

    def upload(
        self, kind: str, name: str, content: bytes, legend: str = "", how: Sequence[str] = ()
    ) -> tuple[str, bool]:
        """Use a file as graph, matrix or start. Returns what to say, and whether it failed.

        `how` has what a `GraphFile` has after its path, each empty if it is left to the reader.
        """
        try:
            with collecting_warnings() as notices:
                if kind == "graph":
                    file = GraphFile.read(name, *(said or None for said in how))
                    self.session.change("network", graph_in(unzipped(content, name), file))
                elif kind == "matrix":
                    self.session.change("game", MatrixGame(content, name))
                else:
                    self.session.start_from(content, name, legend or None)
        except InputError as error:
            return str(error), True
        return " ".join([f"Using {name}.", *notices]), False


def _field(form: Form, name: str, changed: Callable[[], None]) -> None:
    def enter(value: object) -> None:
        if str(value) != shown_value:  # leaving a field reports its text even if it is the same
            form.enter(name, value)
            changed()

    value, error = form.refused.get(name, (form.session.value(name), ""))
    shown_value = "" if value is None else str(value)
    label = name  # a user's parameter keeps its spelling
    names: list[str] = []
    if name not in own_code(form.session.fields).defaults:
        label = "Population" if name == "network" else name.replace("_", " ").capitalize()
        names += choices(name) if name in OPTIONS else ()
    names += ENGINES if name == "engine" else ()
    names += own_functions(name)
    with solara.Div(
        classes=["bms-field", f"bms-field-{name}"], attributes={"title": _HINTS.get(name, "")}
    ):
        if isinstance(form.session.value(name), bool):
            solara.Checkbox(label=label, value=value, on_value=enter)
        elif names:
            texts = {n: f"{n} ({NEIGHBORS[n]})" if n in NEIGHBORS else n for n in names}
            texts.setdefault(shown_value, shown_value if hasattr(value, "value") else "custom")
            items = [{"text": text, "value": item} for item, text in texts.items()]
            look = {"dense": True, "hide_details": "auto", "error_messages": error or None}
            solara.v.Select(label=label, items=items, v_model=shown_value, on_v_model=enter, **look)
        else:
            waiting = "Takes effect on Reset." if form.session.awaits_reset(name) else None
            look = {"dense": True, "hide_details": "auto", "error": error or False}
            solara.InputText(label, shown_value, enter, message=waiting, **look)


def _game(form: Form, changed: Callable[[], None]) -> None:
    if isinstance(game := form.session.wanted.played, Game):
        with solara.Div(classes=["bms-payoffs"]):
            for name in PAYOFFS:
                _field(form, name, changed)
        named = next((f"{name}: " for name, known in GAMES.items() if known == game), "")
        solara.Text(f"{named}{classify(game)}", classes=["bms-note", "bms-game"])
    elif isinstance(game, MatrixGame) and len(game.payoffs) <= 6:
        for name, row in game.facts().items():
            against = ", ".join(f"{payoff} against {other}" for other, payoff in row.items())
            solara.Text(f"{name} gets {against}", classes=["bms-note", "bms-game"])


def fields(form: Form, changed: Callable[[], None], uploads: Any) -> None:
    """Add the fields to the container that is open."""
    parameters = tuple(own_code(form.session.fields).defaults)
    used = {"seed", "engine", *parameters, *in_effect(form.session.fields)}

    def grid(names: tuple[str, ...]) -> None:
        with solara.Div(classes=["bms-fields"]):
            for name in filter(used.__contains__, names):
                with solara.Div(classes=["bms-slot"]).key(name):  # or text would pass to the next
                    _field(form, name, changed)

    if "game" in used:
        _field(form, "game", changed)
    grid(PARAMETERS)
    with solara.Div():
        _game(form, changed)
    grid((*(name for name in parameters if name not in OPTIONS), *_IN_VIEW))
    solara.Div(children=[uploads])
    with solara.Details("More options"):
        grid(_FOLDED)
