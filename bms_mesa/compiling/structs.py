"""A struct as in C: Python fills it in, and compiled code gets a pointer to it.

    class Urn(Struct):             words:  | 2 | address of the array | 0 |
        colors: int
        balls: Ints
        drawn: Changing[int] = 0

A field is a number, an array or another struct. Compiled code sees an array as a bare pointer, and
may set only the fields that are `Changing`. A kernel can be `linked` for given values of the other
whole numbers, and then loses the branches that they rule out.
"""

import inspect
from collections.abc import Iterator
from typing import (
    Annotated,
    Any,
    ClassVar,
    Self,
    TypeVar,
    dataclass_transform,
    get_args,
    get_origin,
)

import numpy as np
import xxhash
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.imputils import lower_getattr_generic, lower_setattr_generic
from numba.core.typing import Signature
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, models, register_model, unbox
from numpy.typing import NDArray

from bms_mesa.arrays import Bytes, Floats, Indices, Ints, Key, Shorts, Singles, Words

__lowering__ = inspect.currentframe().f_code  # type: ignore[union-attr]

_T = TypeVar("_T")
Changing = Annotated[_T, "changing"]
WORD = ir.IntType(64)
NOT_FIXED = -(2**63)  # the value of a field's constant in a kernel that reads the field itself
NUMBERS = {bool: types.boolean, int: types.int64, float: types.float64, Key: types.uint64}
_ARRAYS = {
    Bytes: np.uint8,
    Shorts: np.uint16,
    Indices: np.uint32,
    Ints: np.int64,
    Words: np.uint64,
    Floats: np.float64,
    Singles: np.float32,
}
_STORED_AS = {bool: np.int64, int: np.int64, float: np.float64, Key: np.uint64}
UNUSED: Any = None  # the default of an array that a setting may never read


class StructType(types.Type):
    def __init__(self, struct: type["Struct"]) -> None:
        self.struct = struct
        layout = [(name, str(f.type), f.changes) for name, f in struct._fields.items()]
        super().__init__(f"{struct.__name__}_{xxhash.xxh32_hexdigest(repr(layout).encode())}")

    def __reduce__(self) -> tuple[type, tuple[type]]:
        return StructType, (self.struct,)


class _Field:
    def __init__(self, owner: str, name: str, annotation: Any, offset: int) -> None:
        self.name, self.offset, self.constant = name, offset, f"bms.constant.{owner}.{name}"
        self.changes = get_origin(annotation) is Annotated
        self.kind = get_args(annotation)[0] if self.changes else annotation
        if self.kind in NUMBERS:
            self.type, self.size = NUMBERS[self.kind], 1
        elif self.kind in _ARRAYS:
            self.type, self.size = types.CPointer(from_dtype(_ARRAYS[self.kind])), 1
        else:
            self.type, self.size = self.kind._numba_type_, self.kind._size

    def __get__(self, struct: "Struct", owner: type) -> object:
        if self.kind in NUMBERS:
            return self.kind(struct._words.view(_STORED_AS[self.kind])[self.offset])
        return struct._held[self.name]

    def __set__(self, struct: "Struct", value: Any) -> None:
        if self.kind in NUMBERS:
            struct._words.view(_STORED_AS[self.kind])[self.offset] = value
        elif self.kind in _ARRAYS:
            array = np.zeros(1, _ARRAYS[self.kind]) if value is UNUSED else value
            if array.dtype != _ARRAYS[self.kind] or not array.flags.c_contiguous:
                raise TypeError(f"{self.name} must be a contiguous array of {self.type.dtype}.")
            struct._held[self.name], struct._words[self.offset] = array, array.ctypes.data
        else:
            struct._held[self.name] = value._copied_to(struct._words[self.offset :][: self.size])


