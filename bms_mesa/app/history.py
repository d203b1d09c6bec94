"""The frequencies of a run of any length, in memory that does not grow."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bms_mesa.ensembles.tables import frequency_table


class History:
    """Keeps the rows that `simulate(every=self.every)` has. When full, it doubles `every`."""

    def __init__(self, measures: list[str], first: list[float], capacity: int = 2**15) -> None:
        self._measures, self._rows = measures, np.full((capacity, len(measures)), np.nan)
        self.every, self.step, self._is_seen = 1, 0, np.full(len(measures), False)
        self.amend(first)

    def amend(self, measures: list[float]) -> None:
        """Replace the latest row."""
        self.latest = np.array(measures)
        self._is_seen |= self.latest > 0
        if self.step % self.every == 0:
            self._rows[self.step // self.every] = measures

    def extend(self, rows: NDArray[np.float64]) -> None:
        steps = self.step + 1 + np.arange(len(rows))
        while steps[-1] // self.every >= len(self._rows):
            self._rows[: len(self._rows) // 2] = self._rows[::2]
            self.every *= 2
        kept = steps % self.every == 0
        self._rows[steps[kept] // self.every] = rows[kept]
        self.step, self.latest = int(steps[-1]), rows[-1]
        self._is_seen |= (rows > 0).any(axis=0)

    def seen(self, strategies: int) -> NDArray:
        """The codes of those that have had a cell."""
        return np.flatnonzero(self._is_seen[:strategies])

    def sample(self, most: int | None = None) -> tuple[NDArray, NDArray]:
        """Steps and their rows: all, or about `most`, which then change little between frames."""
        count = -(-self.step // self.every)
        stride = 1 << (count // most).bit_length() if most else 1
        steps = np.append(np.arange(0, count, stride) * self.every, self.step)
        return steps, np.vstack([self._rows[:count:stride], self.latest])

    def table(self) -> pd.DataFrame:
        steps, rows = self.sample()
        return frequency_table(range(1), steps, rows.T, self._measures)
