"""The states in whatever a plot or a measurement is given."""

from collections.abc import Iterator, Mapping
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from bms_mesa.errors import InputError, shown
from bms_mesa.populations.lattice import Lattice
from bms_mesa.runs.state import State
from bms_mesa.starts.arrays import read_strategies


class HasState(Protocol):
    """A `Result` or a model."""

    def state(self) -> State: ...


Source = HasState | State | Mapping[int, State] | ArrayLike  # whatever holds cells


def state_of(source: Any) -> State:
    """Of a state, a model, a result's first run, or a square array of the 16 strategies."""
    source = source.state() if hasattr(source, "state") and hasattr(source, "config") else source
    if isinstance(source, State) and source.population is not None:
        return source
    codes = read_strategies(getattr(source, "strategies", source))
    if codes.ndim == 1:
        raise InputError(
            "A row of strategies does not say who neighbors whom. Give the Result, one of its "
            "states or snapshots, or the model."
        )
    state = State(0, codes, np.zeros_like(codes))
    state.population = Lattice(len(codes))
    return state


def states_in(source: Any) -> Iterator[tuple[dict[str, int], State]]:
    """Each state with its `run`, or for snapshots its `step`."""
    if isinstance(source, Mapping):
        yield from (({"step": step}, state_of(state)) for step, state in source.items())
    elif hasattr(source, "runs") and hasattr(source, "state"):
        yield from (({"run": run}, source.state(run)) for run in range(source.runs))
    elif isinstance(source, State) or hasattr(source, "config") or hasattr(source, "to_numpy"):
        yield {"run": 0}, state_of(source)
    elif isinstance(source, np.ndarray | list | tuple):
        several = len(source) and (isinstance(source[0], State) or np.ndim(source[0]) == 2)
        yield from (
            ({"run": n}, state_of(one)) for n, one in enumerate(source if several else [source])
        )
    else:
        raise InputError(f"Give a Result, its snapshots, a model or an array, not {shown(source)}.")
