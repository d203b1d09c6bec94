"""Compiling functions behind an entry, which takes what a hook is given."""

import inspect
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import FunctionType
from typing import NamedTuple

from llvmlite import ir
from numba import types
from numba.core import typed_passes
from numba.core.compiler_machinery import register_pass
from numba.core.dispatcher import Dispatcher

from bms_mesa.compiling import structs
from bms_mesa.compiling.decorators import PartCompiler, dispatcher_of
from bms_mesa.errors import InputError
from bms_mesa.fast.functions import operators, views
from bms_mesa.fast.functions.handles import NOBODY, ROLES, Handle
from bms_mesa.fast.functions.semantics.copies import Copies
from bms_mesa.fast.functions.semantics.refusals import ON_AGENTS
from bms_mesa.fast.functions.semantics.sites import WatchingReturns
from bms_mesa.fast.plain.world import Fault, World
from bms_mesa.user_code import mistakes
from bms_mesa.user_code.scopes import Scope

__lowering__ = operators.__lowering__, views.__lowering__
CHECKS = {
    "game": views.calling("_returned_payoff"),
    "rule": views.calling("_returned_strategy"),
    "schedule": views.calling("_returned_nothing"),
}
_RESULTS = {"game": types.float64, "rule": types.int64, "schedule": types.none}
_NO_PARAMETERS = "{name: 0.0 for name in [''][:0]}"  # an empty dict that has a type


class Call(NamedTuple):
    """One function that an entry calls."""

    copies: Copies
    parameters: Mapping[str, tuple[type, int]]  # each with its place in `Own.parameters`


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


def _arguments(function: FunctionType, parameters: Mapping[str, tuple[type, int]]) -> str:
    """As source. `Copies` has made any **parameters an ordinary argument, which takes a dict."""
    values = {
        name: f"{kind.__name__}(world.own.parameters[{place}])"
        for name, (kind, place) in parameters.items()
    }
    declared = inspect.signature(function, follow_wrapped=False).parameters
    rest = [name for name, one in declared.items() if one.kind == one.VAR_KEYWORD]
    named = {name: values.pop(name) for name in list(values) if name in declared or not rest}
    for name in rest:
        named[name] = re.sub(r"': '(.*?)'", r"': \1", repr(values)) if values else _NO_PARAMETERS
    return ", ".join(f"{name}={value}" for name, value in named.items())


def compiled_entry(scope: Scope, calls: Sequence[Call]) -> Dispatcher:
    """It calls the functions in order, and returns what the last one does."""
    view = views.ViewType(
        "World" if scope.role == "schedule" else "Cell", scope, scope.role == "rule"
    )
    names = {"__name__": __name__, "view": views.viewing(view), "Handle": Handle}
    caller = "cell" if scope.role == "rule" else NOBODY
    lines = [
        "def entry(world, cell):",
        f"subject = view(Handle(world, {ROLES[scope.role]}, {caller}, cell, 0))",
    ]
    for number, (copies, parameters) in enumerate(calls):
        names[f"function_{number}"] = copies.compiled
        lines.append(
            f"result = function_{number}(subject, {_arguments(copies.originals[0], parameters)})"
        )
    exec("\n    ".join([*lines, "return result"]), names)
    options = {"forceinline": True, "no_cpython_wrapper": True, "_nrt": True}
    entry = dispatcher_of(names["entry"], "", pipeline_class=_EntryCompiler, **options)  # type: ignore[arg-type]
    try:
        entry.compile(_RESULTS[scope.role](World._numba_type_, types.int64))
    except InputError:
        raise
    except Exception as error:
        raise _not_compiled(error, [f for call in calls for f in call.copies.originals]) from None
    return entry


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
    if re.search(r"setitem\(readonly array|modify readonly array|setitem.*\(readonly", text):
        return InputError(f"{_where(text, functions)}: {mistakes.READ_ONLY}")
    lines = (line.strip(" -") for line in text.splitlines())
    first = next((line for line in lines if line and not line.startswith("Failed in")), "")
    return InputError(
        f"{_where(text, functions)}: The fast engine cannot compile this "
        f"({first[:160].rstrip(':. ')}). It takes numbers, loops, math and NumPy. {ON_AGENTS}"
    )
