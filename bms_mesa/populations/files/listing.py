"""What a reader finds in a file: nodes, links, and an account of every other line."""

import math
import re
from array import array
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from bms_mesa.errors import shown, unknown
from bms_mesa.parallel.memory import require_memory
from bms_mesa.reading.tables import number_in

_NO_VALUE = re.compile(r"\{\}|(un)?directed|\{'weight': 1(\.0)?\}|", re.I)
number = lru_cache(maxsize=4096)(number_in)


def how_to(option: str, value: str, in_python: str = "") -> str:
    """The way to tell the reader something, as messages give it."""
    return f"--{option} {value} (in Python, bms.read_network(path, {option}={in_python or value}))"


def as_format(name: str) -> str:
    return how_to("format", name, repr(name))


def _as_float(given: object) -> float:
    """Or NaN."""
    if isinstance(given, str) and not given.replace(".", "", 1).isdecimal():
        given = number(given)
    try:
        return float(given)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return math.nan


def weight_name(names: Sequence[str], given: str | None) -> str | None:
    """Among the names of the links' values: the one that the user has given, or a usual one."""
    for wanted in [given] if given else ["weight", "value"]:
        for fold in (str, str.casefold):
            if found := [name for name in names if fold(name) == fold(wanted)]:
                return found[0]
    if given:
        raise unknown("weight", given, names)
    return None


class Link(NamedTuple):
    one: Hashable
    other: Hashable
    is_arrow: bool
    weight: object = None
    line: int = 0


@dataclass
class Listing:
    nodes: dict[Hashable, int] = field(default_factory=dict)  # each label, with its place
    one: "array[int]" = field(default_factory=lambda: array("I"))  # the places of each link's ends
    other: "array[int]" = field(default_factory=lambda: array("I"))
    directed: bool | None = None  # None if the source does not say
    weighted: bool = False  # some link has a value other than 1
    weights: "array[float]" = field(default_factory=lambda: array("d"))  # NaN where there is none
    default_weight: float | None = None  # if the format has one
    unweighed: str = ""  # the first link without one
    problem: str = ""  # with the weights, which matters only if they are used
    taken: str = ""  # what was guessed about them
    columns: str = ""  # those that hold the two ends, in words
    skipped: dict[int, str] = field(default_factory=dict)  # by line: what it was taken for
    notices: list[str] = field(default_factory=list)

    def add_node(self, label: Hashable) -> int:
        return self.nodes.setdefault(label, len(self.nodes))

    def add_numbered_nodes(self, first: int, count: int) -> None:
        """As many as a file declares, which may be any number."""
        require_memory({f"The file declares {count:,} nodes.": 300 * count})
        for label in range(first, first + count):
            self.add_node(str(label))

    def _weight(self, given: object, where: str) -> float:
        value = _as_float(given)
        if not 0 <= value < math.inf and not self.problem:
            cause = "A weight cannot be negative." if value < 0 else "A weight is a finite number."
            self.problem = f"{where} has the weight {shown(given)}. {cause}"
        self.weighted |= value != 1
        return value if 0 <= value < math.inf else 0.0

    def add_link(
        self, one: Hashable, other: Hashable, weight: object = None, line: int = 0
    ) -> None:
        nodes, is_missing = self.nodes, weight is None or (isinstance(weight, str) and not weight)
        where = ""
        if not (self.unweighed if is_missing else self.problem):
            where = f"Line {line}" if line else f"The link from {one} to {other}"
        if is_missing:
            self.unweighed = self.unweighed or where
        self.weights.append(math.nan if is_missing else self._weight(weight, where))
        self.one.append(nodes.setdefault(one, len(nodes)))
        self.other.append(nodes.setdefault(other, len(nodes)))

    def add_mixed_links(self, links: list[Link]) -> None:
        """Among arrows, a link without one goes both ways."""
        self.directed = any(link.is_arrow for link in links)
        for one, other, is_arrow, weight, line in links:
            self.add_link(one, other, weight, line)
            if self.directed and not is_arrow and one != other:
                self.add_link(other, one, weight, line)

    def note_values(self, values: Iterable[object]) -> None:
        """Of links. Any but 1 and the like will be reported as ignored."""
        texts = {str(value) for value in values if value is not None}
        self.weighted |= any(not _NO_VALUE.fullmatch(t) and number(t) != 1 for t in texts)

    def rename(self, labels: Iterable[Hashable]) -> bool:
        """Give the nodes these labels in their order, unless two would have the same."""
        nodes = {label: place for place, label in enumerate(labels)}
        distinct = len(nodes) == len(self.nodes)
        if distinct:
            self.nodes = nodes
        return distinct
