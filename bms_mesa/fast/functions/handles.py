"""The values that pass between a compiled function and the engine."""

from typing import Any, NamedTuple

from numba import types

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline
from bms_mesa.fast.plain.world import World

WHOLE, REAL, TRUTH, NOTHING, OTHER = range(5)  # kinds of `Given`
GAME, RULE, SCHEDULE = range(3)
ROLES = {"game": GAME, "rule": RULE, "schedule": SCHEDULE}
NOBODY = -1


class Handle(NamedTuple):
    """Whatever the function takes for a cell, a link, the world, or a sequence."""

    world: World
    role: int  # of the function
    caller: int  # the cell whose rule is running, which sees its own writes; or `NOBODY`
    cell: int  # for some sequences another number
    mark: int  # what more a link or a sequence has to know


class Given(NamedTuple):
    """A value of any type from the function, which the engine has yet to check."""

    kind: int
    whole: int
    real: float


HANDLE = types.NamedTuple([World._numba_type_, *[types.int64] * 4], Handle)
GIVEN = types.NamedTuple([types.int64, types.int64, types.float64], Given)


@inline
def at(handle: Handle, cell: int) -> Any:
    """The handle of another cell, for the same caller. Its member's annotation says what it is."""
    return Handle(handle.world, handle.role, handle.caller, signed(cell), 0)


@inline
def marked(handle: Handle, cell: int, mark: int) -> Any:
    return Handle(handle.world, handle.role, handle.caller, signed(cell), mark)
