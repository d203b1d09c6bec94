"""Numba types for the classes in `members`: their attributes, methods and loops.

A value of such a type is a `Handle`. Reading a member calls that member's compiled function.
"""

import inspect
import operator
from collections.abc import Callable, Sequence
from functools import cache
from types import FunctionType
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.core.base import BaseContext
from numba.core.dispatcher import Dispatcher
from numba.core.imputils import RefType, iternext_impl, lower_cast, lower_getattr_generic
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_builtin, models, overload, register_model

from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.compiling.decorators import inline
from bms_mesa.fast.functions import handles
from bms_mesa.fast.functions.handles import GIVEN, HANDLE
from bms_mesa.fast.functions.members import VIEWS
from bms_mesa.user_code import mistakes

__lowering__ = inspect.currentframe().f_code  # type: ignore[union-attr]

_TYPES = {"int": types.int64, "float": types.float64, "bool": types.boolean, "None": types.none}
_TYPES |= {"Given": GIVEN} | dict.fromkeys(VIEWS, HANDLE)
_INLINED = {"jit_options": {"forceinline": True, "_nrt": False}, "strict": False}
Typed = tuple[ir.Value, types.Type]


def misuse(message: str) -> errors.TypingError:
    """Numba buries a message in its own text. The marks let `program` find it again."""
    return errors.TypingError(f"«{message}»")


class ViewType(types.Type):
    def __init__(self, view: str, state: tuple[str, ...]) -> None:
        self.view, self.state = view, state
        super().__init__(f"{view}{list(state)}")

    def member(self, name: str) -> Any:
        return vars(VIEWS[self.view]).get(name)

    def result_of(self, function: Callable[..., Any]) -> types.Type:
        name = function.__annotations__["return"]
        if name not in VIEWS:
            return _TYPES[name]
        return (SequenceType if "_item" in vars(VIEWS[name]) else ViewType)(name, self.state)

    def has_state(self, name: str) -> bool:
        return self.view == "Cell" and name in self.state

    def lower_assignment(
        self, context: BaseContext, builder: ir.IRBuilder, handle: ir.Value, name: str, new: Typed
    ) -> None:
        if not self.has_state(name):
            raise misuse(mistakes.not_writable(name))
        place = context.get_constant(types.int64, self.state.index(name)), types.int64
        _call(context, builder, self.member("_set_state"), handle, place, new)


class SequenceType(ViewType, types.IterableType):
    @property
    def iterator_type(self) -> "IteratorType":
        return IteratorType(self)


class IteratorType(types.SimpleIteratorType):
    def __init__(self, sequence: SequenceType) -> None:
        self.sequence = sequence
        super().__init__(f"iter({sequence})", sequence.result_of(sequence.member("_item")))


@register_model(ViewType)
@register_model(SequenceType)
class _ViewModel(models.ProxyModel):
    def __init__(self, manager: Any, kind: ViewType) -> None:
        super().__init__(manager, kind)
        self._proxied_model = manager.lookup(HANDLE)


@register_model(IteratorType)
class _IteratorModel(models.StructModel):
    def __init__(self, manager: object, kind: IteratorType) -> None:
        counter = types.EphemeralPointer(types.int64)
        super().__init__(manager, kind, [("of", HANDLE), ("next", counter), ("stop", types.int64)])


@lower_cast(ViewType, ViewType)
def _cast(context: object, builder: object, old: object, new: object, value: ir.Value) -> ir.Value:
    return value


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
def _compiled(function: FunctionType) -> Dispatcher:
    return inline(function)


def _call(
    context: BaseContext, builder: ir.IRBuilder, member: Any, handle: ir.Value, *arguments: Typed
) -> ir.Value:
    *wanted, result = (_TYPES[name] for name in member.__annotations__.values())
    values = [
        _as_given(context, builder, *argument) if kind == GIVEN else argument[0]
        for argument, kind in zip(arguments, wanted, strict=True)
    ]
    signature = result(HANDLE, *wanted)
    compiled = _compiled(member).get_compile_result(signature)
    context.add_linking_libs([compiled.library])
    return context.call_internal(builder, compiled.fndesc, signature, [handle, *values])


def _method_type(view: ViewType, name: str, method: FunctionType) -> types.BoundFunction:
    _, *parameters = inspect.signature(method).parameters.values()
    written = inspect.Signature(parameters)

    class Typing(AbstractTemplate):
        key = ViewType, name

        def generic(self, arguments: Sequence[types.Type], keywords: Any) -> Signature:
            try:
                given = written.bind(*arguments, **keywords).args
            except TypeError as error:
                raise misuse(f"Wrong call of {name}: {error}.") from None
            return Signature(view.result_of(method), given, view, written)

    return types.BoundFunction(Typing, view)