@dataclass_transform(kw_only_default=True)
class Struct:
    """One that becomes a field of another is copied into it. Arrays are never copied."""

    _fields: ClassVar[dict[str, _Field]]
    _defaults: ClassVar[dict[str, object]]
    _size: ClassVar[int]  # in words
    _numba_type_: ClassVar[StructType]

    def __init_subclass__(cls) -> None:
        cls._fields, cls._size = {}, 0
        cls._defaults = {name: vars(cls)[name] for name in cls.__annotations__ if name in vars(cls)}
        for name, annotation in cls.__annotations__.items():
            field = cls._fields[name] = _Field(cls.__name__, name, annotation, cls._size)
            cls._size += field.size
            setattr(cls, name, field)
        cls._numba_type_ = StructType(cls)

    def __init__(self, **values: object) -> None:
        self._words = np.zeros(self._size, dtype=np.uint64)
        self._held: dict[str, Any] = {}  # the arrays, which must outlive their addresses
        values = self._defaults | values
        if odd := values.keys() ^ self._fields.keys():
            raise TypeError(f"{type(self).__name__} got too few or too many fields: {odd}")
        for name, value in values.items():
            setattr(self, name, value)

    def _copied_to(self, words: NDArray[np.uint64]) -> Self:
        copy = object.__new__(type(self))
        words[:] = self._words
        copy._words, copy._held = words, {}
        for name, held in self._held.items():
            if isinstance(held, Struct):
                setattr(copy, name, held)
            else:
                copy._held[name] = held
        return copy

    @property
    def _address(self) -> int:
        return self._words.ctypes.data

    def constants(self, *paths: str) -> Iterator[tuple[str, int]]:
        """For `linked`: the present values of fields such as "game.kind"."""
        for path in paths:
            *outer, name = path.split(".")
            struct = self
            for part in outer:
                struct = getattr(struct, part)
            yield struct._fields[name].constant, int(getattr(struct, name))


@register_model(StructType)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: object, kind: StructType) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@unbox(StructType)
def _from_python(kind: StructType, struct: ir.Value, unboxing: Any) -> NativeValue:
    address = unboxing.pyapi.object_getattr_string(struct, "_address")
    pointer = unboxing.pyapi.long_as_voidptr(address)
    unboxing.pyapi.decref(address)
    return NativeValue(unboxing.builder.bitcast(pointer, WORD.as_pointer()))


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = StructType

    def generic_resolve(self, kind: StructType, name: str) -> types.Type | None:
        field = kind.struct._fields.get(name)
        return field.type if field else None


def define_constant(module: ir.Module, name: str, value: int) -> ir.GlobalVariable:
    constant = ir.GlobalVariable(module, WORD, name)
    constant.initializer, constant.global_constant = WORD(value), True
    return constant


def _constant_or(builder: ir.IRBuilder, field: _Field, stored: ir.Value) -> ir.Value:
    constant = builder.module.globals.get(field.constant)
    if constant is None:
        constant = define_constant(builder.module, field.constant, NOT_FIXED)
        constant.linkage = "weak"  # it gives way to a kernel's own
    fixed = builder.load(constant)
    return builder.select(builder.icmp_signed("==", fixed, WORD(NOT_FIXED)), stored, fixed)


def _place(
    context: BaseContext, builder: ir.IRBuilder, struct: ir.Value, field: _Field
) -> ir.Value:
    stored = WORD if field.kind is bool else context.get_value_type(field.type)
    return builder.bitcast(builder.gep(struct, [WORD(field.offset)], True), stored.as_pointer())


@lower_getattr_generic(StructType)
def read_field(
    context: BaseContext, builder: ir.IRBuilder, kind: StructType, struct: ir.Value, name: str
) -> ir.Value:
    field = kind.struct._fields[name]
    if isinstance(field.type, StructType):
        return builder.gep(struct, [WORD(field.offset)], True)
    value = builder.load(_place(context, builder, struct, field))
    if not field.changes:
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        if field.kind in (bool, int):
            value = _constant_or(builder, field, value)
    return cgutils.is_not_null(builder, value) if field.kind is bool else value


@lower_setattr_generic(StructType)
def write_field(
    context: BaseContext, builder: ir.IRBuilder, call: Signature, values: list[ir.Value], name: str
) -> None:
    field = call.args[0].struct._fields[name]
    if not field.changes:
        raise TypeError(f"The field {name} is not Changing.")
    stored = types.int64 if field.kind is bool else field.type
    value = context.cast(builder, values[1], call.args[1], stored)
    builder.store(value, _place(context, builder, values[0], field))
