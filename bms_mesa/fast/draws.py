"""The draws of `rules.randomness`, compiled."""

from typing import Any

import numpy as np

from bms_mesa.machine.compiler import piece
from bms_mesa.machine.streams import splitmix
from bms_mesa.rules.randomness import OUTPUTS_PER_PLACE, Purpose
from bms_mesa.splitmix import GAMMA

# Adding this to a key moves a sliced stream on by one place.
NEXT_PLACE = np.uint64(int(GAMMA) * OUTPUTS_PER_PLACE % 2**64)


@piece
def stream(run_key: Any, step: int, purpose: Purpose) -> Any:
    return splitmix(splitmix(run_key, step), purpose.value)


@piece
def further_key(run_key: Any, step: int, turn: int) -> Any:
    return splitmix(stream(run_key, step, Purpose.FURTHER), turn)
