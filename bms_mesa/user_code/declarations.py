"""What a function declares besides its code: state, shared variables and strategies."""

import keyword
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from bms_mesa.errors import InputError, shown
from bms_mesa.games.strategy_sets import read_cooperating, read_names, split_names
from bms_mesa.reading import values

MEAN_DEGREE = "mean_degree"  # a column, where links change
_LARGEST_TABLE = 100_000  # numbers


@dataclass(frozen=True)
class Table:
    shape: tuple[int, ...]


def table(*shape: int) -> Table:
    """A state that is an array of zeros on each cell.

    Args:
        shape: Its length along each axis.

    Returns:
        A first value for `state=`. A function reads and writes it as in `cell.q[s, a]`.

    Example:
        >>> learning = bms.rule(state={"q": bms.table(2, 2)})
    """
    lengths = tuple(values.whole("A table's length", length, 1) for length in shape)
    if not 1 <= len(lengths) <= 8 or math.prod(lengths) > _LARGEST_TABLE:
        raise InputError(
            f"A table has 1 to 8 lengths and up to {_LARGEST_TABLE:,} numbers, like table(2, 2)."
        )
    return Table(lengths)


@dataclass(frozen=True)
class ByCell:
    """A first value for each cell: an array, or a dict by node. A result stores only the digest."""

    digest: str
    values: Any = field(default=None, compare=False, repr=False)


First = float | Table | ByCell


def _read_number(what: str, given: object) -> float:
    return float(given) if isinstance(given, bool) else float(values.exact(what, given))


def _by_cell(name: str, given: Any) -> ByCell:
    import numpy as np

    from bms_mesa.compiling.fingerprint import Fingerprints

    by_node = dict(given.items()) if hasattr(given, "items") and np.ndim(given) < 2 else None
    if by_node is not None and len(by_node) < len(given):
        raise InputError(f"The state {name} must name each node once, and names one twice.")
    try:
        numbers = np.array(given if by_node is None else [*by_node.values()], dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if not np.isfinite(numbers).all():
        raise InputError(f"The state {name} must have a finite number for each cell.")
    first = numbers if by_node is None else dict(zip(by_node, numbers.tolist(), strict=True))
    return ByCell(Fingerprints(()).of(first), first)


def _read_first(name: str, given: object) -> First:
    if isinstance(given, Table):
        return given
    if isinstance(given, Mapping | list | tuple) or bool(getattr(given, "ndim", False)):
        return _by_cell(name, given)
    return _read_number(f"The state {name}", given)


def _named(what: str, given: object, example: str) -> Mapping[str, object]:
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must be like {example}, not {shown(given)}.")
    for name in given:
        is_name = isinstance(name, str) and name.isidentifier() and not keyword.iskeyword(name)
        if not is_name or name[0] == "_":
            raise InputError(f"The {what} {shown(name)} needs a name like an attribute's.")
    return given


def _stored_first(first: First) -> object:
    if isinstance(first, Table):
        return {"table": first.shape}
    return {"by_cell": first.digest} if isinstance(first, ByCell) else first


def _first_in(stored: Any) -> First:
    if not isinstance(stored, dict):
        return float(stored)
    return table(*stored["table"]) if "table" in stored else ByCell(stored["by_cell"])


@dataclass(frozen=True)
class Declared:
    state: dict[str, First] = field(default_factory=dict)
    shared: dict[str, float] = field(default_factory=dict)
    strategies: tuple[str, ...] = ()
    cooperating: tuple[str, ...] = ()
    link_state: dict[str, float] = field(default_factory=dict)
    changes_links: bool = False  # its code names `link_to` or `unlink`

    @staticmethod
    def read(
        state: object, link_state: object, shared: object, strategies: object, cooperating: object
    ) -> "Declared":
        names: list[str] = []
        if strategies is not None:
            names = read_names(split_names("strategies", strategies), "strategies", least=1)
        counted = () if cooperating is None else tuple(split_names("cooperating", cooperating))
        states = _named("state", state, '{"reputation": 0.5}')
        variables = _named("shared", shared, '{"resource": 0.5}')
        of_links = _named("link_state", link_state, '{"trust": 1.0}')
        return Declared(
            {name: _read_first(name, first) for name, first in states.items()},
            {name: _read_number(f"The shared {name}", v) for name, v in variables.items()},
            tuple(names),
            read_cooperating(counted, names) if names and counted else counted,
            {name: _read_number(f"The link_state {name}", v) for name, v in of_links.items()},
        )

    @staticmethod
    def stored(facts: Mapping[str, Any]) -> "Declared":
        return Declared(
            {name: _first_in(first) for name, first in facts["state"].items()},
            dict(facts.get("shared", {})),
            tuple(facts.get("strategies", ())),
            tuple(facts.get("cooperating", ())),
            dict(facts.get("link_state", {})),
            bool(facts.get("changes_links")),
        )

    def facts(self) -> dict[str, object]:
        """As JSON. What is not declared is left out, but for the state."""
        state = {name: _stored_first(first) for name, first in self.state.items()}
        return {name: value for name, value in vars(self).items() if value} | {"state": state}

    @property
    def shapes(self) -> dict[str, tuple[int, ...]]:
        """Of each state on one cell. A number has the shape ()."""
        return {
            name: first.shape if isinstance(first, Table) else ()
            for name, first in self.state.items()
        }

    @property
    def width(self) -> int:
        """How many numbers a cell keeps."""
        return sum(map(math.prod, self.shapes.values()))

    @property
    def columns(self) -> list[str]:
        """What is recorded at each step: the means over cells and links, and what is shared."""
        numbers = [name for name, shape in self.shapes.items() if not shape]
        degree = [MEAN_DEGREE] if self.changes_links else []
        return [*numbers, *self.shared, *self.link_state, *degree]

    @property
    def needs_listed_links(self) -> bool:
        return self.changes_links or bool(self.link_state)

    @property
    def names(self) -> Iterable[str]:
        return *self.state, *self.shared, *self.link_state
