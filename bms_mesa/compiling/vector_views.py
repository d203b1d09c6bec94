"""Vectors read as something other than 64-bit words: floats, 32-bit halves, or bytes."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.compiling.vectors import (
    VECTOR,
    VECTOR_TYPE,
    WIDTH,
    WORD,
    address,
    as_vector,
    repeated,
)

_HALVES = ir.VectorType(ir.IntType(32), 2 * WIDTH)
_BYTES = ir.VectorType(ir.IntType(8), 64)  # as many as a word has bits


def _compare_floats(builder: ir.IRBuilder, relation: str, values: Values) -> Any:
    floats = [builder.bitcast(value, ir.VectorType(ir.DoubleType(), WIDTH)) for value in values]
    return builder.fcmp_ordered(relation, *floats), *floats


@intrinsic
def larger_float(typing: object, a: types.Type, b: types.Type) -> Intrinsic:
    """Of lanes that were loaded from floats."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        return builder.bitcast(builder.select(*_compare_floats(builder, ">", values)), VECTOR)

    return VECTOR_TYPE(VECTOR_TYPE, VECTOR_TYPE), emit


@intrinsic
def same_float(typing: object, a: types.Type, b: types.Type) -> Intrinsic:
    """All ones in the lanes that hold equal floats."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        return builder.sext(_compare_floats(builder, "==", values)[0], VECTOR)

    return VECTOR_TYPE(VECTOR_TYPE, VECTOR_TYPE), emit


def _on_halves(operation: Callable[..., Any]) -> Any:
    """An operation on two vectors, or a vector and a word, as pairs of unsigned numbers."""

    @intrinsic
    def instruction(typing: object, a: types.Type, b: types.Type) -> Intrinsic:
        def emit(
            context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
        ) -> ir.Value:
            pairs = zip(values, signature.args, strict=True)
            halves = [builder.bitcast(as_vector(context, builder, *p), _HALVES) for p in pairs]
            return builder.bitcast(operation(builder, *halves), VECTOR)

        return VECTOR_TYPE(a, b), emit

    return instruction


def _smaller(builder: ir.IRBuilder, a: ir.Value, b: ir.Value) -> ir.Value:
    return builder.select(builder.icmp_unsigned("<", a, b), a, b)


subtract_halves = _on_halves(lambda builder, a, b: builder.sub(a, b))
multiply_halves = _on_halves(lambda builder, a, b: builder.mul(a, b))
smaller_halves = _on_halves(_smaller)


@intrinsic
def store_low_bytes(
    typing: object, array: types.Type, at: types.Type, value: types.Type
) -> Intrinsic:
    """Write the lowest byte of each lane, from flat index `at`."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> None:
        narrow = builder.trunc(values[2], ir.VectorType(ir.IntType(8), WIDTH))
        pointer = address(context, builder, signature, values)
        builder.store(narrow, builder.bitcast(pointer, narrow.type.as_pointer()), align=1)

    return types.void(array, at, VECTOR_TYPE), emit


def _load_bytes(builder: ir.IRBuilder, pointer: ir.Value, at: ir.Value) -> ir.Value:
    first = builder.bitcast(builder.gep(pointer, [at]), _BYTES.as_pointer())
    return builder.load(first, align=1, typ=_BYTES)


@intrinsic
def bytes_below(
    typing: object, pointer: types.CPointer, at: types.Type, limits: types.Type
) -> Intrinsic:
    """A bit for each of 64 bytes from `at` on: whether it is below its own from `limits` on."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        rows = (_load_bytes(builder, values[0], start) for start in values[1:])
        return builder.bitcast(builder.icmp_unsigned("<", *rows), WORD)

    return types.int64(pointer, types.int64, types.int64), emit


@intrinsic
def bytes_within(
    typing: object, pointer: types.CPointer, at: types.Type, low: types.Type, span: types.Type
) -> Intrinsic:
    """A bit for each of 64 bytes from `at` on: whether it is `low` + 0 … `span`, modulo 256."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        lows, spans = (repeated(builder, byte, _BYTES) for byte in values[2:])
        above = builder.sub(_load_bytes(builder, *values[:2]), lows)
        return builder.bitcast(builder.icmp_unsigned("<=", above, spans), WORD)

    return types.int64(pointer, types.int64, types.uint8, types.uint8), emit
