"""What a user's rule sees when it runs as plain Python, and what its mistakes are called."""

import dis
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from numbers import Integral, Real
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from bms_mesa.errors import InputError, shown
from bms_mesa.machine.fingerprint import is_installed, outer_names
from bms_mesa.rules.own import OWN, SEEN, Rule
from bms_mesa.splitmix import CERTAIN, pick


class Facts(NamedTuple):
    """Of one cell, in the order of `SEEN`, and then its state."""

    strategy: int
    action: int
    score: float
    degree: int
    state: dict[str, float]


class Turn(NamedTuple):
    """Where a rule is called. Neighbors are whatever `facts` takes."""

    step: int
    cell: Any
    neighbors: Sequence[Any]
    facts: Callable[[Any], Facts]
    draw: Callable[[int], int]  # the turn's first, second, … draw
    payoff_with: Callable[[int], float]
    strategies: Sequence[str]


def no_attribute(name: str, own: bool, state: Any) -> str:
    if name in OWN and not own:
        return f"A neighbor has no {name}; only the cell itself has."
    known = [*SEEN, *state, *(OWN if own else ())]
    hint = "".join(f" Did you mean {near}?" for near in get_close_matches(name, known, 1))
    return (
        f"A {'cell' if own else 'neighbor'} has no attribute {name}.{hint} It has "
        f'{", ".join(known)}. Declare state like @bms.rule(state={{"{name}": 0.0}}).'
    )


def not_writable(name: str, own: bool, state: Any) -> str:
    if not own:
        return f"A rule may write only its own cell's state, not a neighbor's {name}."
    if name in (*SEEN, *OWN):
        return f"A rule cannot set {name}. It writes its declared state, and returns a strategy."
    return no_attribute(name, own, state)


def _code(value: Any, strategies: Sequence[str]) -> int:
    if isinstance(value, Real) and not isinstance(value, bool) and value in range(len(strategies)):
        return int(value)  # type: ignore[call-overload]
    raise InputError(
        f"{shown(value)} is no strategy. A code is a whole number from 0 ({strategies[0]}) to "
        f"{len(strategies) - 1} ({strategies[-1]}), such as cell.strategy."
    )


class Neighbor:
    _own = False
    _state: dict[str, float]
    _place: Any

    def __init__(self, place: Any, facts: Facts) -> None:
        vars(self).update(facts.state, _state=facts.state, _place=place)
        vars(self).update(zip(SEEN, facts, strict=False))

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(no_attribute(name, self._own, vars(self).get("_state", ())))

    def __setattr__(self, name: str, value: Any) -> None:
        if not self._own or name not in self._state:
            raise InputError(not_writable(name, self._own, self._state))
        if not isinstance(value, Real | np.bool_):
            raise InputError(f"The state {name} is a number, and cannot be {shown(value)}.")
        vars(self)[name] = float(value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Neighbor) and self._place == other._place

    def __hash__(self) -> int:
        return hash(self._place)

    def __repr__(self) -> str:
        facts = (f"{name}={getattr(self, name)}" for name in (*SEEN, *self._state))
        return f"<{type(self).__name__.lower()} {', '.join(facts)}>"


class Cell(Neighbor):
    _own = True
    _turn: Turn
    _met: dict[Any, Neighbor]

    def __init__(self, turn: Turn) -> None:
        super().__init__(turn.cell, turn.facts(turn.cell))
        vars(self).update(step=turn.step, _turn=turn, _drawn=0, _met={})

    def _meet(self, place: Any) -> Neighbor:
        """One object for each neighbor, so that `is` tells them apart."""
        if place not in self._met:
            self._met[place] = Neighbor(place, self._turn.facts(place))
        return self._met[place]

    def _draw(self) -> int:
        vars(self)["_drawn"] += 1
        return self._turn.draw(self._drawn - 1)

    def random(self) -> float:
        return self._draw() / CERTAIN

    def neighbor(self, i: int) -> Neighbor:
        if not (isinstance(i, Integral) and 0 <= i < self.degree):
            raise InputError(
                f"neighbor({shown(i)}) is out of range: this cell has {self.degree} neighbors, "
                "counted from 0."
            )
        return self._meet(self._turn.neighbors[i])

    def random_neighbor(self) -> Neighbor:
        """Or the cell itself, if it has none."""
        around = self._turn.neighbors or [self._turn.cell]
        return self._meet(around[pick(self._draw(), len(around))])

    def payoff_with(self, strategy: int) -> float:
        return self._turn.payoff_with(_code(strategy, self._turn.strategies))


def _line_of_return(rule: Rule, turn: Turn) -> int:
    """Found by calling the rule once more."""
    code, usual = rule.function().__code__, sys.getprofile()
    lines = [code.co_firstlineno]
    sys.setprofile(lambda frame, *_: lines.append(frame.f_lineno) if frame.f_code is code else None)
    try:
        rule(Cell(turn), **rule.values)
    finally:
        sys.setprofile(usual)
    return lines[-1]


def apply(rule: Rule, turn: Turn) -> tuple[int, dict[str, float]]:
    """The cell's next strategy and state. A mistake is named with the user's file and line."""
    cell, file = Cell(turn), (function := rule.function()).__code__.co_filename
    try:
        returned = function(cell, **rule.values)
    except Exception as error:
        if type(error).__name__ == "BdbQuit":  # leaving a debugger
            raise
        frames = [(f.f_globals, f.f_code, n) for f, n in traceback.walk_tb(error.__traceback__)]
        _, code, line = [
            frame for frame in frames if frame is frames[1] or is_users(frame[0].get("__name__"))
        ][-1]
        kind = "" if isinstance(error, InputError | AttributeError) else f"{type(error).__name__}: "
        where = f"{code.co_filename}, line {line}, at step {turn.step:,}"
        raise InputError(f"{where}: {kind}{error}") from error
    try:
        return _code(returned, turn.strategies), {name: vars(cell)[name] for name in rule.state}
    except InputError as error:
        where = f"{file}, line {_line_of_return(rule, turn)}, at step {turn.step:,}"
        raise InputError(f"{where}: The returned {error}") from None


def is_users(module: str | None) -> bool:
    return (module or "").split(".")[0] != "bms_mesa" and not is_installed(module)


def _used(code: CodeType, names: dict[str, Any]) -> Iterator[tuple[Any, int | None]]:
    """Each global, or attribute of a module, that the code reads, with its line."""
    value = None
    for step in dis.get_instructions(code):
        reads = step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType)
        if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
            value = names.get(step.argval)
        else:
            value = getattr(value, step.argval, None) if reads else None
        if isinstance(step.argval, CodeType):
            yield from _used(step.argval, names)
        yield value, step.positions and step.positions.lineno


def refuse_other_generators(function: Any, seen: tuple[Any, ...] = ()) -> None:
    for value, line in _used(function.__code__, outer_names(function)):
        homes = getattr(value, "__module__", ""), type(getattr(value, "__self__", value)).__module__
        if any(f"{home}.".startswith(("random.", "numpy.random.")) for home in homes):
            raise InputError(
                f"{function.__code__.co_filename}, line {line}: This generator does not follow "
                "the run's seed, so the run could not be repeated. Use cell.random()."
            )
        if hasattr(value, "__globals__") and is_users(value.__module__) and value not in seen:
            refuse_other_generators(value, (*seen, value))
