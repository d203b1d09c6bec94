"""What Numba would compile to something else, or without a check of its memory, is refused."""

import operator
from collections.abc import Iterator

import numpy as np
from numba import types
from numba.core import ir

from bms_mesa.fast.functions.semantics.calls import called
from bms_mesa.fast.functions.semantics.operators import FLOAT32
from bms_mesa.fast.functions.semantics.origins import (
    NUMBER,
    PYTHON,
    WIDE,
    Origins,
    numpy_types_in,
    plain_type,
)
from bms_mesa.fast.functions.semantics.refusals import refusal
from bms_mesa.fast.functions.semantics.rewrites import DEPTH
from bms_mesa.imitation.arithmetic import fermi

_IGNORE_ORDER = len, min, max, sorted, bool, set
_UNCHECKED = np.lib.stride_tricks.as_strided, "array.itemset"
_FRACTIONS = {np.float32, np.float64}


class Checks:
    """Each method yields the reasons for which it refuses one kind of expression."""

    def __init__(
        self, code: ir.FunctionIR, type_of: dict[str, types.Type], origins: Origins
    ) -> None:
        self._code, self._types, self._origins = code, type_of, origins

    def run(self) -> None:
        for block in self._code.blocks.values():
            for statement in block.body:
                for cause in self._statement(statement):
                    raise refusal(statement.loc, cause)

    def _type(self, variable: ir.Var) -> types.Type:
        return plain_type(self._types[variable.name])

    def _statement(self, statement: ir.Stmt) -> Iterator[str]:
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            yield from self._item(statement.target)
            yield from self._growing(statement.target, statement.value)
        if not isinstance(statement, ir.Assign) or not isinstance(statement.value, ir.Expr):
            return
        expr = statement.value
        if expr.op in ("getitem", "static_getitem"):
            yield from self._item(expr.value)
        elif expr.op in ("binop", "inplace_binop"):
            yield from self._operator(expr, statement.target)
        elif expr.op == "call":
            yield from self._call(expr)
        elif expr.op in ("getiter", "exhaust_iter"):
            yield from self._in_order(expr.value)
        elif expr.op == "getattr" and expr.attr == "ctypes":
            yield "Compiled code takes no addresses of arrays."

    def _item(self, container: ir.Var) -> Iterator[str]:
        if isinstance(self._type(container), types.NumpyFlatType):
            yield "Compiled code cannot check an index of .flat. Index .ravel() instead."

    def _growing(self, container: ir.Var, more: ir.Var) -> Iterator[str]:
        kinds = self._type(container), self._type(more)
        if isinstance(kinds[0], types.List) and isinstance(kinds[1], types.IterableType):
            held, added = map(numpy_types_in, kinds)
            if added & _FRACTIONS and not held & _FRACTIONS:
                yield "A compiled list of whole numbers takes no floats. Start it with floats."

    def _in_order(self, items: ir.Var) -> Iterator[str]:
        if isinstance(self._type(items), types.Set):
            yield "A compiled set has another order than Python's. Write sorted(...) around it."

    def _operator(self, expr: ir.Expr, result: ir.Var) -> Iterator[str]:
        kinds = self._type(expr.lhs), self._type(expr.rhs)
        if expr.fn is operator.iadd:
            yield from self._growing(expr.lhs, expr.rhs)
        if isinstance(self._type(result), types.Array) and expr.op == "binop":
            small = set().union(*map(numpy_types_in, kinds)) - WIDE - {np.bool_}
            if small and numpy_types_in(self._type(result)) - small - {np.bool_}:
                as_in_numpy = (
                    small.isdisjoint(_FRACTIONS) and self._type(result).dtype.name[0] == "f"
                )
                if not as_in_numpy:
                    yield "This array has a small type, which Numba widens. Convert it with astype."
        if not all(isinstance(kind, NUMBER) for kind in kinds):
            return
        origins = self._origins.of_operation(expr.lhs, expr.rhs)
        if expr.fn in (operator.is_, operator.is_not):
            alike = kinds[0] == kinds[1] and not isinstance(kinds[0], types.Float)
            if not alike or origins != {PYTHON}:
                yield "`is` asks whether two numbers are one object. Write == instead."
        elif expr.fn in (operator.sub, operator.isub) and origins == {np.bool_}:
            yield "NumPy does not subtract truth values. Convert them with int()."

    def _call(self, call: ir.Expr) -> Iterator[str]:
        callee, given = self._type(call.func), [*call.args, *dict(call.kws).values()]
        function = called(callee)
        if function in _UNCHECKED:
            yield "Compiled code cannot check this access to memory."
        if function == "set.pop":
            yield "A compiled set has another order than Python's. Take min(...) of it."
        if function is range and any(isinstance(self._type(v), types.Float) for v in given):
            yield "range takes whole numbers. Divide with //, or convert with int()."
        if function not in _IGNORE_ORDER and not str(function).startswith("set."):
            for variable in given:
                if not isinstance(callee, types.Dispatcher):
                    yield from self._in_order(variable)
        if isinstance(callee, types.RecursiveCall) and DEPTH not in dict(call.kws):
            yield "A compiled function can recur only by its own name, and without *arguments."
        if function is fermi and any(np.float32 in self._origins[v.name] for v in given):
            yield FLOAT32
