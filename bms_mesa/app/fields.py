"""A field for each option of `Config`. A bad value gets a message there and changes nothing."""

from collections.abc import Callable
from typing import Any

import solara

from bms_mesa.app.session import Session
from bms_mesa.ensembles.job import ENGINES
from bms_mesa.errors import InputError
from bms_mesa.games.classification import classify
from bms_mesa.games.payoffs import GAMES, PAYOFFS
from bms_mesa.rules.config import DEFAULTS, OPTIONS, Config, choices

_IN_VIEW = ("noise", "size", "seed", "neighborhood", "update")
_FOLDED = ("engine", *(name for name in OPTIONS if name not in ("game", *_IN_VIEW)))
_HINTS = {name: field.description for name, field in Config.model_fields.items()}
_HINTS |= {"engine": "Compiled kernels or Mesa agents. Both give the same run."}


class Form:
    """The session's fields, with the text and the message of those that were refused."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self.refused: dict[str, tuple[Any, str]] = {}

    def enter(self, name: str, value: Any) -> None:
        self.refused.pop(name, None)
        try:
            if str(value) != str(self.session.value(name)):
                self.session.change(name, "" if value is None else value)
        except InputError as error:
            self.refused[name] = value, str(error)
        if name == "game":
            self.refused = {n: entry for n, entry in self.refused.items() if n not in PAYOFFS}

    def retry(self) -> None:
        """A value that clashed with another field may fit once that field has changed."""
        for name, (value, _) in list(self.refused.items()):
            self.enter(name, value)


def _field(form: Form, name: str, changed: Callable[[], None]) -> None:
    def enter(value: Any) -> None:
        if str(value) != shown_value:  # leaving a field reports its text even if it is the same
            form.enter(name, value)
            changed()

    value, error = form.refused.get(name, (form.session.value(name), ""))
    shown_value = str(value)
    label = name.replace("_", " ").capitalize()
    names = list(ENGINES if name == "engine" else choices(name) if name in OPTIONS else ())
    with solara.Div(
        classes=["bms-field", f"bms-field-{name}"], attributes={"title": _HINTS.get(name, "")}
    ):
        if isinstance(DEFAULTS.get(name), bool):
            solara.Checkbox(label=label, value=value, on_value=enter)
        elif names:
            items = [{"text": item, "value": item} for item in names]
            items += [{"text": "custom", "value": value}] if value not in names else []
            look = {"dense": True, "hide_details": "auto", "error_messages": error or None}
            solara.v.Select(label=label, items=items, v_model=value, on_v_model=enter, **look)
        else:
            waiting = "Takes effect on Reset." if form.session.awaits_reset(name) else None
            look = {"dense": True, "hide_details": "auto", "error": error or False}
            solara.InputText(
                label, "" if value is None else str(value), enter, message=waiting, **look
            )


def fields(form: Form, changed: Callable[[], None]) -> None:
    """Add all fields to the container that is open."""
    payoffs = form.session.wanted.payoffs
    named = next((f"{name}: " for name, game in GAMES.items() if game == payoffs), "")
    _field(form, "game", changed)
    with solara.Div(classes=["bms-payoffs"]):
        for name in PAYOFFS:
            _field(form, name, changed)
    solara.Text(f"{named}{classify(payoffs)}", classes=["bms-note", "bms-game"])
    with solara.Div(classes=["bms-fields"]):
        for name in _IN_VIEW:
            _field(form, name, changed)
    with solara.Details("More options"), solara.Div(classes=["bms-fields"]):
        for name in _FOLDED:
            _field(form, name, changed)
