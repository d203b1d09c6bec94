"""Names for the kinds of array that are passed around."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
Shorts = NDArray[np.uint16]
Indices = NDArray[np.uint32]  # unsigned, so that compiled code need not allow for negative ones
Ints = NDArray[np.int64]
Words = NDArray[np.uint64]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Key = np.uint64  # of a stream of draws

signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]  # widens a value in a kernel
