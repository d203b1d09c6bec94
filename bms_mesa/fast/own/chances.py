"""`bms.fermi` in a user's rule.

Each turn waits for its exponential, so `x < bms.fermi(gain, K)` is rewritten to a comparison that
has the same answer and needs the exponential once in a hundred times.
"""

import operator
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
from numba.core import errors, ir, rewrites
from numba.extending import overload

from bms_mesa.fast.general.imitation import fermi as unchecked_fermi
from bms_mesa.fast.lanes import opaque
from bms_mesa.fast.turn_draws import fermi_bounds
from bms_mesa.machine.compiler import piece
from bms_mesa.rules.adoption import fermi

_BOUNDS = fermi_bounds(1.0)


@overload(fermi, jit_options={"forceinline": True}, strict=False)
def _compiled_fermi(gain: Any, K: Any) -> Any:
    def checked(gain: float, K: float) -> float:
        if K == 0:
            raise ZeroDivisionError
        return unchecked_fermi(gain, K)

    return checked


@piece
def _is_below(number: float, gain: float, K: float) -> bool:
    at, scaled = 2 * int(256 * number) & 510, gain / K
    margin = max(_BOUNDS[at] - scaled, scaled - _BOUNDS[at + 1])  # so that one branch is enough
    clear = 0 <= number < 1 and margin > 0
    below = scaled > _BOUNDS[at + 1] if clear else number < unchecked_fermi(gain, K)
    return opaque(np.uint64(below)) != 0  # or the rule's choice would become a branch on it


def _comparisons(function: Any, block: Any) -> Iterator[tuple[Any, Any]]:
    """Each assignment of such a comparison, with the call just before it."""
    for before, statement in pairwise(block.body):
        call: Any = getattr(before, "value", None)
        test: Any = getattr(statement, "value", None)
        kinds = [getattr(part, "op", "") for part in (call, test)]
        if kinds == ["call", "binop"] and test.fn is operator.lt and test.rhs is before.target:
            with suppress(errors.ConstantInferenceError):
                if function.infer_constant(call.func.name) is fermi and len(call.args) == 2:
                    yield statement, call


@rewrites.register_rewrite("before-inference")
class _Shortcut(rewrites.Rewrite):
    def match(self, function: Any, block: Any, *types: Any) -> bool:
        self._block, self._found = block, list(_comparisons(function, block))
        return bool(self._found)

    def apply(self) -> Any:
        for statement, call in self._found:
            name = self._block.scope.redefine("$is_below", where := statement.loc)
            named = ir.Assign(ir.Global("is_below", _is_below, where), name, where)
            self._block.body.insert(self._block.body.index(statement), named)
            statement.value = ir.Expr.call(name, [statement.value.lhs, *call.args], (), where)
        return self._block
