"""Machine code for Python's operators. It checks each value that Numba would get wrong."""

import operator
from typing import Any

import numpy as np
from llvmlite import ir as llvm
from numba import types
from numba.core import callconv, cgutils, ir

from bms_mesa.fast.functions.semantics import arithmetic
from bms_mesa.fast.functions.semantics.origins import (
    NUMBER,
    PYTHON,
    WIDE,
    Origin,
    Origins,
    plain_type,
)
from bms_mesa.fast.functions.semantics.refusals import Refused, refusal
from bms_mesa.fast.functions.semantics.sites import SiteLowering

_COMPARISONS = operator.lt, operator.le, operator.eq, operator.ne, operator.gt, operator.ge
_DIVISIONS = operator.truediv, operator.floordiv, operator.mod
_IDENTITIES = operator.is_, operator.is_not
_MAY_OVERFLOW = {operator.add: "sadd", operator.sub: "ssub", operator.mul: "smul"}
TOO_LARGE = "A whole number grows beyond 64 bits, which compiled code lacks. Use floats."
FLOAT32 = (
    "This may compute in NumPy's float32, which rounds differently. Convert what you take from "
    "the array with float(), or make it an array of float64."
)
INT, FLOAT = types.int64, types.float64
INT_BITS = llvm.IntType(64)(63)  # without the sign
Typed = tuple[llvm.Value, types.Type]


