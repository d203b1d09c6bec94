"""The outputs of `splitmix`, compiled."""

from typing import Any

import numpy as np

from bms_mesa import splitmix as plain
from bms_mesa.arrays import Key
from bms_mesa.machine.compiler import piece
from bms_mesa.splitmix import DIGITS, GAMMA

scramble = piece(plain.scramble)
pick = piece(plain.pick)
pick_of_few = piece(plain.pick_of_few)


@piece
def splitmix(key: Any, index: int) -> Any:
    """Of a key, or of a vector of keys."""
    return scramble(key + np.uint64(index + 1) * GAMMA)


@piece
def whole(key: Key, index: int) -> Any:
    return np.int64(splitmix(key, index) >> np.uint64(64 - DIGITS))
