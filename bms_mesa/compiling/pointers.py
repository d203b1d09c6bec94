"""Arrays as bare pointers, inside kernels that read them at scattered places.

A Numba array is seven words, and each access allows for a negative index. A pointer is one word
and is indexed as in C, so such kernels compile sooner and keep more in registers. Nothing checks
bounds in either case. A pointer has no length and no slices.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from bms_mesa.compiling.callbacks import Intrinsic, Values


def _pointer_type(kind: types.Type) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        return types.BaseTuple.from_types(
            [_pointer_type(part) for part in kind], kind.instance_class
        )
    return types.CPointer(kind.dtype) if isinstance(kind, types.Array) else kind


def _pointer_value(
    context: BaseContext, builder: ir.IRBuilder, kind: types.Type, value: ir.Value
) -> ir.Value:
    if isinstance(kind, types.BaseNamedTuple):
        parts = [builder.extract_value(value, place) for place in range(len(kind))]
        parts = [_pointer_value(context, builder, *pair) for pair in zip(kind, parts, strict=True)]
        return context.make_tuple(builder, _pointer_type(kind), parts)
    if isinstance(kind, types.Array):
        return context.make_array(kind)(context, builder, value).data
    return value


@intrinsic
def as_pointers(typing: object, group: types.Type) -> Intrinsic:
    """A named tuple with a pointer in place of each of its arrays, which must be contiguous."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        return _pointer_value(context, builder, group, values[0])

    return _pointer_type(group)(group), emit
