"""LLVM code that calls a member of a view."""

from functools import cache
from types import FunctionType

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.dispatcher import Dispatcher

from bms_mesa.compiling.decorators import inline
from bms_mesa.fast.functions import handles
from bms_mesa.fast.functions.handles import GIVEN, HANDLE
from bms_mesa.fast.functions.members import cell, link, world

VIEWS = {
    name: view
    for module in (cell, link, world)
    for name, view in vars(module).items()
    if isinstance(view, type) and view.__module__ == module.__name__
}
TYPES = {"int": types.int64, "float": types.float64, "bool": types.boolean, "None": types.none}
TYPES |= {"Floats": types.CPointer(types.float64), "Given": GIVEN} | dict.fromkeys(VIEWS, HANDLE)
Typed = tuple[ir.Value, types.Type]


def _as_given(
    context: BaseContext, builder: ir.IRBuilder, value: ir.Value, kind: types.Type
) -> ir.Value:
    kind = types.unliteral(kind)
    if isinstance(kind, types.Optional):
        optional = context.make_helper(builder, kind, value)
        return builder.select(
            cgutils.as_bool_bit(builder, optional.valid),
            _as_given(context, builder, optional.data, kind.type),
            _as_given(context, builder, value, types.none),
        )
    whole, real = context.get_constant(types.int64, 0), context.get_constant(types.float64, 0)
    sort = handles.NOTHING if kind == types.none else handles.OTHER
    if isinstance(kind, types.Float):
        sort, real = handles.REAL, context.cast(builder, value, kind, types.float64)
    elif isinstance(kind, types.Integer | types.Boolean):
        sort = handles.WHOLE if isinstance(kind, types.Integer) else handles.TRUTH
        whole = context.cast(builder, value, kind, types.int64)
        real = context.cast(builder, value, kind, types.float64)
    return context.make_tuple(builder, GIVEN, [whole.type(sort), whole, real])


@cache
def _compiled(member: FunctionType) -> Dispatcher:
    return inline(member)


def call(
    context: BaseContext,
    builder: ir.IRBuilder,
    member: FunctionType,
    handle: ir.Value,
    *given: Typed,
) -> ir.Value:
    *wanted, result = (TYPES[name] for name in member.__annotations__.values())
    values = [
        _as_given(context, builder, *argument) if kind == GIVEN else argument[0]
        for argument, kind in zip(given, wanted, strict=True)
    ]
    signature = result(HANDLE, *wanted)
    compiled = _compiled(member).get_compile_result(signature)
    context.add_linking_libs([compiled.library])
    return context.call_internal(builder, compiled.fndesc, signature, [handle, *values])
