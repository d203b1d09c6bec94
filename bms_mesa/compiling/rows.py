"""A Numba type for a *row* of 64 numbers that are operated on at once.

Rows take +, −, × and /, with each other or with a number. A comparison gives a word, with a bit for
each of the 64, and `where` takes such a word. LLVM cuts a row into the vectors that a machine has.
"""

import inspect
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.compiling.vectors import AVX512, WORD, repeated

__lowering__ = inspect.currentframe().f_code  # type: ignore[union-attr]

ROW = 64
Row = Any  # for annotations: values of the type exist only inside compiled code


class RowType(types.Type):
    """Of float32, or of unsigned whole numbers, which wrap around."""

    def __init__(self, dtype: types.Number) -> None:
        self.dtype, self.is_real = dtype, dtype == types.float32
        super().__init__(name=f"Row({dtype})")

    @property
    def vector(self) -> ir.VectorType:
        return ir.VectorType(
            ir.FloatType() if self.is_real else ir.IntType(self.dtype.bitwidth), ROW
        )


@register_model(RowType)
class _RowModel(models.PrimitiveModel):
    def __init__(self, manager: object, kind: RowType) -> None:
        super().__init__(manager, kind, kind.vector)


def _row_among(*kinds: types.Type) -> RowType | None:
    rows = {kind for kind in kinds if isinstance(kind, RowType)}
    return rows.pop() if len(rows) == 1 else None


def _as_rows(
    context: BaseContext, builder: ir.IRBuilder, values: Values, kinds: Any, row: RowType
) -> list[ir.Value]:
    """A number is copied into every place."""
    return [
        value
        if kind == row
        else repeated(builder, context.cast(builder, value, kind, row.dtype), row.vector)
        for value, kind in zip(values, kinds, strict=True)
    ]


def _define(symbol: Callable[..., Any], emit: Callable[..., Any], compares: bool = False) -> None:
    @type_callable(symbol)
    def _(context: object) -> object:
        return lambda a, b: _row_among(a, b) and (types.int64 if compares else _row_among(a, b))

    @lower_builtin(symbol, RowType, RowType)
    @lower_builtin(symbol, RowType, types.Number)
    def _(context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Values) -> ir.Value:
        row = call.args[0]
        return emit(builder, row.is_real, *_as_rows(context, builder, values, call.args, row))


def _arithmetic(instruction: str) -> Callable[..., Any]:
    def emit(builder: ir.IRBuilder, real: bool, a: ir.Value, b: ir.Value) -> ir.Value:
        return getattr(builder, f"f{instruction}" if real else instruction)(a, b)

    return emit


def _comparison(relation: str) -> Callable[..., Any]:
    def emit(builder: ir.IRBuilder, real: bool, a: ir.Value, b: ir.Value) -> ir.Value:
        compare = builder.fcmp_ordered if real else builder.icmp_unsigned
        return builder.bitcast(compare(relation, a, b), WORD)

    return emit


for _name, _instruction in {"add": "add", "sub": "sub", "mul": "mul", "truediv": "div"}.items():
    _define(getattr(operator, _name), _arithmetic(_instruction))
    _define(getattr(operator, f"i{_name}"), _arithmetic(_instruction))
for _symbol, _relation in {operator.gt: ">", operator.eq: "=="}.items():
    _define(_symbol, _comparison(_relation), compares=True)


def _address(builder: ir.IRBuilder, row: RowType, array: ir.Value, number: ir.Value) -> ir.Value:
    first = builder.gep(array, [builder.mul(number, WORD(ROW))])
    return builder.bitcast(first, row.vector.as_pointer())


@intrinsic
def row_at(typing: object, array: types.CPointer, number: types.Type) -> Intrinsic:
    """The row with this number. Nothing checks the bounds."""
    row = RowType(array.dtype)

    def emit(context: BaseContext, builder: ir.IRBuilder, _: object, values: Values) -> ir.Value:
        return builder.load(_address(builder, row, *values), align=1, typ=row.vector)

    return row(array, types.int64), emit


@intrinsic
def set_row(typing: object, array: types.CPointer, number: types.Type, row: RowType) -> Intrinsic:
    def emit(context: BaseContext, builder: ir.IRBuilder, _: object, values: Values) -> None:
        builder.store(values[2], _address(builder, row, *values[:2]), align=1)

    return types.void(array, types.int64, RowType(array.dtype)), emit


def _mask(builder: ir.IRBuilder, word: ir.Value, width: int) -> ir.Value:
    """The word's bits, for a row whose numbers have this width.

    Only AVX-512 has registers for bits. Elsewhere LLVM may take them apart one by one, so each
    place gets a copy of the piece of the word that holds its bit.
    """
    if AVX512:
        return builder.bitcast(word, ir.VectorType(ir.IntType(1), ROW))
    number = ir.IntType(width)
    pieces = builder.bitcast(word, ir.VectorType(number, ROW // width))
    places = ir.VectorType(ir.IntType(32), ROW)([place // width for place in range(ROW)])
    bits = ir.VectorType(number, ROW)([1 << place % width for place in range(ROW)])
    copies = builder.shuffle_vector(pieces, pieces, places)
    return builder.icmp_unsigned("==", builder.and_(copies, bits), bits)


@intrinsic
def where(typing: object, word: types.Type, if_set: types.Type, if_clear: types.Type) -> Intrinsic:
    """As in NumPy. One of the two may be a number."""
    row = _row_among(if_set, if_clear)
    assert row

    def emit(
        context: BaseContext, builder: ir.IRBuilder, call: Signature, values: Values
    ) -> ir.Value:
        rows = _as_rows(context, builder, values[1:], call.args[1:], row)
        return builder.select(_mask(builder, values[0], row.dtype.bitwidth), *rows)

    return row(types.int64, if_set, if_clear), emit


def _converting(dtype: types.Number) -> Any:
    """To a row of this type, from a number or from a row of narrower whole numbers."""
    row = RowType(dtype)

    @intrinsic
    def convert(typing: object, given: types.Type) -> Intrinsic:
        def emit(
            context: BaseContext, builder: ir.IRBuilder, _: object, values: Values
        ) -> ir.Value:
            if not isinstance(given, RowType):
                return _as_rows(context, builder, values, [given], row)[0]
            return (builder.uitofp if row.is_real else builder.zext)(values[0], row.vector)

        return row(given), emit

    return convert


as_shorts, as_indices, as_singles = map(_converting, (types.uint16, types.uint32, types.float32))
