"""What a cell sees of the actions around it, as one number."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Ints


class Situations(NamedTuple):
    """All that a cell can see, numbered: base[degree] + 2 × cooperating neighbors + action."""

    base: Ints
    degree: Ints  # this and the next two are by that number
    cooperators: Ints
    action: Ints


@lru_cache(maxsize=16)
def situations(degrees: tuple[int, ...]) -> Situations:
    lengths = 2 * np.array(degrees) + 2
    base = np.zeros(degrees[-1] + 1, dtype=np.int64)
    base[list(degrees)] = np.cumsum(lengths) - lengths
    degree = np.repeat(degrees, lengths)
    return Situations(base, degree, *np.divmod(np.arange(len(degree)) - base[degree], 2))
