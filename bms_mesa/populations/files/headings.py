"""What stands above the links of an edge list: titles, the columns' names, or the graph's size.

A row is skipped without a notice only if it cannot well be a link.
"""

import re
from collections import Counter
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from bms_mesa.errors import InputError
from bms_mesa.populations.files.listing import Listing, how_to, number
from bms_mesa.reading.tables import Row, usual_width

MOST_ROWS = 30  # above the links
_SUFFIX = r"[ _.]?(node)?[ _.]?(id)?"
_FROM = re.compile(rf"(source|src|from|start|origin|tail|ego|sender){_SUFFIX}", re.I)
_TO = re.compile(rf"(target|dst|dest|destination|to|end|head|alter|receiver){_SUFFIX}", re.I)
_ALSO_NOUNS = {"start", "origin", "tail", "end", "head"}  # as likely to be nodes as to be names
_NUMBERED = re.compile(r"(.+?)[ _.]?([012ab])", re.I)
_OF_NODES = {"node", "id", "name", "user", "person", "friend", "neighbor", "vertex", "actor"}
_OF_NODES |= {"gene", "protein", "author"}
_OF_COLUMNS = {"v", "x", "col", "column", "var"}
_LETTERS = ("i", "j"), ("u", "v")
_AS_LINKS, _AS_HEADER = how_to("header", "False"), how_to("header", "True")


class Heading(NamedTuple):
    rows: int  # above the first link
    names: list[str] | None = None  # of the columns


def _stem(one: str, other: str) -> str | None:
    """What a pair such as node1, node2 has in common."""
    first, second = (_NUMBERED.fullmatch(name.lower()[:99]) for name in (one, other))
    if first and second and first[1] == second[1] and first[2] + second[2] in ("12", "ab", "01"):
        return first[1] if number(first[1]) is None else None
    return None


def source_and_target(names: list[str]) -> tuple[int, int] | None:
    """The columns with these names, or the like."""
    names = [name.lstrip("#%") for name in names]
    sources = [at for at, name in enumerate(names) if _FROM.fullmatch(name)]
    targets = [at for at, name in enumerate(names) if _TO.fullmatch(name)]
    if not (sources and targets):
        return None
    is_noun = [name.lower() in _ALSO_NOUNS for name in names].__getitem__  # start may be a time
    return min(sources, key=is_noun), min(targets, key=is_noun)


def named_ends(names: list[str]) -> tuple[int, int] | None:
    """The columns of a link's two nodes, if their names are usual ones."""
    if ends := source_and_target(names):
        return ends
    first_named = next((at for at, name in enumerate(names) if name), 0)
    for at, (one, other) in enumerate(pairwise(name.lstrip("#%").lower() for name in names)):
        words = one != other and {one, other} <= _OF_NODES
        stem = _stem(one, other)
        leading = at <= first_named
        if (one, other) in _LETTERS or words or stem in _OF_NODES or (stem and leading):
            return at, at + 1
    return None


