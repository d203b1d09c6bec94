"""Compiled copies of a user's function and its helpers, with their globals as they are now.

A copy carries what the pipeline needs to know: `written_signature`, `numbered` and, for the
entry, `result_check` and `looks_on_entry`.
"""

import dis
import inspect
from collections import defaultdict
from contextlib import suppress
from inspect import Parameter
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba.core import ir
from numba.core.dispatcher import Dispatcher

from bms_mesa.compiling.fingerprint import globals_in, instructions_in, names_in
from bms_mesa.fast.functions.semantics.pipeline import jit
from bms_mesa.fast.functions.semantics.refusals import refusal
from bms_mesa.fast.functions.semantics.rewrites import DEPTH
from bms_mesa.fast.functions.semantics.sites import Numbered
from bms_mesa.imitation.arithmetic import fermi
from bms_mesa.user_code.functions import Function
from bms_mesa.user_code.mistakes import is_users


def _without_keyword_only(function: FunctionType) -> tuple[CodeType, tuple[Any, ...]]:
    """Numba has no keyword-only parameters, so they become ordinary ones. With the defaults."""
    code, parameters = function.__code__, inspect.signature(function, follow_wrapped=False)
    named = [p for p in parameters.parameters.values() if p.kind != Parameter.VAR_POSITIONAL]
    defaults = [p.default for p in named if p.default is not Parameter.empty]
    if not (code.co_kwonlyargcount or code.co_flags & inspect.CO_VARKEYWORDS):
        return code, tuple(defaults)
    if code.co_flags & inspect.CO_VARARGS:
        cause = f"{function.__name__} has keywords after *arguments, which do not compile."
        raise refusal(ir.Loc(code.co_filename, code.co_firstlineno), cause)
    first = next((at for at, p in enumerate(named) if p.default is not Parameter.empty), len(named))
    # A later one that has no default is always given, as `check_calls_of_helpers` makes sure.
    defaults = [None if p.default is Parameter.empty else p.default for p in named[first:]]
    flags = code.co_flags & ~inspect.CO_VARKEYWORDS
    return code.replace(co_argcount=len(named), co_kwonlyargcount=0, co_flags=flags), tuple(
        defaults
    )


def _refuse_reads_after_del(code: CodeType) -> None:
    """Numba skips `del`, so the name would keep its value."""
    deleted: set[str] = set()
    for step in instructions_in(code):
        names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
        if step.opname == "DELETE_FAST":
            deleted.update(names)
        elif step.opname.startswith("STORE_FAST"):
            deleted.discard(names[0])
        elif step.opname.startswith("LOAD_FAST") and deleted.intersection(names):
            where = ir.Loc(code.co_filename, (step.positions or dis.Positions()).lineno)
            raise refusal(where, "This reads a name that may have been deleted.")


def _refuse_uncompilable(code: CodeType, is_entry: bool) -> None:
    """Numba's own errors for these say little."""
    if code.co_flags & inspect.CO_VARKEYWORDS and not is_entry:
        cause = f"{code.co_name} has **keywords, which do not compile in a helper."
        raise refusal(ir.Loc(code.co_filename, code.co_firstlineno), cause)
    for step in instructions_in(code):
        where = ir.Loc(code.co_filename, (step.positions or dis.Positions()).lineno)
        if isinstance(step.argval, CodeType) and step.argval.co_name == "<genexpr>":
            cause = "A generator does not compile. Write a list, as in sum([x for x in ...])."
            raise refusal(where, cause)
        if step.opname == "STORE_GLOBAL":
            raise refusal(where, f"This sets the global {step.argval}. Declare it as shared.")


class Copies:
    """`compiled` is the copy of the function itself. Numba compiles it when it is first called."""

    def __init__(self, function: FunctionType, check: object = None, first_number: int = 0) -> None:
        self._home = (function.__module__ or "").split(".")[0]  # it may be in an installed package
        self._first_number = first_number
        self._made: dict[FunctionType, Dispatcher] = {}
        self._callees: dict[FunctionType, set[FunctionType]] = defaultdict(set)
        self.originals: list[FunctionType] = []  # in the order of their numbers
        self.constants: list[object] = []  # all else that they refer to
        self.compiled = self._copy(function, is_entry=True)
        self.compiled.py_func.result_check, self.compiled.py_func.looks_on_entry = check, True
        for original, dispatcher in self._made.items():
            if self._recurs(original) and not original.__code__.co_flags & inspect.CO_VARARGS:
                self._count_depth(dispatcher)

    def _follows(self, module: str | None) -> bool:
        if (module or "").startswith("bms_mesa.imitation."):
            return True
        return is_users(module) or (module or "").split(".")[0] == self._home != "bms_mesa"

    def _value(self, value: Any, user: FunctionType, depth: int = 0) -> Any:
        """What takes the place of a value that `user` refers to."""
        value = value.function() if isinstance(value, Function) else value
        if isinstance(value, ModuleType) and self._follows(value.__name__) and depth < 4:
            copy = ModuleType(value.__name__)
            for name in sorted({*names_in(user.__code__)} & vars(value).keys()):
                setattr(copy, name, self._value(vars(value)[name], user, depth + 1))
            return copy
        if (
            isinstance(value, FunctionType)
            and value is not fermi
            and self._follows(value.__module__)
        ):
            self._callees[user].add(value)
            return self._made.get(value) or self._copy(value)
        self.constants.append(value)
        if isinstance(value, np.ndarray):  # Numba keeps only the address of a large one
            return value.copy(order="K")
        return value

    def _copy(self, function: FunctionType, is_entry: bool = False) -> Dispatcher:
        """The entry checks its result, so a call of itself goes to a second copy."""
        _refuse_reads_after_del(function.__code__)
        _refuse_uncompilable(function.__code__, is_entry)
        code, defaults = _without_keyword_only(function)
        scope: dict[str, Any] = {"__name__": __name__}  # Numba links by a module that it can import
        closure = tuple(CellType() for _ in code.co_freevars)
        copy = FunctionType(code, scope, None, defaults, closure)
        vars(copy)["written_signature"] = inspect.signature(function, follow_wrapped=False)
        number = self._first_number + len(self.originals)
        vars(copy)["numbered"] = Numbered(number, code.co_firstlineno)
        self.originals.append(function)
        dispatcher = jit(copy)
        if not is_entry:
            self._made[function] = dispatcher
        for name in sorted(globals_in(code) & function.__globals__.keys()):
            scope[name] = self._value(function.__globals__[name], function)
        for cell, original in zip(closure, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # not yet assigned
                cell.cell_contents = self._value(original.cell_contents, function)
        return dispatcher

    def _recurs(self, function: FunctionType) -> bool:
        reached = set(self._callees[function])
        while more := set().union(*(self._callees[callee] for callee in reached)) - reached:
            reached |= more
        return function in reached

    @staticmethod
    def _count_depth(dispatcher: Dispatcher) -> None:
        """Numba takes a function's parameters from its signature, so the bytecode can stay."""
        signature = inspect.signature(dispatcher.py_func)
        depth = Parameter(DEPTH, Parameter.POSITIONAL_OR_KEYWORD, default=0)
        signature = signature.replace(parameters=[*signature.parameters.values(), depth])
        dispatcher.py_func.looks_on_entry = True
        dispatcher.py_func.__signature__ = dispatcher._compiler.pysig = signature
