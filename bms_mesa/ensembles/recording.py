"""Which steps of a run are kept."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from bms_mesa.errors import InputError, shown
from bms_mesa.reading.values import whole


@dataclass(frozen=True)
class Recording:
    """How long a run lasts, and which of its steps are kept."""

    steps: int
    every: int | str  # "log" keeps the steps with at most two significant digits

    @staticmethod
    def read(steps: object, every: object) -> "Recording":
        steps = whole("steps", steps, 0)
        if str(every).strip().lower() == "log":
            return Recording(steps, "log")
        try:
            return Recording(steps, whole("every", every, 1))
        except InputError:
            raise InputError(
                f"every must be a whole number of at least 1, or 'log', not {shown(every)}."
            ) from None

    @property
    def rows(self) -> int:
        return -(-self.steps // self.every) + 1 if isinstance(self.every, int) else len(self.marks)

    @cached_property
    def marks(self) -> NDArray[np.int64]:
        """The recorded steps. The first and the last are always among them."""
        if isinstance(self.every, int):
            return np.append(np.arange(0, self.steps, self.every), self.steps)
        round_steps = {digits * 10**zeros for digits in range(100) for zeros in range(19)}
        return np.array([*sorted(step for step in round_steps if step < self.steps), self.steps])