class OperatorLowering(SiteLowering):
    """A method that returns None leaves the operation to Numba."""

    @property
    def origins(self) -> Origins:
        return self.metadata["origins"]

    def type_of(self, variable: ir.Var) -> types.Type:
        return plain_type(self.typeof(variable.name))

    def load(self, variable: ir.Var, kind: types.Type) -> llvm.Value:
        if kind == INT and self.type_of(variable) == types.uint64:
            self.require_that(self.load(variable, types.uint64), ">=", 0, TOO_LARGE)
        value = self.loadvar(variable.name)
        return self.context.cast(self.builder, value, self.typeof(variable.name), kind)

    def apply(self, function: object, *arguments: Typed) -> Typed:
        """Numba's own version of an operator or a function."""
        typing = self.context.typing_context
        callee = typing.resolve_value_type(function)
        signature = callee.get_call_type(typing, tuple(kind for _, kind in arguments), {})
        values = [
            self.context.cast(self.builder, value, kind, wanted)
            for (value, kind), wanted in zip(arguments, signature.args, strict=True)
        ]
        result = self.context.get_function(callee, signature)(self.builder, values)
        return result, signature.return_type

    def require(self, condition: llvm.Value, cause: str) -> None:
        """Or refuse. The user's `except` cannot catch that, since Python may see no error."""
        with self.builder.if_then(self.builder.not_(condition), likely=False):
            self.call_conv.set_static_user_exc(self.builder, Refused, (cause,))
            self.call_conv._return_errcode_raw(self.builder, callconv.RETCODE_USEREXC)

    def require_that(self, value: llvm.Value, relation: str, bound: float, cause: str) -> None:
        whole = isinstance(value.type, llvm.IntType)
        compare = self.builder.icmp_signed if whole else self.builder.fcmp_ordered
        self.require(compare(relation, value, value.type(bound)), cause)

    def require_within(self, value: llvm.Value, origins: set[Origin]) -> None:
        """A whole number must fit each of NumPy's small types that it may have."""
        for origin in sorted(origins - WIDE, key=str):
            limits = None if origin is np.bool_ else np.iinfo(origin)  # type: ignore[type-var,arg-type]
            low, high = (int(limits.min), int(limits.max)) if limits else (0, 1)
            cause = (
                f"This does not fit NumPy's {np.dtype(origin)}, in which Python computes it. "
                "Convert what you take from the array with int()."
            )
            self.require_that(value, ">=", low, cause)
            self.require_that(value, "<=", min(high, 2**63 - 1), cause)

    def is_finite(self, value: llvm.Value) -> llvm.Value:
        return self.builder.fcmp_ordered("<", self.magnitude(value), value.type(np.inf))

    def magnitude(self, value: llvm.Value) -> llvm.Value:
        return self.apply(abs, (value, FLOAT))[0]

    def lower_binop(self, resty: types.Type, expr: ir.Expr, op: object) -> llvm.Value:
        op = expr.immutable_fn if expr.op == "inplace_binop" and self._numbers(expr) else op
        if op in (*_IDENTITIES, operator.eq, operator.ne) and self._may_be_none(expr):
            return self._compare_optionals(op, expr.lhs, expr.rhs)
        if not self._numbers(expr) or op in _IDENTITIES:
            return super().lower_binop(resty, expr, op)
        origins = self.origins.of_operation(expr.lhs, expr.rhs)
        if op in _DIVISIONS and origins - {PYTHON}:
            cause = "This divides one of NumPy's numbers by zero."
            self.require(self.load(expr.rhs, types.boolean), cause)
        kinds = self.type_of(expr.lhs), self.type_of(expr.rhs)
        if np.float32 in origins:
            value, kind = self._in_float32(op, expr, origins)
        elif op is operator.truediv or any(isinstance(kind, types.Float) for kind in kinds):
            value, kind = self._on_floats(op, expr)
        else:
            value, kind = self._on_ints(op, self.load(expr.lhs, INT), self.load(expr.rhs, INT))
            if kind == INT:
                self.require_within(value, origins)
        return self.context.cast(self.builder, value, kind, resty)

    def _numbers(self, expr: ir.Expr) -> bool:
        return all(isinstance(self.type_of(v), NUMBER) for v in (expr.lhs, expr.rhs))

    def _may_be_none(self, expr: ir.Expr) -> bool:
        kinds = [self.typeof(variable.name) for variable in (expr.lhs, expr.rhs)]
        return types.none not in kinds and any(isinstance(k, types.Optional) for k in kinds)

    def _compare_optionals(self, op: object, *operands: ir.Var) -> llvm.Value:
        """Numba would raise for a None, or answer from the types alone."""
        builder, kinds = self.builder, [self.type_of(variable) for variable in operands]
        first, second = (
            self.context.make_helper(builder, optional, self.load(variable, optional))
            for variable, optional in zip(operands, map(types.Optional, kinds), strict=True)
        )
        relation = "==" if op in (operator.eq, operator.is_) else "!="
        answer = builder.icmp_unsigned(relation, first.valid, second.valid)
        result = cgutils.alloca_once_value(builder, answer)
        with builder.if_then(builder.trunc(builder.and_(first.valid, second.valid), answer.type)):
            same, _ = self.apply(op, (first.data, kinds[0]), (second.data, kinds[1]))
            builder.store(same, result)
        return builder.load(result)

    def _on_ints(self, op: object, left: llvm.Value, right: llvm.Value) -> Typed:
        builder = self.builder
        if op in _MAY_OVERFLOW:
            outcome = getattr(builder, f"{_MAY_OVERFLOW[op]}_with_overflow")(left, right)
            self.require(builder.not_(builder.extract_value(outcome, 1)), TOO_LARGE)
            return builder.extract_value(outcome, 0), INT
        if op is operator.pow:
            cause = "A whole number gets a negative power. Make the base a float, as in 2.0 ** n."
            self.require_that(right, ">=", 0, cause)
            return self.whole_result(arithmetic.whole_power, (INT, INT), (left, right)), INT
        if op in (operator.lshift, operator.rshift):
            self.require_that(right, ">=", 0, "A shift is by a negative count.")
            count = builder.select(builder.icmp_signed("<", right, INT_BITS), right, INT_BITS)
            if op is operator.rshift:
                return builder.ashr(left, count), INT
            shifted = builder.shl(left, count)
            self.require(builder.icmp_signed("==", builder.ashr(shifted, count), left), TOO_LARGE)
            self.require_that(shifted, "!=", -(2**63), TOO_LARGE)
            return shifted, INT
        if op is operator.floordiv:
            self.require_that(left, "!=", -(2**63), TOO_LARGE)
        return self.apply(op, (left, INT), (right, INT))

    def whole_result(self, function: object, kinds: Any, values: Any) -> llvm.Value:
        """Of a function that also says whether its result fits."""
        signature = types.Tuple((INT, types.boolean))(*kinds)
        outcome = self.context.compile_internal(self.builder, function, signature, values)
        self.require(self.builder.extract_value(outcome, 1), TOO_LARGE)
        return self.builder.extract_value(outcome, 0)

    def _on_floats(self, op: object, expr: ir.Expr) -> Typed:
        left, right = self.load(expr.lhs, FLOAT), self.load(expr.rhs, FLOAT)
        whole = [v for v in (expr.lhs, expr.rhs) if isinstance(self.type_of(v), types.Integer)]
        if op in _COMPARISONS or len(whole) == 2:  # Python does not round them first
            for variable in whole:
                self.require_exact_as_float(self.load(variable, INT))
        if op is operator.pow:
            power = self.c_power(left, right)
            cause = "This power is no finite real number."
            self.require(self.keeps_finite(power, left, right), cause)
            return power, FLOAT
        return self.apply(op, (left, FLOAT), (right, FLOAT))

    def require_exact_as_float(self, whole: llvm.Value) -> None:
        builder = self.builder
        shifted = builder.add(whole, whole.type(2**53))
        with builder.if_then(builder.icmp_unsigned(">", shifted, whole.type(2**54)), likely=False):
            cause = "A whole number beyond 2⁵³ is rounded to a float here, and not in Python."
            as_float = builder.sitofp(whole, llvm.DoubleType())
            self.require_that(as_float, "<", 2.0**63, cause)
            again = builder.fptosi(as_float, whole.type)
            self.require(builder.icmp_signed("==", again, whole), cause)

    def c_power(self, base: llvm.Value, exponent: llvm.Value) -> llvm.Value:
        """The C library's, as in Python. LLVM would put in products, which round differently."""
        kind = llvm.FunctionType(base.type, [base.type] * 2)
        function = cgutils.get_or_insert_function(self.module, kind, "pow")
        function.attributes.add("nobuiltin")
        return self.builder.call(function, [base, exponent])

    def keeps_finite(self, result: llvm.Value, *arguments: llvm.Value) -> llvm.Value:
        """Python's test of a C function: no NaN out of numbers, no infinity out of finite ones."""
        builder = self.builder
        fine = cgutils.alloca_once_value(builder, self.is_finite(result))
        with builder.if_then(builder.not_(builder.load(fine)), likely=False):
            is_number = builder.fcmp_ordered("ord", result, result)
            for argument in arguments:
                passed_on = builder.or_(is_number, builder.fcmp_unordered("uno", *[argument] * 2))
                excused = builder.and_(builder.not_(self.is_finite(argument)), passed_on)
                builder.store(builder.or_(builder.load(fine), excused), fine)
        return builder.load(fine)

    def _in_float32(self, op: object, expr: ir.Expr, origins: set[Origin]) -> Typed:
        if origins != {np.float32} or op is operator.pow:
            raise refusal(expr.loc, FLOAT32)
        left, right = (self.load(variable, types.float32) for variable in (expr.lhs, expr.rhs))
        return self.apply(op, (left, types.float32), (right, types.float32))

    def unary(self, op: object, operand: ir.Var, result: types.Type) -> llvm.Value | None:
        """Minus, plus, ~ or abs, of a whole number or a truth value."""
        kind, origins = self.type_of(operand), self.origins[operand.name]
        if op is operator.not_ or not isinstance(kind, types.Integer | types.Boolean):
            return None
        if op is operator.invert and isinstance(kind, types.Boolean):
            if PYTHON in origins:
                raise refusal(self.loc, "In Python ~True is -2 and ~False is -1. Write `not`.")
            return None
        value = self.load(operand, INT)
        if op is operator.invert and all(
            origin and np.dtype(origin).kind == "u" for origin in origins
        ):
            return None
        self.require_that(value, "!=", -(2**63), TOO_LARGE)
        value, _ = self.apply(op, (value, INT))
        self.require_within(value, origins)
        return self.context.cast(self.builder, value, INT, result)
