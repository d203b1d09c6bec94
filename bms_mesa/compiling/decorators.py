"""How this package's functions are handed to Numba.

Python calls a `kernel`. That calls `inline` functions and `subroutine`s, which Python cannot call.
"""

from collections.abc import Callable
from functools import update_wrapper
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core import compiler, ir, lowering, typed_passes, types
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.dispatcher import Dispatcher

from bms_mesa.compiling.cache import KernelCache
from bms_mesa.compiling.libraries import KernelLibrary, PartLibrary
from bms_mesa.compiling.part_cache import PartCache
from bms_mesa.errors import InputError

if numba.config.DISABLE_JIT:
    raise InputError(
        "NUMBA_DISABLE_JIT is set, and the fast engine and the random networks run only compiled. "
        'Unset it. To debug a function of your own, use engine="agents" (--engine agents).'
    )

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without reference counts (`_nrt`), whose atomic
# operations would otherwise surround every call that is passed an array.
OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


class _WithoutAddresses(lowering.Lower):
    """Numba writes down where in Python each callee is, which would bar the code from the disk."""

    def lower_assign(self, kind: types.Type, statement: ir.Assign) -> object:
        if isinstance(kind, types.Dispatcher):
            return self.context.get_dummy_value()
        return super().lower_assign(kind, statement)


@register_pass(mutates_CFG=True, analysis_only=False)
class _LowerPart(typed_passes.NativeLowering):
    _name = "bms_part"
    lowering_class = _WithoutAddresses


class PartCompiler(compiler.CompilerBase):
    """Numba's pipeline, with our library and perhaps another pass that writes the LLVM code."""

    library_class: type = PartLibrary
    lowering_pass: type = _LowerPart

    def define_pipelines(self) -> list[PassManager]:
        state = self.state
        state.library = self.library_class(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(state)
        passes.passes = [
            (self.lowering_pass if kind is typed_passes.NativeLowering else kind, description)
            for kind, description in passes.passes
        ]
        self.add_passes(passes)
        passes.finalize()
        return [passes]

    def add_passes(self, passes: PassManager) -> None:
        """For subclasses."""


class KernelCompiler(PartCompiler):
    library_class = KernelLibrary

    def compile_extra(self, function: FunctionType) -> compiler.CompileResult:
        from bms_mesa.compiling.notices import compiling  # as a global, its state would be digested

        with compiling():
            return super().compile_extra(function)


class _NotInlined(_WithoutAddresses):
    def pre_lower(self) -> None:
        super().pre_lower()
        self.function.attributes.add("noinline")


@register_pass(mutates_CFG=True, analysis_only=False)
class _LowerSubroutine(typed_passes.NativeLowering):
    _name = "bms_subroutine"
    lowering_class = _NotInlined


class _SubroutineCompiler(PartCompiler):
    lowering_pass = _LowerSubroutine


def dispatcher_of(function: Callable[..., Any], name: str = "", **options: object) -> Dispatcher:
    """Of a copy, since IPython's autoreload replaces the code of the original in place."""
    parts = function.__globals__, None, function.__defaults__, function.__closure__
    copy = update_wrapper(FunctionType(function.__code__, *parts), function)
    copy.__qualname__ = name or function.__qualname__
    dispatcher = numba.njit(**(OPTIONS | options))(copy)
    # Numba would compile a copy for each constant that is passed. LLVM folds them in anyway.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: resolve(
        (*map(types.unliteral, given),), named
    )
    return dispatcher


def _part(function: Function, compiler_class: type, is_inlined: bool) -> Function:
    options = {"forceinline": is_inlined, "no_cpython_wrapper": True}
    dispatcher = dispatcher_of(function, "", pipeline_class=compiler_class, **options)
    if function.__module__.startswith("bms_mesa.") and "<locals>" not in function.__qualname__:
        dispatcher._cache = PartCache(dispatcher.py_func, (OPTIONS, options, compiler_class))
    return cast(Function, dispatcher)


def inline(function: Function) -> Function:
    """Compile a function into each place that calls it."""
    return _part(function, PartCompiler, is_inlined=True)


def subroutine(function: Function) -> Function:
    """Compile a function that stays a call, such as a whole pass over a population."""
    return _part(function, _SubroutineCompiler, is_inlined=False)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    dispatcher = dispatcher_of(function, pipeline_class=KernelCompiler)
    dispatcher._cache = KernelCache(dispatcher.py_func, (OPTIONS, KernelCompiler))
    return cast(Function, dispatcher)
