"""The values that a sweep gives an option: one, a list or a range."""

import re
from collections.abc import Iterable, Mapping
from functools import partial
from os import PathLike
from typing import Any

from bms_mesa.configuration.config import DEFAULTS, OPTIONS, Options, read_option, standard_names
from bms_mesa.errors import InputError, shown
from bms_mesa.games.families import PARAMETERS
from bms_mesa.games.payoffs import PAYOFFS, Game
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet
from bms_mesa.populations.files.request import GRAPHS
from bms_mesa.populations.network import Network
from bms_mesa.populations.weights import as_used
from bms_mesa.reading.labelled import Labelled, labelled
from bms_mesa.reading.lists import count_values, is_range, read_list
from bms_mesa.reading.paths import read_path
from bms_mesa.reading.values import (
    assigned_lists,
    assignments_text,
    choice,
    exact,
    exact_text,
    read_assignments,
)
from bms_mesa.storage.attachments import Attached
from bms_mesa.user_code.parameters import read_parameter

SWEEPABLE = (*OPTIONS, *PAYOFFS)
_EXACT = (*PAYOFFS, *PARAMETERS)


def is_real(name: str) -> bool:
    """Any other name is a parameter of a user's function."""
    return name in _EXACT or isinstance(DEFAULTS.get(name, 0.0), float)


def _is_one_value(name: str, value: object) -> bool:
    """Commas in a mix, in custom payoffs or in a file's name do not make a list."""
    if isinstance(value, Labelled | StrategySet) or not isinstance(value, str):
        tabular = name == "game" and hasattr(value, "columns")
        return tabular or hasattr(value, "is_multigraph") or isinstance(value, str | StrategySet)
    is_file = name in (*GRAPHS, "game") and value.strip() and read_path(value).is_file()
    return name in ("mix", "strategy_set") or "=" in value or bool(is_file)


def _standard(name: str, value: Any, strategies: StrategySet | None, stored: Attached) -> Any:
    """The checked value, as JSON that reads back exactly."""
    if name in PAYOFFS:
        return exact_text(exact(f"The payoff {name}", value))
    if name not in OPTIONS:
        return read_parameter(name, value)
    if name == "mix" and strategies is None:  # each setting reads it by its own strategies
        pairs = read_assignments("mix", value or "uniform", "C,D")
        weights = {str(key): str(1 if weight is None else weight) for key, weight in pairs}
        return value if isinstance(value, str) else assignments_text(weights)
    kept = stored.get(name, {}).get(str(value)) if isinstance(value, str | PathLike) else None
    if kept and not isinstance(value, Labelled) and not read_path(value).exists():
        return kept
    return read_option(name, value, strategies or SIXTEEN)


def with_weights(value: Any) -> Any:
    """A graph is then told apart from others, and stored, by its weights too."""
    if isinstance(value, Labelled) and isinstance(value.value, Network):
        return labelled(as_used(value.value, weighted=True))
    return value


def read_values(
    name: str,
    value: Any,
    strategies: StrategySet | None = SIXTEEN,
    stored: Attached | None = None,
    weighted: bool = False,
) -> list[Any]:
    """The distinct values, in the order given. A file that is gone is taken from `stored`."""
    items = read_list(name, value, is_real(name), partial(_is_one_value, name))
    read = [_standard(name, item, strategies, stored or {}) for item in items]
    if weighted:
        read = list(map(with_weights, read))
    values = list(dict.fromkeys(read))
    for one in filter(lambda value: isinstance(value, Labelled), read):
        if one.value != getattr(values[values.index(one)], "value", None):
            raise InputError(f"Two different values of {name} are called {one}. Rename one.")
    if not values:
        raise InputError(f"The list for {name} is empty. Give it at least one value.")
    return values


def parameter_values(name: str, value: object) -> list[Any]:
    """Likewise for a function's parameter, which may have an option's name."""
    values = list(
        dict.fromkeys(read_parameter(name, item) for item in read_list(name, value, True))
    )
    if not values:
        raise InputError(f"The list for {name} is empty. Give it at least one value.")
    return values


def count_of(name: str, value: object) -> int:
    return count_values(name, value, partial(_is_one_value, name))


def is_axis(name: str, value: object) -> bool:
    """A list, even of one value, or a range makes a column of the results."""
    if _is_one_value(name, value):
        return False
    if isinstance(value, str):
        return bool(re.search("[,;]", value)) or is_range(value)
    return isinstance(value, Iterable) and not isinstance(value, Mapping)


def _split_payoffs(payoffs: object) -> Options:
    """R, S, T and P from a mapping, or from text such as `R=1,S=0,T=1:2:0.25,P=0,0.5`."""
    if isinstance(payoffs, Game):
        return dict(payoffs.texts())
    if isinstance(payoffs, Mapping):
        pairs = list(payoffs.items())
    elif not (pairs := assigned_lists(str(payoffs))):
        raise InputError(
            f"Cannot read the payoffs {shown(payoffs)}. Write them like R=1,S=0,T=1:2:0.25,P=0."
        )
    named = {choice("payoff", name, PAYOFFS): value for name, value in pairs}
    if len(named) < len(pairs):
        raise InputError(f"The payoffs {shown(payoffs)} name one of R, S, T and P twice.")
    return named


def with_payoffs(options: Options) -> Options:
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


def overridden(options: Options, changes: Options) -> Options:
    """`changes` on top of `options`. A new game, or four new payoffs, replace the old game."""
    options, changes = with_payoffs(options), with_payoffs(changes)
    if changes.keys() >= {*PAYOFFS}:
        options.pop("game", None)
    if "game" in changes and options.keys() >= {*PAYOFFS}:
        options = {name: value for name, value in options.items() if name not in PAYOFFS}
    return options | changes


def column_value(name: str, value: Any) -> Any:
    """A standard value as tables hold it. None is for an option that the setting does not use."""
    if value is None:
        return None
    if name in _EXACT and isinstance(value, str):
        return float(exact(name, value))
    if isinstance(value, str):
        return str(value)
    return value if name in OPTIONS and not is_real(name) else float(value)


def column_kind(name: str) -> type:
    if is_real(name):
        return float
    return str if DEFAULTS.get(name) is None else type(DEFAULTS[name])
