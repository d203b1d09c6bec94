"""What Python's syntax does with views: loops, `len`, indices, `in`, `==` and `is`."""

import inspect
import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing import Signature
from numba.extending import intrinsic, lower_builtin, models, overload, register_model

from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.fast.functions.calls import call
from bms_mesa.fast.functions.handles import HANDLE
from bms_mesa.fast.functions.views import IteratorType, SequenceType, ViewType, calling, misuse

__lowering__ = inspect.currentframe().f_code  # type: ignore[union-attr]

_INLINED = {"jit_options": {"forceinline": True}, "strict": False}
_item = calling("_item")


@register_model(IteratorType)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: object, kind: IteratorType) -> None:
        counter = types.EphemeralPointer(types.int64)
        super().__init__(manager, kind, [("of", HANDLE), ("next", counter), ("stop", types.int64)])


@intrinsic
def _handle(typing: object, view: ViewType) -> Intrinsic:
    return HANDLE(view), lambda context, builder, typed, values: values[0]


@intrinsic
def _length(typing: object, sequence: SequenceType) -> Intrinsic:
    def emit(context: BaseContext, builder: ir.IRBuilder, _: object, values: Values) -> ir.Value:
        return call(context, builder, sequence.member("__len__"), values[0])

    return types.int64(sequence), emit


@lower_builtin("getiter", SequenceType)
def _begin(
    context: BaseContext, builder: ir.IRBuilder, typed: Signature, values: Values
) -> ir.Value:
    loop = context.make_helper(builder, typed.return_type)
    loop.of, loop.stop = values[0], call(context, builder, typed.args[0].member("__len__"), *values)
    loop.next = cgutils.alloca_once_value(builder, loop.stop.type(0))
    return loop._getvalue()


@lower_builtin("iternext", IteratorType)
@iternext_impl(RefType.UNTRACKED)
def _next(
    context: BaseContext, builder: ir.IRBuilder, typed: Signature, values: Values, result: Any
) -> None:
    loop = context.make_helper(builder, typed.args[0], values[0])
    place, item = builder.load(loop.next), typed.args[0].sequence.member("_item")
    if check := typed.args[0].sequence.member("_check"):
        call(context, builder, check, loop.of)
    result.set_valid(goes_on := builder.icmp_signed("<", place, loop.stop))
    with builder.if_then(goes_on):
        result.yield_(call(context, builder, item, loop.of, (place, types.int64)))
        builder.store(builder.add(place, place.type(1)), loop.next)


@overload(len, **_INLINED)
def _len(items: types.Type) -> object:
    return (lambda items: _length(items)) if isinstance(items, SequenceType) else None


@overload(bool, **_INLINED)
def _bool(items: types.Type) -> object:
    return (lambda items: _length(items) > 0) if isinstance(items, SequenceType) else None


@overload(operator.getitem, **_INLINED)
def _getitem(items: types.Type, index: types.Type) -> object:
    def checked(items: Any, index: int) -> object:
        length = _length(items)
        if not -length <= index < length:
            raise IndexError("list index out of range")
        return _item(items, types.int64(index + length if index < 0 else index))

    return checked if isinstance(items, SequenceType) and isinstance(index, types.Integer) else None


@overload(operator.contains, **_INLINED)
def _contains(items: types.Type, wanted: types.Type) -> object:
    def search(items: Any, wanted: object) -> bool:
        for item in items:  # noqa: SIM110, since Numba has no generator expressions
            if item == wanted:
                return True
        return False

    return search if isinstance(items, SequenceType) else None


def _are(view: str, *kinds: types.Type) -> bool:
    return all(isinstance(kind, ViewType) and kind.view == view for kind in kinds)


def _same_ends(one: Any, other: Any) -> bool:
    """The upper half of a link's mark is its far end, and a cell has no mark."""
    first, second = _handle(one), _handle(other)
    return first.cell == second.cell and first.mark >> 32 == second.mark >> 32


@overload(operator.eq, **_INLINED)
def _equal(one: types.Type, other: types.Type) -> object:
    return _same_ends if _are("Cell", one, other) or _are("Link", one, other) else None


@overload(operator.ne, **_INLINED)
def _unequal(one: types.Type, other: types.Type) -> object:
    if _are("Cell", one, other) or _are("Link", one, other):
        return lambda one, other: not one == other  # noqa: SIM201, which is being defined
    return None


@lower_builtin(operator.is_, ViewType, ViewType)
def _is(context: BaseContext, builder: ir.IRBuilder, typed: Signature, values: Values) -> ir.Value:
    """Among the agents there is one object for each cell that a call meets."""
    if not _are("Cell", *typed.args):
        raise misuse("`is` tells only cells apart.")
    one, other = (cgutils.unpack_tuple(builder, value) for value in values)
    same_caller, same_cell = (builder.icmp_signed("==", one[at], other[at]) for at in (2, 3))
    return builder.and_(same_caller, same_cell)


@overload(any, **_INLINED)
def _any(items: types.Type) -> object:
    return (
        (lambda items: len([1 for item in items if item]) > 0)
        if isinstance(items, types.List)
        else None
    )


@overload(all, **_INLINED)
def _all(items: types.Type) -> object:
    return (
        (lambda items: not len([1 for item in items if not item]))
        if isinstance(items, types.List)
        else None
    )
