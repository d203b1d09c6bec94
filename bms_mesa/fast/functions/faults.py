"""A mistake that shows only when compiled code runs. Its facts are left in `World.fault`."""

import math

from bms_mesa.compiling.decorators import inline
from bms_mesa.configuration.config import Config
from bms_mesa.fast.functions.handles import NOTHING, OTHER, REAL, TRUTH, WHOLE, Given
from bms_mesa.fast.plain.world import Fault, World
from bms_mesa.populations import changing
from bms_mesa.user_code import mistakes
from bms_mesa.user_code.own_code import own_code
from bms_mesa.user_code.scopes import not_own

(
    NO_STRATEGY,
    RETURNED_NO_STRATEGY,
    NO_PAYOFF,
    NEEDLESS_RESULT,
    NO_NEIGHBOR,
    NO_CELL,
    NO_ACTION,
    NO_STATE,
    NO_SHARED,
    NOT_OWN,
    OFF_THE_LATTICE,
    SHUFFLED_AGAIN,
    NO_ROLE_MODEL,
    NO_LINK,
    LINK_IS_GONE,
    LINKS_CHANGED,
    NO_LINK_STATE,
    NOT_OWN_LINK,
    TOO_HEAVY,
) = range(19)
_SHUFFLED_AGAIN = (
    "Compiled code keeps one order, and shuffled() was called again since this one. Copy it first, "
    "with list(world.shuffled())."
)


class Mistake(Exception):
    """Compiled code cannot word a message, so `message_for` does."""


@inline
def require(holds: bool, world: World, what: int, given: Given, detail: int) -> None:
    if holds:
        return
    fault = world.fault
    fault.what, fault.detail = what, detail
    fault.kind, fault.whole, fault.real = given
    raise Mistake


@inline
def checked_code(world: World, given: Given, what: int) -> int:
    strategies = world.payoffs.strategies
    if given.kind == REAL and 0 <= given.real < strategies and given.real == int(given.real):
        return int(given.real)
    require(given.kind == WHOLE and 0 <= given.whole < strategies, world, what, given, 0)
    return given.whole


@inline
def checked_index(world: World, given: Given, count: int, what: int) -> int:
    is_whole = given.kind in (WHOLE, TRUTH)
    require(is_whole and 0 <= given.whole < count, world, what, given, count)
    return given.whole


@inline
def checked_number(world: World, given: Given, what: int, place: int) -> float:
    require(given.kind in (WHOLE, REAL, TRUTH), world, what, given, place)
    return given.real


@inline
def nothing() -> Given:
    return Given(NOTHING, 0, 0.0)


class _Other:
    def __repr__(self) -> str:
        return "value"


def _value(fault: Fault) -> object:
    values = {WHOLE: fault.whole, REAL: fault.real, TRUTH: bool(fault.whole), NOTHING: None}
    return _Other() if fault.kind == OTHER else values[fault.kind]


def _state_at(place: int, config: Config) -> str:
    shapes = own_code(config).declared.shapes
    return [name for name, shape in shapes.items() for _ in range(math.prod(shape))][place]


def message_for(fault: Fault, config: Config) -> str:
    value, names, detail = _value(fault), config.strategies.names, fault.detail
    of_links = list(own_code(config).declared.link_state)
    messages = {
        NO_STRATEGY: lambda: mistakes.no_strategy(value, names),
        RETURNED_NO_STRATEGY: lambda: f"The returned {mistakes.no_strategy(value, names)}",
        NO_PAYOFF: lambda: mistakes.no_payoff(value),
        NEEDLESS_RESULT: lambda: mistakes.needless_result(value),
        NO_NEIGHBOR: lambda: mistakes.no_neighbor(value, detail),
        NO_CELL: lambda: mistakes.no_cell(value, detail),
        NO_ACTION: lambda: mistakes.no_action(value),
        NO_STATE: lambda: mistakes.no_number(_state_at(detail, config), value),
        NO_SHARED: lambda: mistakes.no_number([*own_code(config).declared.shared][detail], value),
        NOT_OWN: lambda: not_own(_state_at(detail, config)),
        OFF_THE_LATTICE: lambda: mistakes.OFF_THE_LATTICE,
        SHUFFLED_AGAIN: lambda: _SHUFFLED_AGAIN,
        NO_ROLE_MODEL: lambda: mistakes.no_role_model(value, detail),
        NO_LINK: lambda: mistakes.NO_LINK,
        LINK_IS_GONE: lambda: mistakes.LINK_IS_GONE,
        LINKS_CHANGED: lambda: mistakes.LINKS_CHANGED,
        NO_LINK_STATE: lambda: mistakes.no_number(of_links[detail], value),
        NOT_OWN_LINK: lambda: not_own(of_links[detail]),
        TOO_HEAVY: lambda: changing.TOO_HEAVY,
    }
    return messages[fault.what]()
