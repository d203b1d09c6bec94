"""Which numbers would be NumPy's if the function ran as Python.

Numba has one kind of number. Python has its own and NumPy's, which differ: `np.uint8(200) + 100`
wraps around, and `np.True_ + np.True_` is True. A number's *origin* is its NumPy type, or `PYTHON`.
A variable has a set of possible origins, and a container has those of its items.
"""

import inspect
import math
import operator
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from numba import types
from numba.core import ir
from numba.np.numpy_support import as_dtype

from bms_mesa.fast.functions.semantics.rewrites import expressions, known_value

Origin = type[np.generic] | None
PYTHON: Origin = None
WIDE = {PYTHON, np.int64, np.float64}  # whose arithmetic is that of Numba's own numbers
NUMBER = types.Boolean | types.Integer | types.Float
_MAKE_PYTHON_NUMBERS = bool, int, float, len, range
_PYTHON_FACTS_OF_ARRAYS = "shape", "size", "ndim", "item"
_CHANGEABLE = types.List | types.Set | types.DictType | types.BoundFunction


def plain_type(kind: types.Type) -> types.Type:
    """Without its constant value, and without the None that it may also hold."""
    return types.unliteral(kind.type if isinstance(kind, types.Optional) else kind)


def numpy_types_in(kind: types.Type) -> set[Origin]:
    """Of a number, or of the numbers in a container."""
    kind = plain_type(kind)
    if isinstance(kind, NUMBER):
        return {as_dtype(kind).type}
    if isinstance(kind, types.BaseTuple):
        return set().union(*map(numpy_types_in, kind))
    return numpy_types_in(kind.dtype) if isinstance(kind, types.Array | types.List) else set()


def _of_value(value: object) -> set[Origin]:
    if isinstance(value, tuple):
        return set().union(*map(_of_value, value))
    if isinstance(value, np.ndarray | np.generic):
        return {value.dtype.type} if value.dtype.names is None else {np.int64}
    return {PYTHON} if isinstance(value, int | float) else set()


def promoted(one: Origin, one_type: types.Type, other: Origin, other_type: types.Type) -> Origin:
    """The type in which NumPy computes with two numbers. A Python number adapts to the other."""
    if one is PYTHON and other is PYTHON:
        return PYTHON
    samples = (
        as_dtype(plain_type(kind)).type(0).item() if origin is PYTHON else origin
        for origin, kind in ((one, one_type), (other, other_type))
    )
    return np.result_type(*samples).type


def _arguments(function: Any, call: ir.Expr) -> dict[str, list[ir.Var]]:
    """For each parameter, the variables that may give it its value."""
    signature = inspect.signature(function)
    if call.vararg:
        return {name: call.list_vars() for name in signature.parameters}
    bound = signature.bind(*call.args, **dict(call.kws)).arguments
    return {
        name: [*given] if isinstance(given, tuple) else [given] for name, given in bound.items()
    }


