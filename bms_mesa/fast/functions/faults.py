"""A mistake that shows only when compiled code runs. Its facts are left in `World.fault`."""

from bms_mesa.compiling.decorators import inline
from bms_mesa.configuration.config import Config
from bms_mesa.fast.functions.handles import NOTHING, OTHER, REAL, TRUTH, WHOLE, Given
from bms_mesa.fast.plain.world import Fault, World
from bms_mesa.user_code import mistakes

NO_STRATEGY, RETURNED_NO_STRATEGY, NO_NEIGHBOR, NO_NUMBER, NOT_OWN = range(5)


class Mistake(Exception):
    """Compiled code cannot word a message, so `message_for` does."""


@inline
def note(world: World, what: int, given: Given, detail: int) -> None:
    """Just before `raise Mistake`."""
    fault = world.fault
    fault.what, fault.detail = what, detail
    fault.kind, fault.whole, fault.real = given


@inline
def checked_code(world: World, given: Given, what: int) -> int:
    strategies = world.payoffs.strategies
    if given.kind == WHOLE and 0 <= given.whole < strategies:
        return given.whole
    if given.kind == REAL and 0 <= given.real < strategies and given.real == int(given.real):
        return int(given.real)
    note(world, what, given, 0)
    raise Mistake


class _Other:
    def __repr__(self) -> str:
        return "value"


def _value(fault: Fault) -> object:
    values = {WHOLE: fault.whole, REAL: fault.real, TRUTH: bool(fault.whole), NOTHING: None}
    return _Other() if fault.kind == OTHER else values[fault.kind]


def message_for(fault: Fault, config: Config) -> str:
    value, names = _value(fault), config.strategies.names
    if fault.what == NO_STRATEGY:
        return mistakes.no_strategy(value, names)
    if fault.what == RETURNED_NO_STRATEGY:
        return f"The returned {mistakes.no_strategy(value, names)}"
    if fault.what == NO_NEIGHBOR:
        return mistakes.no_neighbor(value, fault.detail)
    state = list(config.rule_state)[fault.detail]
    return mistakes.not_own(state) if fault.what == NOT_OWN else mistakes.no_number(state, value)