def _lower_method(name: str) -> None:
    @lower_builtin((ViewType, name), ViewType, types.VarArg(types.Any))
    def emit(
        context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Values
    ) -> ir.Value:
        arguments = zip(values[1:], call.args[1:], strict=True)
        return _call(context, builder, call.args[0].member(name), values[0], *arguments)


for _name in {name for view in VIEWS.values() for name in vars(view)}:
    _lower_method(_name)


@infer_getattr
class _Members(AttributeTemplate):
    key = ViewType

    def generic_resolve(self, view: ViewType, name: str) -> types.Type:
        if view.has_state(name):  # first, since a user's name wins over a later one of ours
            return types.float64
        member = None if name.startswith("_") else view.member(name)
        if member is None:
            raise misuse(mistakes.no_attribute(name, view.state))
        if isinstance(member, property):
            return view.result_of(view.member(name).fget)
        return _method_type(view, name, member)


@lower_getattr_generic(ViewType)
def _read(
    context: BaseContext, builder: ir.IRBuilder, view: ViewType, handle: ir.Value, name: str
) -> ir.Value:
    if view.has_state(name):
        place = context.get_constant(types.int64, view.state.index(name)), types.int64
        return _call(context, builder, view.member("_state"), handle, place)
    return _call(context, builder, view.member(name).fget, handle)


def calling(name: str) -> Callable[..., Any]:
    """A hidden method that takes one argument, as a function for compiled code."""

    @intrinsic
    def call(typing: object, view: ViewType, argument: types.Type) -> Intrinsic:
        def emit(
            context: BaseContext, builder: ir.IRBuilder, _: object, values: Values
        ) -> ir.Value:
            return _call(context, builder, view.member(name), values[0], (values[1], argument))

        return view.result_of(view.member(name))(view, argument), emit

    return call


def viewing(view: ViewType) -> Callable[..., Any]:
    """A function for compiled code that gives a `Handle` this type."""

    @intrinsic
    def convert(typing: object, handle: types.Type) -> Intrinsic:
        return view(HANDLE), lambda context, builder, call, values: values[0]

    return convert


@intrinsic
def _handle(typing: object, view: ViewType) -> Intrinsic:
    return HANDLE(view), lambda context, builder, call, values: values[0]


@intrinsic
def _length(typing: object, sequence: SequenceType) -> Intrinsic:
    def emit(context: BaseContext, builder: ir.IRBuilder, _: object, values: Values) -> ir.Value:
        return _call(context, builder, sequence.member("__len__"), values[0])

    return types.int64(sequence), emit


_item = calling("_item")


@lower_builtin("getiter", SequenceType)
def _begin(
    context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Values
) -> ir.Value:
    loop = context.make_helper(builder, call.return_type)
    loop.of, loop.stop = values[0], _call(context, builder, call.args[0].member("__len__"), *values)
    loop.next = cgutils.alloca_once_value(builder, loop.stop.type(0))
    return loop._getvalue()


@lower_builtin("iternext", IteratorType)
@iternext_impl(RefType.UNTRACKED)
def _next(
    context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Values, result: Any
) -> None:
    loop = context.make_helper(builder, call.args[0], values[0])
    place, item = builder.load(loop.next), call.args[0].sequence.member("_item")
    result.set_valid(goes_on := builder.icmp_signed("<", place, loop.stop))
    with builder.if_then(goes_on):
        result.yield_(_call(context, builder, item, loop.of, (place, types.int64)))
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


def _are_cells(*kinds: types.Type) -> bool:
    return all(isinstance(kind, ViewType) and kind.view == "Cell" for kind in kinds)


@overload(operator.eq, **_INLINED)
def _equal(one: types.Type, other: types.Type) -> object:
    if _are_cells(one, other):
        return lambda one, other: _handle(one).cell == _handle(other).cell
    return None


@overload(operator.ne, **_INLINED)
def _unequal(one: types.Type, other: types.Type) -> object:
    if _are_cells(one, other):
        return lambda one, other: _handle(one).cell != _handle(other).cell
    return None


@lower_builtin(operator.is_, ViewType, ViewType)
def _is(context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Values) -> ir.Value:
    """Among the agents there is one object for each cell that a call meets."""
    if not _are_cells(*call.args):
        raise misuse("`is` tells only cells apart.")
    one, other = (cgutils.unpack_tuple(builder, value) for value in values)
    same_caller, same_cell = (builder.icmp_signed("==", one[at], other[at]) for at in (1, 2))
    return builder.and_(same_caller, same_cell)
