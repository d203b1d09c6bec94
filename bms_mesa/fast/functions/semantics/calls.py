"""Machine code for calls and assignments, where Numba's differs from Python's."""

import math
import operator
from typing import Any

import numpy as np
from llvmlite import ir as llvm
from numba import types
from numba.core import ir

from bms_mesa.fast.functions.semantics import arithmetic
from bms_mesa.fast.functions.semantics.operators import (
    FLOAT,
    FLOAT32,
    INT,
    TOO_LARGE,
    OperatorLowering,
)
from bms_mesa.fast.functions.semantics.origins import NUMBER, PYTHON, numpy_types_in, plain_type
from bms_mesa.fast.functions.semantics.refusals import refusal

_TO_WHOLE_NUMBERS = int, round, math.floor, math.ceil, math.trunc
_OF_ARRAYS: dict[object, object] = {np.sum: arithmetic.array_sum, np.mean: arithmetic.array_mean}
_OF_ARRAYS |= {"array.sum": arithmetic.array_sum, "array.mean": arithmetic.array_mean}
_MAY_OVERFLOW = math.exp, math.expm1, math.sinh, math.cosh, math.ldexp
_CUT_OFF = (
    "A compiled list or dict keeps the type of its first values, and this one does not fit it. "
    "Start it with floats, as in [0.0] * n."
)


def called(callee: types.Type) -> Any:
    """The function, or for a method a name such as "list.sort"."""
    if isinstance(callee, types.BoundFunction):
        key = callee.typing_key
        if isinstance(key, tuple):  # (class of the type, name)
            return f"{str(callee.this).removeprefix('readonly ').partition('(')[0]}.{key[1]}"
        return key
    return getattr(callee, "typing_key", None)