class _Top:
    """Judges the first rows by whether their cells occur in any other."""

    def __init__(self, rows: list[Row], listing: Listing) -> None:
        self.rows, self.listing = rows, listing
        self.width = usual_width([row for row in rows[-1000:] if len(row.cells) > 1])

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(cell for row in self.rows for cell in row.cells)

    def occurs_elsewhere(self, row: Row, cells: list[str]) -> bool:
        """Apart from copies of the row, as where files were joined."""
        if all(self.counts[cell] == row.cells.count(cell) for cell in cells if cell):
            return False
        copies = sum(other.cells == row.cells for other in self.rows)
        return any(self.counts[cell] > copies * row.cells.count(cell) for cell in cells if cell)

    def is_of_links(self, row: Row) -> bool:
        """Whether a row has a node, or a number where a node would be."""
        ends = row.cells[:2]
        if len(row.cells) != self.width:  # a title may end in a year
            return number(ends[0]) is not None or self.occurs_elsewhere(row, ends[:1])
        return any(number(end) is not None for end in ends) or self.occurs_elsewhere(row, ends)

    def numbered_from(self, first: int) -> bool:
        sample = self.rows[first : first + 1000]
        return bool(sample) and all(number(c) is not None for r in sample for c in r.cells[:2] if c)

    def skip(self, row: Row, what: str, doubtful: bool) -> None:
        self.listing.skipped[row.line] = what
        if doubtful:
            self.listing.notices.append(
                f"line {row.line} is skipped as a {what}; to read it as nodes, give {_AS_LINKS}"
            )

    def keep(self, row: Row, what: str) -> Heading:
        self.listing.notices.append(
            f"line {row.line} is read as a link; if it is {what}, give {_AS_HEADER}"
        )
        return Heading(0)

    def by_usual_names(self) -> Heading | None:
        for at, row in enumerate(self.rows[:MOST_ROWS]):
            if ends := named_ends(row.cells):
                return self._if_a_header(at, [row.cells[end] for end in ends])
            if len(row.cells) == self.width and self.is_of_links(row):
                break
        return None

    def _if_a_header(self, at: int, ends: list[str]) -> Heading | None:
        row, stem, numbered = self.rows[at], _stem(*ends), self.numbered_from(at + 1)
        labels = [cell for cell in self.counts if cell not in row.cells]
        unlike_a_link = (
            len(row.cells) < self.width or not row.cells[0] or self._heads_numbers(at, 2)
        )
        if not at and unlike_a_link and not any(number(cell) is not None for cell in row.cells):
            self.skip(row, "header", False)
            return Heading(1, row.cells)
        if self.occurs_elsewhere(row, ends):
            if not at and _FROM.fullmatch(ends[0]):
                return self.keep(row, "a header")
            return None
        if stem and any(re.fullmatch(rf"{re.escape(stem)}[ _.]?(\d+|\w)", n, re.I) for n in labels):
            return None  # like V1,V2 among V3,V4
        if any(number(cell) is not None for cell in row.cells):
            return None
        if len(ends[0]) == 1 and not numbered and all(len(label) == 1 for label in labels):
            return None  # like u,v among other letters
        for title in self.rows[:at]:
            self.skip(title, "title", len(title.cells) == self.width and not numbered)
        unusual = (
            stem not in _OF_NODES | _OF_COLUMNS
            if stem
            else bool({end.lower() for end in ends} & _ALSO_NOUNS)
        )
        self.skip(row, "header", unusual and not numbered and len(row.cells) == 2)
        return Heading(at + 1, row.cells)

    def by_contrast(self) -> Heading:
        """Words that occur nowhere else, above numbers or in a row of another width."""
        rows, first = self.rows, 0
        for at, row in enumerate(rows[:MOST_ROWS]):
            if not row.cells[0] and len(row.cells) > 2:  # above the row numbers of pandas or R
                return self._skip_to(at + 1, doubtful=False)
            if self.is_of_links(row):
                break
            first = at + 1
        if first and self.numbered_from(first):
            return self._skip_to(first, doubtful=False)
        titles = next((at for at in range(first) if len(rows[at].cells) == self.width), first)
        if titles < first and self._heads_numbers(titles, 0):
            return self._skip_to(titles + 1, doubtful=not self._heads_numbers(titles, 2))
        heading = self._skip_to(titles, doubtful=True)
        if titles < first and len(rows) > titles + 2:
            self.keep(rows[titles], "a header")
        return heading

    def _heads_numbers(self, at: int, left: int) -> bool:
        """Whether a word from column `left` on has only numbers below it, as above weights."""
        below = [
            row.cells[left:]
            for row in self.rows[at + 1 : at + 1000]
            if len(row.cells) == self.width
        ]
        return any(
            number(name) is None and all(number(cell) is not None for cell in column)
            for name, column in zip(
                self.rows[at].cells[left:], zip(*below, strict=True), strict=False
            )
        )

    def _skip_to(self, count: int, doubtful: bool) -> Heading:
        """The last of these rows is the header, if it is about as wide as the links."""
        for title in self.rows[: max(count - 1, 0)]:
            self.skip(title, "title", doubtful or len(title.cells) == self.width)
        if not count:
            return Heading(0)
        last = self.rows[count - 1]
        is_header = len(last.cells) > 1 and self.width - len(last.cells) in (0, 1)
        self.skip(last, "header" if is_header else "title", doubtful)
        return Heading(count, last.cells if is_header else None)

    def by_size(self, at: int) -> bool:
        """Skip a row such as "34 78" above 78 links of 34 nodes, and add nodes without links."""
        row, links = self.rows[at], self.rows[at + 1 :]
        if len(row.cells) > 3 or not all(c.isdecimal() and len(c) < 11 for c in row.cells):
            return False
        nodes, *more = map(int, row.cells)
        if more not in ([], [len(links)], [nodes, len(links)]) or not links:
            return False
        labels = {cell for link in links for cell in link.cells[:2]}
        first = 0 if "0" in labels else 1
        in_range = all(n.isdecimal() and len(n) < 11 and int(n) < first + nodes for n in labels)
        counted = len(labels) == nodes and labels.isdisjoint(row.cells)
        if not (counted or (in_range and (more or len(labels) == nodes))):
            return False
        if len(row.cells) == self.width and labels.issuperset(row.cells):
            self.keep(row, "the graph's size")
            return False
        self.skip(row, "size", True)
        if in_range and not any(label != str(int(label)) for label in labels):
            self.listing.add_numbered_nodes(first, nodes)
        return True


def heading_of(rows: list[Row], listing: Listing, header: bool | None) -> Heading:
    """`header` is what the user has said. What is skipped is noted in `listing`."""
    if header is False:
        return Heading(0)
    top = _Top(rows, listing)
    if header:
        at = next((at for at, row in enumerate(rows[:MOST_ROWS]) if len(row.cells) > 1), 0)
        for row in rows[: at + 1]:
            top.skip(row, "header" if row is rows[at] else "title", False)
        heading = Heading(at + 1, rows[at].cells)
    else:
        heading = top.by_usual_names() or top.by_contrast()
    if heading.rows == len(rows):
        raise InputError(f"It has a header and no links. If that is a link, give {_AS_LINKS}.")
    if heading.names is None and top.by_size(heading.rows):
        return Heading(heading.rows + 1)
    return heading
