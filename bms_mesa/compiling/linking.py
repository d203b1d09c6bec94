"""Kernels that are put together from parts, as a linker does in C.

A `hook` is a function that compiled code calls by its name alone. `linked` makes a kernel in which
given functions stand for the hooks, and some fields of structs are constants. The loops around the
hooks are typed once, however many kernels they go into.
"""

import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, NamedTuple, cast, get_args, get_origin

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.compiler_machinery import PassManager
from numba.core.dispatcher import Dispatcher
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from bms_mesa.compiling import structs
from bms_mesa.compiling.cache import KernelCache, digest_of
from bms_mesa.compiling.decorators import OPTIONS, Function, KernelCompiler, dispatcher_of

_NOT_LINKED = "Compiled code must name this method outright, and cannot get it by getattr."
Hook = Callable[..., Any]
Constants = Iterable[tuple[str, int]]


class Definition(NamedTuple):
    """What stands for a hook. It is made only if the kernel is neither in memory nor on disk."""

    make: Callable[[], Dispatcher]
    identity: Hashable  # which differs wherever the code does, also between processes
    can_be_stored: bool = True


def definition(function: Callable[..., Any]) -> Definition:
    """Of one of this package's compiled functions."""
    return Definition(lambda: function, function)


def _type_of(annotation: Any) -> types.Type:
    if get_origin(annotation) is tuple:
        return types.BaseTuple.from_types([*map(_type_of, get_args(annotation))])
    if annotation is None:
        return types.none
    return structs.NUMBERS.get(annotation) or annotation._numba_type_


def _signature(function: Hook) -> Signature:
    *arguments, result = map(_type_of, function.__annotations__.values())
    return result(*arguments)


def _define(context: BaseContext, module: ir.Module, function: Hook) -> ir.IRBuilder:
    call = _signature(function)
    kind = context.call_conv.get_function_type(call.return_type, call.args)
    defined = ir.Function(module, kind, f"bms.hook.{function.__name__}")
    return ir.IRBuilder(defined.append_basic_block())


def _stand_in(context: BaseContext, module: ir.Module, function: Hook) -> ir.Function:
    """It gives way to a kernel's own function. If there is none, a call raises an error."""
    if found := module.globals.get(f"bms.hook.{function.__name__}"):
        return found
    builder = _define(context, module, function)
    builder.function.linkage = "weak"
    context.call_conv.return_user_exc(builder, RuntimeError, (_NOT_LINKED,))
    return builder.function


def hook(function: Function) -> Function:
    """Declare a hook. The annotations give its types, and the body is never run."""

    class Typing(AbstractTemplate):
        key = function

        def generic(self, arguments: object, keywords: object) -> Signature:
            return _signature(function)

    infer_global(function, types.Function(Typing))
    function.__globals__.setdefault("__lowering__", hook)  # so that its callers' digests cover this

    @lower_builtin(function, *_signature(function).args)
    def emit(
        context: BaseContext, builder: ir.IRBuilder, call: Signature, values: list[ir.Value]
    ) -> ir.Value:
        callee, convention = _stand_in(context, builder.module, function), context.call_conv
        status, result = convention.call_function(
            builder, callee, call.return_type, call.args, values
        )
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    return function


def _compiler_with(definitions: Mapping[Hook, Definition], constants: Mapping[str, int]) -> type:
    class Linker(KernelCompiler):
        def add_passes(self, passes: PassManager) -> None:
            context, library = self.state.targetctx, self.state.library
            module = context.create_module("links")
            for name, value in constants.items():
                structs.define_constant(module, name, value)
            for function, given in definitions.items():
                compiled = given.make().get_compile_result(_signature(function))
                library.add_linking_library(compiled.library)
                builder = _define(context, module, function)
                builder.function.attributes.add("alwaysinline")
                callee = context.declare_function(module, compiled.fndesc)
                builder.ret(builder.call(callee, builder.function.args))
            library.add_ir_module(module)

    return Linker


_KERNELS: dict[Hashable, Dispatcher] = {}
_LOCK = threading.Lock()


def linked(
    function: Function, definitions: Mapping[Hook, Definition], constants: Constants = ()
) -> Function:
    """A kernel. `constants` are from `Struct.constants`, of the struct that it will be given."""
    fixed = dict(constants)
    identities = tuple((name, given.identity) for name, given in definitions.items())
    key = function, identities, tuple(fixed.items())
    with _LOCK:
        if key not in _KERNELS:
            digest = digest_of((*key, OPTIONS, _compiler_with, hook, structs.__lowering__))
            # Machine code is found by its name, so two different kernels must never share one.
            name, compiler = f"{function.__name__}_{digest}", _compiler_with(definitions, fixed)
            _KERNELS[key] = dispatcher = dispatcher_of(function, name, pipeline_class=compiler)
            if all(given.can_be_stored for given in definitions.values()):
                dispatcher._cache = KernelCache(dispatcher.py_func, digest)
        return cast(Function, _KERNELS[key])
