"""What a function's mistakes are called, on both engines."""

import traceback
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from bms_mesa.compiling.fingerprint import is_installed
from bms_mesa.errors import InputError, shown
from bms_mesa.imitation.cell import Cell

_MEMBERS = [name for name in (*Cell.__annotations__, *vars(Cell)) if not name.startswith("_")]


def no_attribute(name: str, state: Iterable[str]) -> str:
    known = list(dict.fromkeys([*state, *_MEMBERS]))
    hint = "".join(f" Did you mean {near}?" for near in get_close_matches(name, known, 1))
    return (
        f"A cell has no attribute {name}.{hint} It has {', '.join(known)}. Declare state like "
        f'@bms.rule(state={{"{name}": 0.0}}).'
    )


def not_writable(name: str) -> str:
    return f"A rule cannot set {name}. It writes its declared state, and returns a strategy."


def not_own(name: str) -> str:
    return f"A rule may write only its own cell's state, not a neighbor's {name}."


def no_number(name: str, value: object) -> str:
    return f"The state {name} is a number, and cannot be {shown(value)}."


def no_strategy(value: object, strategies: Sequence[str]) -> str:
    return (
        f"{shown(value)} is no strategy. A code is a whole number from 0 ({strategies[0]}) to "
        f"{len(strategies) - 1} ({strategies[-1]}), such as cell.strategy."
    )


def no_neighbor(value: object, degree: int) -> str:
    return f"neighbor({shown(value)}) is out of range: this cell has {degree}, counted from 0."


def described(error: Exception) -> str:
    """Python's own errors go by their class."""
    if isinstance(error, InputError | AttributeError):
        return str(error)
    return f"{type(error).__name__}: {error}"


def is_users(module: str | None) -> bool:
    return (module or "").split(".")[0] != "bms_mesa" and not is_installed(module)


def with_line(error: Exception, step: int) -> InputError:
    """For an error caught right around the call of a function: at the user's innermost line."""
    _, (frame, line), *deeper = traceback.walk_tb(error.__traceback__)
    for inner, inner_line in deeper:
        if is_users(inner.f_globals.get("__name__")):
            frame, line = inner, inner_line
    where = f"{frame.f_code.co_filename}, line {line}, at step {step:,}"
    return InputError(f"{where}: {described(error)}")
