"""Arrays as bare pointers, inside kernels that read them at scattered places.

A Numba array is seven words, and each access allows for a negative index. A pointer is one word
and is indexed as in C, so such kernels compile sooner and keep more in registers. Nothing checks
bounds in either case. A pointer has no length and no slices.
"""

from typing import Any

from numba import types
from numba.extending import intrinsic


def _bare_type(kind: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        return types.BaseTuple.from_types([_bare_type(part) for part in kind], kind.instance_class)
    return types.CPointer(kind.dtype) if isinstance(kind, types.Array) else kind


def _bare_value(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.BaseNamedTuple):
        parts = [builder.extract_value(value, place) for place in range(len(kind))]
        parts = [_bare_value(context, builder, *pair) for pair in zip(kind, parts, strict=True)]
        return context.make_tuple(builder, _bare_type(kind), parts)
    if isinstance(kind, types.Array):
        return context.make_array(kind)(context, builder, value).data
    return value


@intrinsic
def bare(typing: Any, group: Any) -> Any:
    """A named tuple with a pointer in place of each of its arrays, which must be contiguous."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _bare_value(context, builder, group, values[0])

    return _bare_type(group)(group), emit
