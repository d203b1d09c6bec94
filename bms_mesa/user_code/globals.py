"""A write to a global array would be lost between workers, so both engines refuse it."""

from collections.abc import Iterator
from contextlib import contextmanager
from types import FunctionType, ModuleType

import numpy as np

from bms_mesa.compiling.fingerprint import names_in, outer_names, own_functions
from bms_mesa.user_code.own_code import OwnCode


def _arrays_of(function: FunctionType) -> Iterator[np.ndarray]:
    known, names = (
        outer_names(function),
        {*names_in(function.__code__), *function.__code__.co_freevars},
    )
    values = [known[name] for name in names & known.keys()]
    for module in [value for value in values if isinstance(value, ModuleType)]:
        values += [vars(module)[name] for name in names & vars(module).keys()]
    return (value for value in values if isinstance(value, np.ndarray) and value.flags.writeable)


@contextmanager
def read_only_globals(own: OwnCode) -> Iterator[None]:
    """For games, schedules and starts. A rule on the agents may write what it likes."""
    game = own.functions.get("game")
    functions = [*own.steering, game.function()] if game else own.steering
    arrays = [a for f in functions for helper in own_functions(f) for a in _arrays_of(helper)]
    for array in arrays:
        array.flags.writeable = False
    try:
        yield
    finally:
        for array in sorted(arrays, key=lambda array: array.base is not None):  # views come last
            array.flags.writeable = True
