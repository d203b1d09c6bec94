"""`@bms.game`, `@bms.rule` and `@bms.schedule`."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from types import FunctionType
from typing import Any

from bms_mesa.errors import InputError, shown
from bms_mesa.games.families import NAMES as GAMES
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.user_code.declarations import Declared
from bms_mesa.user_code.functions import Function, OwnGame, Rule, Schedule
from bms_mesa.user_code.names import TIMINGS, check_names
from bms_mesa.user_code.own_code import merged
from bms_mesa.user_code.parameters import defaults_of

Names = str | Sequence[str]
_BUILT_IN = {"game": GAMES, "rule": BUILT_IN, "schedule": TIMINGS}
_KEYWORDS = """
    Args:
        function: A plain function. Its keyword parameters need numbers, True or False as defaults,
            and become options of the model.
        state: The numbers that each cell keeps, with their first values, like {"wealth": 0.0}. A
            first value may also be an array with one for each cell, a dict or Series by node, or
            a `table`.
        link_state: The numbers that each link keeps at each of its ends, like {"trust": 1.0}.
        shared: The numbers that the world keeps, with their first values.
        start: A function of the world that runs once before the first step, as a schedule would.
        strategies: Of a game or a schedule: their names, like "C,D,P". Their codes are 0, 1, 2 …
        cooperating: Those that the column `cooperation` counts; by default the one named C.

    Returns:
        A value for the option `{option}`.
"""


def _plain(what: str, function: object) -> FunctionType:
    if not inspect.isfunction(function):
        raise InputError(f"{what} takes a plain function, not {shown(function)}.")
    return function


def _make(kind: type[Function], given: object, start: object, *declarations: object) -> Function:
    from bms_mesa.compiling.fingerprint import source_of

    function = _plain(f"bms.{kind.role}", given)
    try:
        declared = Declared.read(*declarations)
        defaults = defaults_of(function, "world" if kind is Schedule else "cell")
        first = None if start is None else _plain("start", start)
        if first:
            defaults = merged("parameter", defaults, defaults_of(first, "world", may_borrow=True))
        if kind is Rule and declared.strategies:
            raise InputError(
                "A rule has no strategies of its own. A game or a schedule names them."
            )
        check_names(defaults, declared)
    except InputError as error:
        code = function.__code__
        raise InputError(f"{code.co_filename}, line {code.co_firstlineno}: {error}") from None
    name = function.__name__.strip("<>")
    name = f"own {name}" if name in _BUILT_IN[kind.role] else name
    source = "\n\n".join(source_of(code) for code in (first, function) if code)
    return kind(name, declared, defaults, source, function, first).using({})


def _decorator(kind: type[Function], summary: str, example: str) -> Callable[..., Any]:
    def decorator(
        function: Callable[..., object] | None = None,
        *,
        state: Mapping[str, object] | None = None,
        link_state: Mapping[str, float] | None = None,
        shared: Mapping[str, float] | None = None,
        start: Callable[..., None] | None = None,
        strategies: Names | None = None,
        cooperating: Names | None = None,
    ) -> Any:
        def decorate(function: Callable[..., object]) -> Function:
            return _make(kind, function, start, state, link_state, shared, strategies, cooperating)

        return decorate if function is None else decorate(function)

    keywords = _KEYWORDS.replace("{option}", kind.option)
    decorator.__name__ = decorator.__qualname__ = kind.role
    decorator.__doc__ = f"{summary}\n{keywords}\n    Example:{example}"
    return decorator


game = _decorator(
    OwnGame,
    "Make a game of a function that returns a cell's payoff. It writes and draws nothing.",
    """
        >>> @bms.game(strategies="C,D")
        ... def temptation(cell, b=1.5):
        ...     return cell.count(0) * (1.0 if cell.strategy == 0 else b)
        >>> config = bms.Config(game=temptation, b=1.2)
    """,
)
rule = _decorator(
    Rule,
    "Make a rule of imitation of a function that returns a cell's next strategy.",
    """
        >>> @bms.rule
        ... def voter(cell):
        ...     return cell.random_neighbor().strategy
        >>> config = bms.Config(imitation=voter)
    """,
)
schedule = _decorator(
    Schedule,
    "Make a timing of a function that takes one step of the world. It may write anything.",
    """
        >>> @bms.schedule
        ... def each_once(world):
        ...     for cell in world.shuffled():
        ...         cell.imitate()
        >>> config = bms.Config(timing=each_once)
    """,
)
