"""`few`, a `range` for loops over a handful of neighbors.

LLVM unrolls and vectorizes a counted loop, and choosing among those copies costs more than four
rounds do. It cannot count the rounds of this one.
"""

import inspect
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import intrinsic, lower_builtin, models, register_model

__lowering__ = inspect.currentframe().f_code  # type: ignore[union-attr]


class FewType(types.SimpleIteratorType):
    def __init__(self) -> None:
        super().__init__("few", types.int64)


@register_model(FewType)
class _FewModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        members = [("next", types.EphemeralPointer(types.int64)), ("stop", types.int64)]
        super().__init__(manager, kind, members)


@intrinsic
def few(typing: Any, start: Any, stop: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        loop = context.make_helper(builder, signature.return_type)
        loop.next, loop.stop = cgutils.alloca_once_value(builder, values[0]), values[1]
        return loop._getvalue()

    return FewType()(types.int64, types.int64), emit


@lower_builtin("iternext", FewType)
@iternext_impl(RefType.UNTRACKED)
def _next(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    loop = context.make_helper(builder, signature.args[0], values[0])
    now = builder.load(loop.next)
    result.set_valid(builder.icmp_signed("<", now, loop.stop))
    result.yield_(now)
    later, hiding = builder.add(now, now.type(1)), ir.FunctionType(now.type, [now.type])
    builder.store(builder.asm(hiding, "", "=r,0", [later], side_effect=False), loop.next)
