"""`short_range`, a `range` for loops over a handful of neighbors.

LLVM unrolls and vectorizes a counted loop, and choosing among those copies costs more than four
rounds do. It cannot count the rounds of this one.
"""

import inspect
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing import Signature
from numba.extending import intrinsic, lower_builtin, models, register_model

from bms_mesa.compiling.callbacks import Intrinsic, Values

__lowering__ = inspect.currentframe().f_code  # type: ignore[union-attr]


class ShortRangeType(types.SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("short_range", types.int64)


@register_model(ShortRangeType)
class _ShortRangeModel(models.StructModel):
    def __init__(self, manager: object, kind: types.Type) -> None:
        members = [("next", types.EphemeralPointer(types.int64)), ("stop", types.int64)]
        super().__init__(manager, kind, members)


@intrinsic
def short_range(typing: object, start: types.Type, stop: types.Type) -> Intrinsic:
    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        loop = context.make_helper(builder, signature.return_type)
        loop.next, loop.stop = cgutils.alloca_once_value(builder, values[0]), values[1]
        return loop._getvalue()

    return ShortRangeType()(types.int64, types.int64), emit


@lower_builtin("iternext", ShortRangeType)
@iternext_impl(RefType.UNTRACKED)
def _next(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values, result: Any
) -> None:
    loop = context.make_helper(builder, signature.args[0], values[0])
    now = builder.load(loop.next)
    result.set_valid(builder.icmp_signed("<", now, loop.stop))
    result.yield_(now)
    later, hiding = builder.add(now, now.type(1)), ir.FunctionType(now.type, [now.type])
    builder.store(builder.asm(hiding, "", "=r,0", [later], side_effect=False), loop.next)
