"""The values that a sweep gives an option: one, a list or a range."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.games.payoffs import PAYOFFS, Game
from bms_mesa.reading.lists import read_list
from bms_mesa.reading.values import choice, exact, exact_text
from bms_mesa.rules.config import DEFAULTS, OPTIONS, Config, standard_names

SWEEPABLE = (*OPTIONS, *PAYOFFS)


def single_values(name: str, value: Any) -> list[Any]:
    """The single values in `value`. Commas in a mix or in custom payoffs do not make a list."""
    real = name in PAYOFFS or isinstance(DEFAULTS.get(name), float)
    return read_list(name, value, real, is_whole=partial(_is_one_value, name))


def _is_one_value(name: str, text: str) -> bool:
    return name == "mix" or "=" in text


def _standard(name: str, value: Any) -> Any:
    """The checked value, as JSON that reads back exactly."""
    if name in PAYOFFS:
        return exact_text(exact(f"The payoff {name}", value))
    return Config(**{name: value}).options()[name]


def read_values(name: str, value: Any) -> list[Any]:
    """The distinct values, in the order given."""
    if name not in SWEEPABLE:
        raise unknown("option", name, SWEEPABLE)
    values = list(dict.fromkeys(_standard(name, item) for item in single_values(name, value)))
    if not values:
        raise InputError(f"The list for {name} is empty. Give it at least one value.")
    return values


def is_axis(name: str, value: Any) -> bool:
    """A list, even of one value, or a range makes a column of the results."""
    if isinstance(value, str):
        return bool(re.search("[,;:]", value)) and not _is_one_value(name, value)
    return isinstance(value, Iterable) and not isinstance(value, Mapping)


def _split_payoffs(payoffs: Any) -> dict[str, Any]:
    """R, S, T and P from a mapping, or from text such as `R=1,S=0,T=1:2:0.25,P=0,0.5`."""
    if isinstance(payoffs, Game):
        return dict(payoffs.texts())
    if isinstance(payoffs, Mapping):
        pairs = list(payoffs.items())
    else:
        head, *rest = re.split(r"(?:^|[,;])\s*(\w+)\s*=", str(payoffs))
        if head.strip() or not rest:
            raise InputError(
                f"Cannot read the payoffs {shown(payoffs)}. Write them like R=1,S=0,T=1:2:0.25,P=0."
            )
        pairs = list(zip(rest[::2], rest[1::2], strict=True))
    named = {choice("payoff", name, PAYOFFS): value for name, value in pairs}
    if len(named) < len(pairs):
        raise InputError(f"The payoffs {shown(payoffs)} name one of R, S, T and P twice.")
    return named


def with_payoffs(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with any `payoffs` among them as R, S, T and P."""
    options = standard_names(options)
    several = options.pop("payoffs", [])
    several = several if isinstance(several, list | tuple) else [several]
    payoffs = _split_payoffs(several[0]) if len(several) == 1 else {}
    if len(several) > 1 and "game" not in options:
        return options | {"game": list(several)}
    if twice := sorted(payoffs.keys() & options.keys()):
        raise InputError(f"{twice[0]} is given both by itself and in payoffs. Give it once.")
    if len(several) > 1 or (options | payoffs).keys() >= {"game", *PAYOFFS}:
        raise InputError("Give a game or all four payoffs, not both.")
    return options | payoffs


def overridden(options: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`changes` on top of `options`. A new game, or four new payoffs, replace the old game."""
    options, changes = with_payoffs(options), with_payoffs(changes)
    if changes.keys() >= {*PAYOFFS}:
        options.pop("game", None)
    if "game" in changes and options.keys() >= {*PAYOFFS}:
        options = {name: value for name, value in options.items() if name not in PAYOFFS}
    return options | changes


def column_value(name: str, value: Any) -> Any:
    """A standard value as tables hold it."""
    return float(exact(name, value)) if name in PAYOFFS else value
