"""A Numba type for a vector of 64-bit words that are operated on at once.

Kernels written with it do not depend on the auto-vectorizer. LLVM turns each operation into one
instruction of AVX-512 or AVX2, or two of SSE2 or NEON. No result depends on the vector's width.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.registry import cpu_target
from numba.core.typing import Signature
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from bms_mesa.arrays import Words
from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.compiling.decorators import Function, inline

# Kernels use this module's operators without naming them, so their cache keys take in all of it.
__lowering__ = inspect.currentframe().f_code  # type: ignore[union-attr]

_FEATURES = cpu_target.target_context.codegen().magic_tuple()[2].split(",")
AVX512 = "+avx512f" in _FEATURES
POPCOUNT = "+avx512vpopcntdq" in _FEATURES  # whether one instruction counts a vector's bits
WIDTH = 8 if AVX512 else 4  # a wider vector would take two registers of AVX2's sixteen
Vector = Any  # for annotations: values of the type exist only inside compiled code

WORD = ir.IntType(64)
VECTOR = ir.VectorType(WORD, WIDTH)


class VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Vector")


VECTOR_TYPE = VectorType()


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: object, numba_type: types.Type) -> None:
        super().__init__(manager, numba_type, VECTOR)


def repeated(builder: ir.IRBuilder, value: ir.Value, vector: ir.VectorType) -> ir.Value:
    """A value in every element of a vector of this type."""
    first = builder.insert_element(vector(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), vector.count)(None))


def as_vector(
    context: BaseContext, builder: ir.IRBuilder, value: ir.Value, numba_type: types.Type
) -> ir.Value:
    """A vector as it is; an integer, copied into every lane."""
    if numba_type == VECTOR_TYPE:
        return value
    return repeated(builder, context.cast(builder, value, numba_type, types.int64), VECTOR)


def _define(symbol: Callable[..., Any], instruction: str) -> None:
    """Let a binary operator take two vectors, or a vector and an integer."""

    @type_callable(symbol)
    def _(context: object) -> object:
        return lambda left, right: VECTOR_TYPE if VECTOR_TYPE in (left, right) else None

    @lower_builtin(symbol, VectorType, VectorType)
    @lower_builtin(symbol, VectorType, types.Integer)
    @lower_builtin(symbol, types.Integer, VectorType)
    def _(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        pairs = zip(values, signature.args, strict=True)
        return getattr(builder, instruction)(*(as_vector(context, builder, *p) for p in pairs))


for _name, _instruction in {
    "and": "and_",
    "or": "or_",
    "xor": "xor",
    "add": "add",
    "sub": "sub",
    "mul": "mul",
    "lshift": "shl",
    "rshift": "lshr",
}.items():
    _define(getattr(operator, f"__{_name}__"), _instruction)
    _define(getattr(operator, f"__i{_name}__"), _instruction)


@type_callable(operator.invert)
def _type_invert(context: object) -> object:
    return lambda value: VECTOR_TYPE if value == VECTOR_TYPE else None


@lower_builtin(operator.invert, VectorType)
def _invert(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
) -> ir.Value:
    return builder.xor(values[0], VECTOR([-1] * WIDTH))


def address(
    context: BaseContext,
    builder: ir.IRBuilder,
    signature: Signature,
    values: Values,
    indices: int = 1,
) -> ir.Value:
    pointer = values[0]
    if not isinstance(signature.args[0], types.CPointer):
        pointer = context.make_array(signature.args[0])(context, builder, pointer).data
    for index in range(1, 1 + indices):
        at = context.cast(builder, values[index], signature.args[index], types.intp)
        pointer = builder.gep(pointer, [at])
    return builder.bitcast(pointer, VECTOR.as_pointer())


def _call(builder: ir.IRBuilder, name: str, values: Values) -> ir.Value:
    kind = ir.FunctionType(VECTOR, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


@intrinsic
def load(typing: object, array: types.Type, at: types.Type) -> Intrinsic:
    """The vector that starts at flat index `at`. Nothing checks the bounds."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        return builder.load(address(context, builder, signature, values), align=1, typ=VECTOR)

    return VECTOR_TYPE(array, at), emit


@intrinsic
def load_beyond(typing: object, array: types.Type, at: types.Type, offset: types.Type) -> Intrinsic:
    """`load` from `at + offset`, as one instruction if `at` is `opaque`."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        pointer = address(context, builder, signature, values, indices=2)
        return builder.load(pointer, align=1, typ=VECTOR)

    return VECTOR_TYPE(array, at, offset), emit


@intrinsic
def store(typing: object, array: types.Type, at: types.Type, value: types.Type) -> Intrinsic:
    """Write a vector from flat index `at`. Nothing checks the bounds."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> None:
        builder.store(values[2], address(context, builder, signature, values), align=1)

    return types.void(array, at, VECTOR_TYPE), emit


@intrinsic
def splat(typing: object, word: types.Type) -> Intrinsic:
    """One integer in every lane."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        return as_vector(context, builder, values[0], word)

    return VECTOR_TYPE(word), emit


@intrinsic
def lane_numbers(typing: object) -> Intrinsic:
    """0, 1, 2 and so on."""
    return VECTOR_TYPE(), lambda context, builder, signature, values: VECTOR(list(range(WIDTH)))


@intrinsic
def popcount(typing: object, value: types.Type) -> Intrinsic:
    """The number of set bits in each lane."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        return _call(builder, f"llvm.ctpop.v{WIDTH}i64", values)

    return VECTOR_TYPE(VECTOR_TYPE), emit


@intrinsic
def union_of_lanes(typing: object, value: types.Type) -> Intrinsic:
    """The word with the bits that are set in any lane."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        kind, name = ir.FunctionType(WORD, [VECTOR]), f"llvm.vector.reduce.or.v{WIDTH}i64"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)

    return types.int64(VECTOR_TYPE), emit


@intrinsic
def first_lane(typing: object, value: types.Type) -> Intrinsic:
    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        return builder.extract_element(values[0], ir.IntType(32)(0))

    return types.int64(VECTOR_TYPE), emit


@intrinsic
def any_set(typing: object, value: types.Type) -> Intrinsic:
    """Whether any bit of any lane is set."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        flags = builder.icmp_unsigned("!=", values[0], VECTOR(None))
        mask = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(flags, mask), mask(0))

    return types.boolean(VECTOR_TYPE), emit


def gate(expression: Function) -> Function:
    """Compile a bitwise function of three vectors. AVX-512 has one instruction for any such.

    LLVM finds that instruction by itself only for expressions of two operations.
    """
    if not AVX512:
        return inline(expression)
    truth_table = ir.IntType(32)(expression(0xF0, 0xCC, 0xAA) & 0xFF)

    @intrinsic
    def instruction(typing: object, a: types.Type, b: types.Type, c: types.Type) -> Intrinsic:
        def emit(
            context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
        ) -> ir.Value:
            return _call(builder, "llvm.x86.avx512.pternlog.q.512", [*values, truth_table])

        return VECTOR_TYPE(VECTOR_TYPE, VECTOR_TYPE, VECTOR_TYPE), emit

    return instruction


@gate
def select(mask: Vector, if_set: Vector, if_clear: Vector) -> Vector:
    return if_clear ^ (mask & (if_set ^ if_clear))


def aligned_zeros(count: int) -> Words:
    """Words that start on a cache line, so that a load of whole lanes touches only one."""
    padded = np.zeros(count + 8, dtype=np.uint64)
    start = -padded.ctypes.data % 64 // 8
    return padded[start : start + count]
