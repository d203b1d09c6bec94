"""The values that a sweep gives an option: one, a list or a range."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.games.payoffs import PAYOFFS, Game
from bms_mesa.reading.values import choice, exact, exact_text
from bms_mesa.rules.config import OPTIONS, Config

SWEEPABLE = (*OPTIONS, *PAYOFFS)
MOST_SETTINGS = 100_000


def too_many(count: int, what: str) -> InputError:
    amount = f"{count:,}" if count < 10**15 else "over 10¹⁵"
    return InputError(
        f"{what} makes {amount} settings, and a sweep may have {MOST_SETTINGS:,}. "
        "Use fewer values, or split it into several sweeps."
    )


def _range(name: str, text: str) -> list[str]:
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(
            f"Cannot read the range {shown(text)} for {name}. Write start:end:stride, "
            "like 0:0.25:0.05."
        )
    start, end, stride = (exact(f"Each part of the range for {name}", part) for part in parts)
    if stride == 0:
        raise InputError(f"The range {text} for {name} has a stride of 0. Try 0:0.25:0.05.")
    count = (end - start) // stride + 1
    if count < 1:
        raise InputError(
            f"The range {text} for {name} is empty: its stride leads away from its end."
        )
    if count > MOST_SETTINGS:
        raise too_many(count, f"The range {text} for {name}")
    return [exact_text(start + index * stride) for index in range(count)]


def single_values(name: str, value: Any) -> list[Any]:
    """The single values in `value`. Commas in a mix or in custom payoffs do not make a list."""
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        if isinstance(value, range) and len(value) > MOST_SETTINGS:
            raise too_many(len(value), f"The range for {name}")
        return [single for item in value for single in single_values(name, item)]
    if not isinstance(value, str) or name == "mix" or "=" in value:
        return [value]
    texts = [text.strip() for text in re.split("[,;]", value) if text.strip()]
    return [item for text in texts for item in (_range(name, text) if ":" in text else [text])]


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
        return single_values(name, value) != [value.strip()] and name != "mix" and "=" not in value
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
    options = dict(options)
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


def config_of(values: Mapping[str, Any]) -> Config:
    """The setting with these options, where R, S, T and P replace those of the game."""
    options = {name: value for name, value in values.items() if name not in PAYOFFS}
    payoffs = {name: value for name, value in values.items() if name in PAYOFFS}
    if payoffs:
        options["game"] = Game(**(Config(game=options["game"]).payoffs.texts() | payoffs))
    return Config(**options)


def column_value(name: str, value: Any) -> Any:
    """A standard value as tables hold it."""
    return float(exact(name, value)) if name in PAYOFFS else value
