"""A setting's functions as definitions of the plain path's hooks, and their mistakes in words."""

from collections.abc import Mapping, Sequence
from enum import Enum
from functools import cache
from types import FunctionType, ModuleType
from typing import cast

import numpy as np

from bms_mesa.compiling.cache import digest_of
from bms_mesa.compiling.fingerprint import own_code_digest
from bms_mesa.compiling.linking import Definition
from bms_mesa.configuration.config import Config
from bms_mesa.fast.functions import entries
from bms_mesa.fast.functions.calls import VIEWS
from bms_mesa.fast.functions.faults import Mistake, message_for
from bms_mesa.fast.functions.semantics.copies import Copies
from bms_mesa.fast.functions.semantics.refusals import ON_AGENTS, Refused
from bms_mesa.fast.functions.semantics.sites import place_of
from bms_mesa.fast.plain.setup import rule_parameters
from bms_mesa.fast.plain.world import World
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.user_code.generators import refuse_other_generators
from bms_mesa.user_code.mistakes import at_line, described
from bms_mesa.user_code.own_code import own_code
from bms_mesa.user_code.parameters import Value, parameters_for
from bms_mesa.user_code.scopes import scope_of

_FIXED_BY_VERSIONS = "math", "numpy", "operator", "_operator", "builtins", "bms_mesa"


@cache
def _machinery() -> str:
    return digest_of((entries.compiled_entry, entries.CHECKS, Copies, VIEWS))


def _is_known_by_digest(value: object) -> bool:
    """Whether all that compiled code takes from it is in a digest or in a library's version."""
    if type(value) is tuple:
        return all(map(_is_known_by_digest, value))
    if isinstance(value, int | float | str | bytes | np.generic | None):
        return not isinstance(value, Enum)
    if isinstance(value, np.ndarray):
        return value.dtype.kind in "biuf"
    home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
    return isinstance(value, np.ufunc) or str(home).split(".")[0] in _FIXED_BY_VERSIONS


def _identity(copies: Copies, is_built_in: bool) -> object:
    """Machine code also holds each line's distance from its function's first."""
    function = copies.originals[0]
    lines = tuple(helper.__code__.co_linetable for helper in copies.originals)
    fields = tuple(getattr(value, "_fields", None) for value in copies.constants)
    return digest_of(function) if is_built_in else own_code_digest(function), lines, repr(fields)


class Program:
    def __init__(self, config: Config) -> None:
        self._config, self._own = config, own_code(config)
        self._numbered: list[FunctionType] = []  # as sites count them

    def _definition(
        self,
        role: str,
        functions: Sequence[FunctionType],
        built_in: Mapping[str, Value] | None = None,
    ) -> Definition:
        """`built_in` has the parameters of a built-in rule."""
        scope, calls = scope_of(role, self._config), []
        known, first = (
            (self._own.values, 0) if built_in is None else (built_in, len(self._own.values))
        )
        check = None if functions[0] is BUILT_IN["birth-death"].function else entries.CHECKS[role]
        first_number = len(self._numbered)
        for function in functions:
            refuse_other_generators(function)
            copies = Copies(function, check, len(self._numbered))
            self._numbered += copies.originals
            parameters = {
                name: (type(value), first + list(known).index(name))
                for name, value in parameters_for(function, known).items()
            }
            calls.append(entries.Call(copies, parameters))
        code = [(_identity(call.copies, built_in is not None), call.parameters) for call in calls]
        constants = [value for call in calls for value in call.copies.constants]
        return Definition(
            lambda: entries.compiled_entry(scope, calls),
            repr((code, scope, first_number, _machinery())),
            can_be_stored=all(map(_is_known_by_digest, constants)),
        )

    def game(self) -> Definition:
        return self._definition("game", [self._own.functions["game"].function()])

    def rule(self) -> Definition:
        if rule := self._config.rule:
            return self._definition("rule", [rule.function()])
        function = BUILT_IN[str(self._config.imitation)].function
        return self._definition(
            "rule", [cast(FunctionType, function)], rule_parameters(self._config)
        )

    def schedule(self) -> Definition:
        return self._definition("schedule", [self._own.functions["timing"].function()])

    def starts(self) -> Definition:
        return self._definition("schedule", self._own.starts)

    def explained(self, error: Exception, world: World) -> Exception:
        """With file and line, if one of the functions raised it as it ran."""
        place, world.fault.site = place_of(world.fault.site), 0
        if place is None:
            return error
        code, cause = self._numbered[place[0]].__code__, described(error)
        if isinstance(error, Mistake):
            cause = message_for(world.fault, self._config)
        elif isinstance(error, Refused):
            cause = f"{error} {ON_AGENTS}"
        return at_line(code.co_filename, code.co_firstlineno + place[1], world.clock.step, cause)