class Origins(defaultdict[str, set[Origin]]):
    """By variable, for a typed function in which each variable is assigned once."""

    def __init__(self, code: ir.FunctionIR, type_of: dict[str, types.Type]) -> None:
        super().__init__(set)
        self._code, self._type_of = code, type_of
        statements = [statement for block in code.blocks.values() for statement in block.body]
        found = -1
        while found < (found := sum(map(len, self.values()))):
            for statement in statements:
                self._follow(statement)
        returns = [statement.value for statement in statements if isinstance(statement, ir.Return)]
        self.returned = self._of_all(returns)

    def of_operation(self, left: ir.Var, right: ir.Var) -> set[Origin]:
        """The types in which an operator on two numbers may compute."""
        one_type, other_type = self._type_of[left.name], self._type_of[right.name]
        pairs = product(self[left.name], self[right.name])
        return {promoted(one, one_type, other, other_type) for one, other in pairs}

    def inform_helpers(self) -> bool:
        """Tell each helper the origins of its arguments, and return whether that was news.

        It was compiled while this function got its types, for Python's numbers or those of earlier
        calls. So it is compiled again if it gets others.
        """
        news = False
        for _, statement in expressions(self._code, "call"):
            call, callee = statement.value, self._type_of[statement.value.func.name]
            recursive = isinstance(callee, types.RecursiveCall)
            helper = getattr(callee.dispatcher_type if recursive else callee, "dispatcher", None)
            passed = getattr(helper and helper.py_func, "passed", None)
            if helper is None or passed is None:
                continue
            assumed = {name: set(origins) for name, origins in passed.items()}
            for name, variables in _arguments(helper.py_func, call).items():
                passed.setdefault(name, set()).update(self._of_all(variables) or {PYTHON})
            if any(origins != assumed.get(name, {PYTHON}) for name, origins in passed.items()):
                news = True
                if not recursive:
                    helper.recompile()
        return news

    def _of_all(self, variables: Any) -> set[Origin]:
        return set().union(*(self[v.name] for v in variables if isinstance(v, ir.Var)))

    def _follow(self, statement: ir.Stmt) -> None:
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            self._store(statement.target, self[statement.value.name])
        if not isinstance(statement, ir.Assign):
            return
        name, value = statement.target.name, statement.value
        kind = plain_type(self._type_of[name])
        self[name] |= {*self._fitting(self._of(value, kind), kind)}
        if isinstance(kind, _CHANGEABLE) and isinstance(value, ir.Var | ir.Expr):
            for alias in [value] if isinstance(value, ir.Var) else value.list_vars():
                self._store(alias, self[name])

    def _store(self, container: ir.Var, origins: set[Origin]) -> None:
        if isinstance(self._type_of[container.name], _CHANGEABLE):
            self[container.name] |= origins

    def _fitting(self, origins: set[Origin], kind: types.Type) -> Iterator[Origin]:
        """A comparison of NumPy's numbers gives its bool, and a quotient its float."""
        own = numpy_types_in(kind)
        if isinstance(kind, types.Array):
            yield from own
            return
        for origin in origins:
            if origin is None or not isinstance(kind, NUMBER):
                yield origin
            elif isinstance(kind, types.Boolean):
                yield np.bool_
            elif isinstance(kind, types.Float) == issubclass(origin, np.floating):
                yield origin
            else:
                yield from own

    def _of(self, value: Any, kind: types.Type) -> set[Origin]:
        if isinstance(value, ir.Const | ir.Global | ir.FreeVar):
            return _of_value(value.value)
        if isinstance(value, ir.Arg):
            if isinstance(kind, types.Omitted):
                return _of_value(kind.value)
            return self._code.func_id.func.passed.get(value.name, {PYTHON})
        if isinstance(value, ir.Var):
            return self[value.name]
        if not isinstance(value, ir.Expr):
            return set()
        if value.op == "phi":
            return self._of_all(value.incoming_values)
        if value.op in ("binop", "inplace_binop"):
            return self._of_operator(value)
        if value.op == "unary" and value.fn is operator.not_:
            return {PYTHON}
        if value.op in ("getitem", "static_getitem"):
            return self._of_item(value.value, kind)
        if value.op == "getattr":
            return self._of_attribute(value, kind)
        if value.op == "call":
            return self._of_call(value, kind)
        return self._of_all(value.list_vars())

    def _of_operator(self, value: ir.Expr) -> set[Origin]:
        if value.fn in (operator.is_, operator.is_not, operator.contains):
            return {PYTHON}
        operands = value.lhs, value.rhs
        if all(isinstance(plain_type(self._type_of[v.name]), NUMBER) for v in operands):
            return self.of_operation(*operands)
        return self._of_all(operands) or {PYTHON}

    def _of_item(self, container: ir.Var, kind: types.Type) -> set[Origin]:
        """Of a tuple such as (index, item), an item's own type says which part it is."""
        origins = self[container.name]
        if isinstance(self._type_of[container.name], types.Tuple) and origins - {PYTHON}:
            return (origins & {PYTHON}) | numpy_types_in(kind)
        return origins

    def _of_attribute(self, value: ir.Expr, kind: types.Type) -> set[Origin]:
        owner = self._type_of[value.value.name]
        if isinstance(owner, types.Module):
            return _of_value(getattr(owner.pymod, value.attr, None))
        if isinstance(owner, types.Array | NUMBER) and value.attr in _PYTHON_FACTS_OF_ARRAYS:
            return {PYTHON}
        if isinstance(owner, types.Array | _CHANGEABLE | NUMBER):
            return self[value.value.name]
        return self._of_item(value.value, kind) or {PYTHON}

    def _of_call(self, call: ir.Expr, kind: types.Type) -> set[Origin]:
        callee, function = self._type_of[call.func.name], known_value(self._code, call.func)
        given = self._of_all([*call.args, *dict(call.kws).values(), call.vararg])
        home = str(getattr(function, "__module__", type(function).__module__))
        if isinstance(callee, types.BoundFunction):
            if isinstance(callee.this, types.Array):
                return {PYTHON} if self[call.func.name] == {PYTHON} else numpy_types_in(kind)
            if isinstance(callee.this, _CHANGEABLE):
                self[call.func.name] |= given
            return self[call.func.name]
        if home.startswith("numpy") or isinstance(function, np.ufunc):
            return numpy_types_in(kind)
        rounds_to_int = function is round and len(call.args) + len(call.kws) == 1
        if home == math.__name__ or rounds_to_int or function in _MAKE_PYTHON_NUMBERS:
            return {PYTHON}
        if isinstance(callee, types.Dispatcher):
            compiled = callee.dispatcher.overloads.values()
            returned = (one.metadata.get("returned", {PYTHON}) for one in compiled if one.metadata)
            return {PYTHON} if not compiled else set().union(*returned)
        if function is sum and given == {np.bool_}:
            return {np.int64}
        return given | {PYTHON} if function is enumerate or not given else given
