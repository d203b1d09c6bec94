"""What a function's mistakes are called, on both engines."""

import traceback
from collections.abc import Sequence

from bms_mesa.compiling.fingerprint import is_installed
from bms_mesa.errors import InputError, shown

OFF_THE_LATTICE = "Only a cell of a lattice has a row and a column. On a network, use cell.index."
READ_ONLY = (
    "This array cannot be written here. Workers would not share a global array, and results would "
    "not store it: declare it as state or shared. A table is written by its own cell's rule, or in "
    "a schedule."
)
NO_LINK = "This cell has no link to draw. Look at cell.degree first, or on arrows at the weights."
LINK_IS_GONE = "This link has been removed."
LINKS_CHANGED = (
    "The links that this loop goes over have changed. Loop over a copy, like "
    "list(cell.neighbors), or leave the loop after the change."
)


def no_number(name: str, value: object) -> str:
    return f"{name} is a number, and cannot be {shown(value)}."


def no_payoff(value: object) -> str:
    return f"The returned {shown(value)} is no payoff. A game returns a finite number."


def needless_result(value: object) -> str:
    return (
        f"The returned {shown(value)} would be ignored. This function writes, and returns nothing."
    )


def no_action(value: object) -> str:
    return f"{shown(value)} is no action. It is 1 for C and 0 for D."


def no_cell(value: object, cells: int) -> str:
    return f"cell({shown(value)}) is out of range: there are {cells:,} cells, counted from 0."


def not_a_cell(member: str) -> str:
    return f"{member} takes a cell."


def no_strategy(value: object, strategies: Sequence[str]) -> str:
    return (
        f"{shown(value)} is no strategy. A code is a whole number from 0 ({strategies[0]}) to "
        f"{len(strategies) - 1} ({strategies[-1]}), such as cell.strategy."
    )


def no_neighbor(value: object, degree: int) -> str:
    return f"neighbor({shown(value)}) is out of range: this cell has {degree}, counted from 0."


def no_role_model(value: object, count: int) -> str:
    return f"There is no role model {shown(value)}: this cell has {count}, counted from 0."


def described(error: Exception) -> str:
    """Python's own errors go by their class."""
    if isinstance(error, InputError | AttributeError):
        return str(error)
    if isinstance(error, ValueError) and "is read-only" in str(error):
        return READ_ONLY
    return f"{type(error).__name__}: {error}"


def is_users(module: str | None) -> bool:
    return (module or "").split(".")[0] != "bms_mesa" and not is_installed(module)


class Located(InputError):
    """A mistake that names its file and line."""


def at_line(file: str, line: int, step: int, cause: str) -> Located:
    return Located(f"{file}, line {line}, at step {step:,}: {cause}")


def with_line(error: Exception, step: int) -> InputError:
    """For an error caught right around the call of a function: at the user's innermost line."""
    _, (frame, line), *deeper = traceback.walk_tb(error.__traceback__)
    for inner, inner_line in deeper:
        if is_users(inner.f_globals.get("__name__")):
            frame, line = inner, inner_line
    return at_line(frame.f_code.co_filename, line, step, described(error))
