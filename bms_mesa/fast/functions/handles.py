"""The values that pass between a compiled function and the engine."""

from typing import NamedTuple

from numba import types

from bms_mesa.fast.plain.world import World

WHOLE, REAL, TRUTH, NOTHING, OTHER = range(5)  # kinds of `Given`
NOBODY = -1


class Handle(NamedTuple):
    """Whatever the function takes for a cell, or for a sequence of them."""

    world: World
    caller: int  # the cell whose rule is running, which sees its own writes; or `NOBODY`
    cell: int


class Given(NamedTuple):
    """A value of any type from the function, which the engine has yet to check."""

    kind: int
    whole: int
    real: float


HANDLE = types.NamedTuple([World._numba_type_, types.int64, types.int64], Handle)
GIVEN = types.NamedTuple([types.int64, types.int64, types.float64], Given)
