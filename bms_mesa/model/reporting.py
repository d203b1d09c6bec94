"""The models' data collector, which reports the model as it is when it is asked."""

from typing import Any

import mesa


class Row:
    """Measures the model once for a whole row of reporters, which are asked in order."""

    def __init__(self, model: Any) -> None:
        self._model, self._values, self._last, self._step = model, [0.0], 0, -1

    def know(self, values: list[float]) -> None:
        """The next row, which was just measured."""
        self._values, self._last, self._step = values, -1, self._model.current_step

    def forget(self) -> None:
        self._step = -1

    def value(self, index: int) -> float:
        if index <= self._last or self._step != self._model.current_step:
            self.know(self._model.measures)
        self._last = index
        return self._values[index]


def collector(row: Row, columns: list[str]) -> mesa.DataCollector:
    """A list is the one kind of reporter with arguments that every Mesa calls alike."""
    reporters = {name: [Row.value, [row, index]] for index, name in enumerate(columns)}
    return mesa.DataCollector({"run": "run", "step": "current_step"} | reporters)