class CallLowering(OperatorLowering):
    def lower_expr(self, resty: types.Type, expr: ir.Expr) -> llvm.Value:
        value = None
        if expr.op == "unary":
            value = self.unary(expr.fn, expr.value, resty)
        elif expr.op == "binop" and expr.fn is operator.contains:
            self._require_held(expr.rhs, self.fndesc.calltypes[expr].args[1])
        elif expr.op == "call" and not expr.vararg:
            value = self._call(expr, resty)
        return super().lower_expr(resty, expr) if value is None else value

    def lower_assign(self, ty: types.Type, inst: ir.Assign) -> llvm.Value:
        """A name that holds whole numbers on one path and floats on another is a float."""
        whole = isinstance(inst.value, ir.Var) and self.typeof(inst.value.name) == INT
        if whole and isinstance(ty, types.Float):
            self.require_exact_as_float(self.load(inst.value, INT))
        return super().lower_assign(ty, inst)

    def lower_inst(self, inst: ir.Stmt) -> None:
        if isinstance(inst, ir.SetItem | ir.StaticSetItem):
            container = self.type_of(inst.target)
            if isinstance(container, types.List):
                self._require_held(inst.value, container.dtype)
            elif isinstance(container, types.DictType):
                self._require_held(inst.value, container.value_type)
            elif isinstance(container, types.Array) and isinstance(container.dtype, types.Integer):
                self._require_storable(inst.value, container)
        if isinstance(inst, ir.SetAttr) and hasattr(self.type_of(inst.target), "lower_assignment"):
            self._assign_to_view(inst)
        else:
            super().lower_inst(inst)

    def _assign_to_view(self, inst: ir.SetAttr) -> None:
        """Such as a cell, which checks the value. Numba would cast it to the attribute's type."""
        view, value = self.type_of(inst.target), self.loadvar(inst.value.name)
        new = value, self.typeof(inst.value.name)
        view.lower_assignment(
            self.context, self.builder, self.load(inst.target, view), inst.attr, new
        )

    def _require_held(self, variable: ir.Var, wanted: types.Type) -> None:
        """Numba would cut off a fraction, or make any number True, to fit it into this type."""
        kind, wanted = self.type_of(variable), plain_type(wanted)
        narrower = isinstance(wanted, types.Integer | types.Boolean) and wanted != kind
        if narrower and isinstance(kind, NUMBER):
            value = self._as_whole_number(variable, _CUT_OFF)
            held = self.context.cast(self.builder, value, INT, wanted)
            again = self.context.cast(self.builder, held, wanted, FLOAT)
            same = self.builder.fcmp_ordered("==", again, self.load(variable, FLOAT))
            self.require(same, _CUT_OFF)

    def _require_storable(self, variable: ir.Var, array: types.Array) -> None:
        if isinstance(self.type_of(variable), NUMBER):
            self.require_within(self._as_whole_number(variable, TOO_LARGE), numpy_types_in(array))

    def _as_whole_number(self, variable: ir.Var, cause: str) -> llvm.Value:
        if isinstance(self.type_of(variable), types.Float):
            magnitude = self.magnitude(self.load(variable, FLOAT))
            self.require_that(magnitude, "<", 2.0**63, cause)
        return self.load(variable, INT)

    def _call(self, call: ir.Expr, result: types.Type) -> llvm.Value | None:
        callee, given = self.typeof(call.func.name), [*call.args, *dict(call.kws).values()]
        function, kinds = called(callee), [self.type_of(variable) for variable in given]
        origins = set().union(*(self.origins[variable.name] for variable in given))
        if function in (sorted, "list.sort") and "key" in dict(call.kws):
            return self._sort(call, result)
        if function in _OF_ARRAYS:
            return self._of_array(_OF_ARRAYS[function], call, result)
        if isinstance(callee, types.BoundFunction) and isinstance(callee.this, types.List):
            for variable, wanted in zip(call.args, self.fndesc.calltypes[call].args, strict=False):
                self._require_held(variable, wanted)
        if function in (sum, min, max, divmod) or (function is round and len(given) == 2):
            if np.float32 in origins and (len(given) > 1 or function is sum):
                raise refusal(call.loc, FLOAT32)
            if function is sum:
                return self._sum(given, result)
            if function is round:
                return self._round(given, result)
            if function is not divmod and isinstance(result, types.Float):
                return self._extreme(function, given, result)
        if not kinds or not all(isinstance(kind, NUMBER) for kind in kinds):
            return None
        if function is divmod and kinds[0] == INT:
            self.require_that(self.load(given[0], INT), "!=", -(2**63), TOO_LARGE)
        if function is abs:
            return self.unary(abs, given[0], result)
        if function in _TO_WHOLE_NUMBERS and isinstance(result, types.Integer):
            whole = self._as_whole_number(given[0], "This is no whole number of 64 bits.")
            if not isinstance(kinds[0], types.Float):
                return self.context.cast(self.builder, whole, INT, result)
        elif getattr(function, "__module__", "") == "math" and isinstance(result, types.Float):
            return self._math(function, call, result)
        return None

    def _compiled(self, function: object, result: types.Type, *arguments: Any) -> llvm.Value:
        """A function of `arithmetic`. An argument is a variable, or a value and its type."""
        values, kinds = zip(
            *(
                (self.load(one, self.type_of(one)), self.type_of(one))
                if isinstance(one, ir.Var)
                else one
                for one in arguments
            ),
            strict=True,
        )
        return self.context.compile_internal(self.builder, function, result(*kinds), values)

    def _math(self, function: object, call: ir.Expr, result: types.Type) -> llvm.Value:
        """Python raises an error where C returns NaN or an infinity."""
        values = [self.load(variable, FLOAT) for variable in call.args]
        if function is math.pow:
            value = self.c_power(*values)
        elif function is math.ldexp:
            value = self.context.cast(self.builder, super().lower_expr(result, call), result, FLOAT)
        else:
            value, _ = self.apply(function, *((value, FLOAT) for value in values))
        with self.builder.if_then(
            self.builder.not_(self.keeps_finite(value, *values)), likely=False
        ):
            if function in _MAY_OVERFLOW:
                self.return_exception(OverflowError, ("math range error",), self.loc)
            else:
                self.return_exception(ValueError, ("math domain error",), self.loc)
        return self.context.cast(self.builder, value, FLOAT, result)

    def _extreme(
        self, function: object, given: list[ir.Var], result: types.Type
    ) -> llvm.Value | None:
        """Of floats, among which Python passes over a NaN unless it comes first."""
        if len(given) == 1:
            if isinstance(self.type_of(given[0]), types.Tuple):  # of several types
                return None
            plain = arithmetic.smallest if function is min else arithmetic.largest
            best = self._compiled(plain, FLOAT, given[0])
        else:
            best, *others = (self.load(variable, FLOAT) for variable in given)
            for other in others:
                better = self.builder.fcmp_ordered("<" if function is min else ">", other, best)
                best = self.builder.select(better, other, best)
        return self.context.cast(self.builder, best, FLOAT, result)

    def _sum(self, given: list[ir.Var], result: types.Type) -> llvm.Value | None:
        items, origins = given[0], self.origins[given[0].name]
        if result not in (INT, FLOAT, types.uint64):
            return None
        kind = FLOAT if result == FLOAT else INT
        start = self.load(given[1], kind) if given[1:] else self.context.get_constant(kind, 0)
        if kind == FLOAT:
            plain = arithmetic.python_sum if PYTHON in origins else arithmetic.plain_sum
            return self._compiled(plain, FLOAT, items, (start, FLOAT))
        values = self.load(items, self.type_of(items)), start
        total = self.whole_result(arithmetic.whole_sum, (self.type_of(items), INT), values)
        self.require_within(total, origins - {np.bool_})
        return total

    def _round(self, given: list[ir.Var], result: types.Type) -> llvm.Value:
        number, digits = self.load(given[0], FLOAT), self.load(given[1], INT)
        if self.type_of(given[0]) == INT:
            self.require_exact_as_float(self.load(given[0], INT))
        cause = f"Compiled code rounds to at most {arithmetic.MOST_DIGITS} digits."
        self.require_that(digits, "<=", arithmetic.MOST_DIGITS, cause)
        self.require_that(digits, ">=", -arithmetic.MOST_DIGITS, cause)
        pair = types.UniTuple(FLOAT, 2)
        both = self._compiled(arithmetic.rounded, pair, (number, FLOAT), (digits, INT))
        by_python, by_numpy = (self.builder.extract_value(both, place) for place in (0, 1))
        origins = self.origins[given[0].name]
        if PYTHON in origins and origins != {PYTHON}:
            cause = "Python and NumPy round this differently. Write round(float(x), digits)."
            self.require(self.builder.fcmp_unordered("==", by_python, by_numpy), cause)
        value = by_python if PYTHON in origins else by_numpy
        return self.context.cast(self.builder, value, FLOAT, result)

    def _receiver(self, call: ir.Expr) -> tuple[llvm.Value, types.Type]:
        """The object of a method, or the first argument of a function."""
        callee = self.typeof(call.func.name)
        if isinstance(callee, types.BoundFunction):
            return self.loadvar(call.func.name), callee.this
        return self.load(call.args[0], self.type_of(call.args[0])), self.type_of(call.args[0])

    def _of_array(self, function: object, call: ir.Expr, result: types.Type) -> llvm.Value | None:
        is_method = isinstance(self.typeof(call.func.name), types.BoundFunction)
        if call.kws or len(call.args) != (0 if is_method else 1):
            return None
        array, kind = self._receiver(call)
        if not isinstance(kind, types.Array) or kind.dtype != FLOAT or not kind.ndim:
            return None
        return self._compiled(function, FLOAT, (array, kind))

    def _sort(self, call: ir.Expr, result: types.Type) -> llvm.Value:
        keywords, (items, kind) = dict(call.kws), self._receiver(call)
        if result != types.none:  # `sorted` works on a new list
            items, kind = self._compiled(lambda given: list(given), result, (items, kind)), result
        reverse = self.context.get_constant(types.boolean, False)
        if "reverse" in keywords:
            reverse = self.load(keywords["reverse"], types.boolean)
        arguments = (items, kind), keywords["key"], (reverse, types.boolean)
        nothing = self._compiled(arithmetic.sort_stably, types.none, *arguments)
        return nothing if result == types.none else items
