"""Values that a user gives by the labels of the nodes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from bms_mesa.errors import InputError, shown, warn
from bms_mesa.populations.base import Population


def by_node(values: Any, population: Population, what: str) -> Any:
    """An array from a dict by node, as networkx has them, or a Series. Others stay as they are."""
    if not (isinstance(values, Mapping) or (hasattr(values, "items") and values.ndim == 1)):
        return values
    labels, pairs = [population.label(cell) for cell in range(population.cells)], [*values.items()]
    by_label = dict(pairs)
    unlabelled = type(getattr(values, "index", None)).__name__ == "RangeIndex"
    if unlabelled and [*by_label] == [*range(len(labels))] and by_label.keys() != {*labels}:
        warn(f"The Series for {what} names no nodes, so it is read in the order of the nodes.")
        return np.reshape(values.to_numpy(), population.shape)
    if len(by_label) < len(pairs):
        raise InputError(f"{what} must name each node once, and names one twice.")
    if odd := by_label.keys() ^ {*labels}:
        raise InputError(
            f"{what} must name each node once, and nothing else; see {shown(min(odd, key=str))}."
        )
    ordered = [str(v) if isinstance(v, tuple) else v for v in map(by_label.get, labels)]
    return np.array(ordered).reshape(population.shape)
