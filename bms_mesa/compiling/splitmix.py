"""The outputs of `splitmix`, compiled."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.typing import Signature
from numba.extending import intrinsic

from bms_mesa import splitmix as plain
from bms_mesa.arrays import Key, signed
from bms_mesa.compiling.callbacks import Intrinsic, Values
from bms_mesa.compiling.decorators import inline
from bms_mesa.splitmix import DIGITS, GAMMA

Keys = Any  # a key, or a vector of keys

scramble = inline(plain.scramble)
pick_small = inline(plain.pick_small)


@intrinsic
def pick(typing: object, draw: types.Type, count: types.Type) -> Intrinsic:
    """`splitmix.pick`, as one wide multiplication."""

    def emit(
        context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Values
    ) -> ir.Value:
        wide = ir.IntType(128)
        top = builder.shl(values[0], values[0].type(64 - DIGITS))
        product = builder.mul(builder.zext(top, wide), builder.zext(values[1], wide))
        return builder.trunc(builder.lshr(product, wide(64)), values[0].type)

    return types.int64(types.int64, types.int64), emit


@inline
def splitmix(key: Keys, index: int) -> Keys:
    return scramble(key + np.uint64(index + 1) * GAMMA)


@inline
def whole(key: Key, index: int) -> int:
    """Draw number `index` of this key."""
    return signed(splitmix(key, index) >> np.uint64(64 - DIGITS))
