"""What a reader finds in a file: nodes, links, and an account of every other line."""

import re
from array import array
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from bms_mesa.parallel.memory import require_memory
from bms_mesa.reading.tables import number_in

_NO_VALUE = re.compile(r"\{\}|(un)?directed|\{'weight': 1(\.0)?\}|", re.I)
number = lru_cache(maxsize=4096)(number_in)


def how_to(option: str, value: str, in_python: str = "") -> str:
    """The way to tell the reader something, as messages give it."""
    return f"--{option} {value} (in Python, bms.read_network(path, {option}={in_python or value}))"


def as_format(name: str) -> str:
    return how_to("format", name, repr(name))


@dataclass
class Listing:
    nodes: dict[Hashable, int] = field(default_factory=dict)  # each label, with its place
    one: "array[int]" = field(default_factory=lambda: array("I"))  # the places of each link's ends
    other: "array[int]" = field(default_factory=lambda: array("I"))
    directed: bool | None = None  # None if the source does not say
    weighted: bool = False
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

    def add_link(self, one: Hashable, other: Hashable) -> None:
        nodes = self.nodes
        self.one.append(nodes.setdefault(one, len(nodes)))
        self.other.append(nodes.setdefault(other, len(nodes)))

    def add_mixed_links(self, links: list[tuple[Hashable, Hashable, bool]]) -> None:
        """Each says whether it is an arrow. Among arrows, a link without one goes both ways."""
        self.directed = any(is_arrow for _, _, is_arrow in links)
        for one, other, is_arrow in links:
            self.add_link(one, other)
            if self.directed and not is_arrow and one != other:
                self.add_link(other, one)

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
