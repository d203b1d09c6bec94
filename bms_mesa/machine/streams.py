"""The outputs of `splitmix`, compiled."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from bms_mesa import splitmix as plain
from bms_mesa.arrays import Key
from bms_mesa.machine.compiler import piece
from bms_mesa.splitmix import DIGITS, GAMMA

scramble = piece(plain.scramble)
pick_of_few = piece(plain.pick_of_few)


@intrinsic
def pick(typing: Any, draw: Any, count: Any) -> Any:
    """`splitmix.pick`, as one wide multiplication."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        wide = ir.IntType(128)
        top = builder.shl(values[0], values[0].type(64 - DIGITS))
        product = builder.mul(builder.zext(top, wide), builder.zext(values[1], wide))
        return builder.trunc(builder.lshr(product, wide(64)), values[0].type)

    return types.int64(types.int64, types.int64), emit


@piece
def splitmix(key: Any, index: int) -> Any:
    """Of a key, or of a vector of keys."""
    return scramble(key + np.uint64(index + 1) * GAMMA)


@piece
def whole(key: Key, index: int) -> Any:
    return np.int64(splitmix(key, index) >> np.uint64(64 - DIGITS))
