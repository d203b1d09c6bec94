"""`bms.fermi` in compiled code.

A turn would wait for the exponential. So `x < bms.fermi(gain, K)` is rewritten to a comparison that
has the same answer, and needs the exponential once in a hundred times. Fermi's rule then takes
two thirds of the time.
"""

import operator
from itertools import pairwise
from typing import Any

import numpy as np
from numba.core import ir
from numba.extending import overload

from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.hints import opaque
from bms_mesa.fast.adoption import fermi as unchecked_fermi, fermi_bounds
from bms_mesa.fast.functions.semantics.rewrites import call_before, compute_before, known_value
from bms_mesa.imitation.arithmetic import fermi

_BOUNDS = fermi_bounds(1.0)


@overload(fermi, jit_options={"forceinline": True}, strict=False)
def _compiled_fermi(gain: Any, K: Any) -> Any:
    def checked(gain: float, K: float) -> float:
        if K == 0:
            raise ZeroDivisionError("float division by zero")
        return unchecked_fermi(float(gain), float(K))

    return checked


@inline
def is_below_fermi(number: float, gain: float, K: float) -> bool:
    is_draw, scaled = 0 <= number < 1, float(gain) / float(K)
    at = 2 * int(256 * float(number)) if is_draw else 0
    margin = max(_BOUNDS[at] - scaled, scaled - _BOUNDS[at + 1])  # so that one branch is enough
    if is_draw and margin > 0:
        below = scaled > _BOUNDS[at + 1]
    else:
        below = number < unchecked_fermi(float(gain), float(K))
    return opaque(np.uint64(below)) != 0  # or the rule's choice would become a branch on it


def _is(statement: ir.Stmt, kind: str) -> bool:
    value = statement.value if isinstance(statement, ir.Assign) else None
    return isinstance(value, ir.Expr) and value.op == kind


def shorten_fermi_comparisons(code: ir.FunctionIR) -> None:
    """The call itself stays. It checks K, and LLVM drops the rest if nothing else uses it."""
    for block in code.blocks.values():
        for first, second in list(pairwise(block.body)):
            if not (_is(first, "call") and _is(second, "binop")):
                continue
            call, test = first.value, second.value
            if known_value(code, call.func) is not fermi or len(call.args) != 2:
                continue
            if test.fn is operator.lt and test.rhs.name == first.target.name:
                # Copied before the call, whose result may take the name of one of them.
                arguments = [compute_before(block, first, argument) for argument in call.args]
                second.value = call_before(block, second, is_below_fermi, test.lhs, *arguments)
