"""The function of a setting as a part of the plain path's kernels, and its mistakes in words."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import typed_passes
from numba.core.compiler_machinery import register_pass
from numba.core.dispatcher import Dispatcher
from numba.core.errors import NumbaError

from bms_mesa.compiling import structs
from bms_mesa.compiling.cache import digest_of
from bms_mesa.compiling.decorators import PartCompiler, dispatcher_of
from bms_mesa.compiling.fingerprint import own_code_digest, own_functions
from bms_mesa.compiling.linking import Definition
from bms_mesa.configuration.config import Config
from bms_mesa.errors import InputError
from bms_mesa.fast.functions import views
from bms_mesa.fast.functions.faults import Mistake, message_for
from bms_mesa.fast.functions.handles import Handle
from bms_mesa.fast.functions.members import VIEWS
from bms_mesa.fast.functions.semantics.copies import Copies
from bms_mesa.fast.functions.semantics.refusals import ON_AGENTS, Refused
from bms_mesa.fast.functions.semantics.sites import WatchingReturns, place_of
from bms_mesa.fast.plain.world import Fault, World
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.user_code.generators import refuse_other_generators
from bms_mesa.user_code.mistakes import described

_RETURNED_STRATEGY = views.calling("_returned_strategy")


class _KeepingTheSite(WatchingReturns):
    """Python gets the exception, but not the status that came with it."""

    def before_return(self, status: ir.Value) -> ir.Value:
        context, builder = self.context, self.builder
        with builder.if_then(builder.icmp_signed(">", status, status.type(0)), likely=False):
            fault = structs.read_field(
                context, builder, World._numba_type_, self.fnargs[0], "fault"
            )
            call = types.none(Fault._numba_type_, types.int32)
            structs.write_field(context, builder, call, [fault, status], "site")
        return status


@register_pass(mutates_CFG=True, analysis_only=False)
class _LowerEntry(typed_passes.NativeLowering):
    _name = "bms_entry"
    lowering_class = _KeepingTheSite


class _EntryCompiler(PartCompiler):
    lowering_pass = _LowerEntry


def _entry(compiled: Dispatcher, view: views.ViewType, kinds: Mapping[str, type]) -> Dispatcher:
    """It takes what a hook is given, and calls the function with its parameters by name."""
    parameters = [
        f"{name}={kind.__name__}(world.imitation.parameters[{place}])"
        for place, (name, kind) in enumerate(kinds.items())
    ]
    call = f"function(view(Handle(world, cell, cell)), {', '.join(parameters)})"
    names = {"function": compiled, "view": views.viewing(view), "Handle": Handle}
    entry = eval(f"lambda world, cell: {call}", names | {"__name__": __name__})
    options = {"forceinline": True, "no_cpython_wrapper": True, "pipeline_class": _EntryCompiler}
    return dispatcher_of(entry, "", **options)


@cache
def _machinery() -> str:
    return digest_of((_entry, Copies, VIEWS, views.__lowering__))


def _lines(function: FunctionType) -> tuple[bytes, ...]:
    """Machine code holds each line's distance from its function's first."""
    return tuple(helper.__code__.co_linetable for helper in [function, *own_functions(function)])


class Program:
    def __init__(self, config: Config) -> None:
        self._config = config
        self._function: Any
        if config.rule:
            self._function, self._values = config.rule.function(), config.rule.values
            refuse_other_generators(self._function)
        else:
            built_in = BUILT_IN[str(config.imitation)]
            self._function, self._values = built_in.function, built_in.parameters(config)

    def rule(self) -> Definition:
        config, function = self._config, self._function
        view = views.ViewType("Cell", tuple(config.rule_state))
        kinds = {name: type(value) for name, value in self._values.items()}
        check = None if config.imitation == "birth-death" else _RETURNED_STRATEGY

        def make() -> Dispatcher:
            return _entry(Copies(function, check).compiled, view, kinds)

        code = own_code_digest(function) if config.rule else digest_of(function)
        identity = code, _lines(function), str(view), str(kinds), _machinery()
        return Definition(make, identity, can_be_stored=not config.rule)

    def explained(self, error: Exception, world: World) -> Exception:
        """In the user's terms, with file and line."""
        if isinstance(error, InputError) and not world.fault.site:
            return error
        originals = Copies(self._function).originals
        place, world.fault.site = place_of(world.fault.site), 0
        if isinstance(error, NumbaError) or place is None:
            return _not_compiled(error, originals)
        code = originals[place[0]].__code__
        cause = described(error)
        if isinstance(error, Mistake):
            cause = message_for(world.fault, self._config)
        elif isinstance(error, Refused):
            cause = f"{error} {ON_AGENTS}"
        where = f"{code.co_filename}, line {code.co_firstlineno + place[1]}"
        return InputError(f"{where}, at step {world.clock.step:,}: {cause}")


def _where(text: str, functions: list[FunctionType]) -> str:
    """The innermost of the user's lines that Numba names."""
    files = {Path(f.__code__.co_filename).name: f.__code__.co_filename for f in functions}
    for file, line in re.findall(r'(?:File "|\bat )([^"\n]+?)(?:", line | \()(\d+)', text):
        if Path(file).name in files:
            return f"{files[Path(file).name]}, line {line}"
    code = functions[0].__code__
    return f"{code.co_filename}, line {code.co_firstlineno}"


def _not_compiled(error: Exception, functions: list[FunctionType]) -> InputError:
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    if ours := re.search("«(.*?)»", text):
        return InputError(f"{_where(text, functions)}: {ours[1]}")
    lines = (line.strip(" -") for line in text.splitlines())
    first = next((line for line in lines if line and not line.startswith("Failed in")), "")
    return InputError(
        f"{_where(text, functions)}: The fast engine cannot compile this "
        f"({first[:160].rstrip(':. ')}). It takes numbers, loops, math and NumPy. {ON_AGENTS}"
    )
