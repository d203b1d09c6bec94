"""Numba types for the classes in `members`, with their attributes and methods.

A value of such a type is a `Handle`. Reading a member calls that member's compiled function.
"""

import inspect
import math
from collections.abc import Callable, Sequence
from types import FunctionType
from typing import Any

import xxhash
from llvmlite import ir
from numba import types
from numba.core import errors
from numba.core.base import BaseContext
from numba.core.imputils import lower_cast, lower_getattr_generic
from numba.core.typing import Signature
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_builtin, models, register_model

from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.fast.functions.calls import TYPES, VIEWS, Typed, call
from bms_mesa.fast.functions.handles import HANDLE
from bms_mesa.user_code import mistakes
from bms_mesa.user_code.scopes import Scope

__lowering__ = inspect.currentframe().f_code  # type: ignore[union-attr]


def misuse(message: str) -> errors.TypingError:
    """Numba buries a message in its own text. The marks let `entries` find it again."""
    return errors.TypingError(f"«{message}»")


def _whole(context: BaseContext, number: int) -> Typed:
    return context.get_constant(types.int64, number), types.int64


class ViewType(types.Type):
    """`is_own` is for the cell that a rule was given, whose tables it may write."""

    def __init__(self, view: str, scope: Scope, is_own: bool = False) -> None:
        self.view, self.scope, self.is_own = view, scope, is_own
        super().__init__(f"{view}_{xxhash.xxh64_hexdigest(repr((scope, is_own)).encode())}")

    def unify(self, context: object, other: types.Type) -> "ViewType | None":
        is_alike = isinstance(other, ViewType) and (other.view, other.scope) == (
            self.view,
            self.scope,
        )
        return ViewType(self.view, self.scope) if is_alike else None

    def member(self, name: str) -> Any:
        members = vars(VIEWS[self.view])
        return members.get(name) or members.get(f"{name}_")

    def result_of(self, member: FunctionType) -> types.Type:
        name = member.__annotations__["return"]
        if name not in VIEWS:
            return TYPES[name]
        return (SequenceType if "_item" in vars(VIEWS[name]) else ViewType)(name, self.scope)

    @property
    def declared(self) -> dict[str, tuple[int, ...]]:
        return self.scope.declared_on(self.view)

    def place_of(self, name: str) -> int:
        shapes = list(self.declared.values())
        return sum(map(math.prod, shapes[: list(self.declared).index(name)]))

    def declared_type(self, name: str) -> types.Type:
        if not (shape := self.declared[name]):
            return types.float64
        may_write = self.is_own or self.scope.role == "schedule"
        return types.Array(types.float64, len(shape), "C", readonly=not may_write)

    def lower_assignment(
        self, context: BaseContext, builder: ir.IRBuilder, handle: ir.Value, name: str, new: Typed
    ) -> None:
        if reason := self.scope.against_writing(self.view, name):
            raise misuse(reason)
        if name in self.declared:
            place = _whole(context, self.place_of(name))
            call(context, builder, self.member("_write"), handle, place, new)
        else:
            call(context, builder, self.member(name).fset, handle, new)


class SequenceType(ViewType, types.IterableType):
    @property
    def iterator_type(self) -> "IteratorType":
        return IteratorType(self)

    def unify(self, context: object, other: types.Type) -> None:
        return None


class IteratorType(types.SimpleIteratorType):
    def __init__(self, sequence: SequenceType) -> None:
        self.sequence, self.is_short = sequence, sequence.member("_check") is not None
        super().__init__(f"iter({sequence})", sequence.result_of(sequence.member("_item")))


@register_model(ViewType)
@register_model(SequenceType)
class _ViewModel(models.ProxyModel):
    def __init__(self, manager: Any, kind: ViewType) -> None:
        super().__init__(manager, kind)
        self._proxied_model = manager.lookup(HANDLE)


@lower_cast(ViewType, ViewType)
def _cast(context: object, builder: object, old: object, new: object, value: ir.Value) -> ir.Value:
    return value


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
            wanted = list(given)
            for place, parameter in enumerate(parameters):
                if parameter.annotation == "Cell":
                    if getattr(getattr(given[place], "type", given[place]), "view", "") != "Cell":
                        raise misuse(mistakes.not_a_cell(name))
                    wanted[place] = ViewType("Cell", view.scope)
            return Signature(view.result_of(method), wanted, view, written)

    return types.BoundFunction(Typing, view)


def _lower_method(name: str) -> None:
    @lower_builtin((ViewType, name), ViewType, types.VarArg(types.Any))
    def emit(
        context: BaseContext, builder: ir.IRBuilder, typed: Signature, values: Values
    ) -> ir.Value:
        arguments = zip(values[1:], typed.args[1:], strict=True)
        return call(context, builder, typed.args[0].member(name), values[0], *arguments)


for _name in {name.removesuffix("_") for view in VIEWS.values() for name in vars(view)}:
    _lower_method(_name)


@infer_getattr
class _Members(AttributeTemplate):
    key = ViewType

    def generic_resolve(self, view: ViewType, name: str) -> types.Type:
        if name in view.declared:
            return view.declared_type(name)
        member = view.member(name) if name == name.strip("_") else None
        if member is None:
            raise misuse(view.scope.no_attribute(view.view, name))
        if reason := dict(view.scope.refused).get(name):
            raise misuse(reason)
        if isinstance(member, property):
            return view.result_of(view.member(name).fget)
        return _method_type(view, name, member)


def _table(
    context: BaseContext, builder: ir.IRBuilder, view: ViewType, handle: ir.Value, name: str
) -> ir.Value:
    """An array over the cell's own numbers, which owns no memory."""
    first = call(context, builder, view.member("_first_place"), handle)
    numbers = call(context, builder, view.member("_all_state"), handle)
    shape, array = (
        view.declared[name],
        context.make_array(view.declared_type(name))(context, builder),
    )
    context.populate_array(
        array,
        data=builder.gep(numbers, [builder.add(first, first.type(view.place_of(name)))]),
        shape=[first.type(length) for length in shape],
        strides=[first.type(8 * math.prod(shape[axis + 1 :])) for axis in range(len(shape))],
        itemsize=8,
        meminfo=None,
    )
    return array._getvalue()


@lower_getattr_generic(ViewType)
def _read(
    context: BaseContext, builder: ir.IRBuilder, view: ViewType, handle: ir.Value, name: str
) -> ir.Value:
    if name not in view.declared:
        return call(context, builder, view.member(name).fget, handle)
    if view.declared[name]:
        return _table(context, builder, view, handle, name)
    return call(
        context, builder, view.member("_read"), handle, _whole(context, view.place_of(name))
    )


def calling(name: str) -> Callable[..., Any]:
    """A hidden method that takes one argument, as a function for compiled code."""

    @intrinsic
    def method(typing: object, view: ViewType, argument: types.Type) -> Intrinsic:
        def emit(
            context: BaseContext, builder: ir.IRBuilder, _: object, values: Values
        ) -> ir.Value:
            return call(context, builder, view.member(name), values[0], (values[1], argument))

        return view.result_of(view.member(name))(view, argument), emit

    return method


def viewing(view: ViewType) -> Callable[..., Any]:
    """A function for compiled code that gives a `Handle` this type."""

    @intrinsic
    def convert(typing: object, handle: types.Type) -> Intrinsic:
        return view(HANDLE), lambda context, builder, typed, values: values[0]

    return convert
