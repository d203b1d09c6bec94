"""Hints to the optimizer and the processor. None changes a result."""

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.compiling.vectors import WORD, address


@intrinsic
def opaque(typing: object, integer: types.Type) -> Intrinsic:
    """The same integer, about which the optimizer knows nothing.

    It otherwise works out dozens of addresses or constants ahead of a loop, runs out of
    registers, and fetches each from the stack.
    """

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        return builder.asm(ir.FunctionType(WORD, [WORD]), "", "=r,0", values, side_effect=False)

    return integer(integer), emit


@intrinsic
def keep_branch(typing: object) -> Intrinsic:
    """Marks one side of a predictable branch, so that the optimizer does not compute both."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> None:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)

    return types.void(), emit


@intrinsic
def prefetch(typing: object, array: types.Type, at: types.Type) -> Intrinsic:
    """Start bringing a line into the second-level cache. Any index is safe."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> None:
        line = builder.bitcast(address(context, builder, signature, values), cgutils.voidptr_t)
        arguments = [line, *map(ir.IntType(32), (0, 2, 1))]
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in arguments])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, arguments)

    return types.void(array, at), emit
