"""The draws of `runs.randomness`, compiled."""

import numpy as np

from bms_mesa.arrays import Key
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.splitmix import Keys, splitmix
from bms_mesa.runs.randomness import OUTPUTS_PER_PLACE, Purpose
from bms_mesa.splitmix import GAMMA

# Adding this to a key moves a sliced stream on by one place.
NEXT_PLACE = np.uint64(int(GAMMA) * OUTPUTS_PER_PLACE % 2**64)


@inline
def stream(run_key: Keys, step: int, purpose: Purpose) -> Keys:
    """The key of a step's draws for this purpose."""
    return splitmix(splitmix(run_key, step), purpose.value)


@inline
def purpose_key(step_key: Key, purpose: Purpose) -> Key:
    return splitmix(step_key, purpose.value)
