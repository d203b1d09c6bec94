"""A graph as rows of text: an edge list, an adjacency list or an adjacency matrix."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any, NamedTuple

from bms_mesa.errors import InputError
from bms_mesa.reading.tables import Row, number_in, rows_in, without_margins

_HEAD = 30  # rows among which the links must begin
_FROM = re.compile(
    r"(source|src|from|start|origin|tail|ego|sender)([ _.]?(node)?[ _.]?(id)?)", re.I
)
_TO = re.compile(
    r"(target|dst|dest|destination|to|end|head|alter|receiver)([ _.]?(node)?[ _.]?(id)?)", re.I
)
_NO_VALUE = re.compile(r"\{\}|(un)?directed|\{'weight': 1(\.0)?\}|", re.I)
_number = lru_cache(maxsize=4096)(number_in)


class Listed(NamedTuple):
    labels: list[Any]
    one: Sequence[int]  # each link's two ends, as places in `labels`
    other: Sequence[int]
    weighted: bool
    directed: bool | None  # None if the source does not say
    notices: list[str]


class _Columns(NamedTuple):
    skipped: int  # rows above the first link
    one: int = 0
    other: int = 1
    values: list[int] | None = None  # that would be weights; None for all the others
    certain: bool = True  # False if the first row may be either a header or a link


def _label(cell: str) -> str:
    """Spreadsheets and NumPy write the node 7 as 7.0 or 7.000e+00."""
    if re.fullmatch(r"-?\d+[.,](0+|\d+e[+-]\d+)", cell, re.I):
        number = number_in(cell)
        return str(number) if number is not None and number.denominator == 1 else cell
    return cell


def _collected(links: Iterable[tuple[str, str | None]]) -> Listed:
    """A link to None is a node alone."""
    numbers: dict[str, int] = {}
    one, other = array("I"), array("I")
    for a, b in links:
        first = numbers.setdefault(a, len(numbers))
        if b is not None:
            one.append(first)
            other.append(numbers.setdefault(b, len(numbers)))
    labels = list(map(_label, numbers))
    labels = labels if len({*labels}) == len(labels) else list(numbers)
    return Listed(labels, one, other, False, None, [])


def _as_matrix(rows: list[Row]) -> Listed | None:
    """None unless the rows are a square of numbers, with or without the nodes' names."""
    table = [row.cells for row in without_margins(rows)]
    while len(table) > 2 and not any(_number(c) is not None for c in table[0][1:] + table[1][1:]):
        table = table[1:]
    if len(table) < 3:
        return None
    head, body = [cell for cell in table[0] if cell], table[1:]
    count, firsts = len(body), [cells[0] for cells in body]
    names: list[str] | None = None
    named = head[-count:] in (firsts, [f"V{name}" for name in firsts]) and len({*firsts}) == count
    if named and len(head) <= count + 1 and _number(head[0] * (len(head) > count)) is None:
        names, table = firsts, [cells[1:] for cells in body]
    elif len(head) == count and count > 2 and all(len(cells) == count for cells in body):
        table = body
        names = head if len({*head}) == count and not _FROM.fullmatch(head[0]) else None
        if names is None:
            return None
    size = len(table)
    if any(len(cells) != size if names is None else len(cells) > size for cells in table):
        return None
    values = [
        [_number(cell or "0") for cell in cells] + [0] * (size - len(cells)) for cells in table
    ]
    distinct = {value for row in values for value in row}
    hollow = not any(values[n][n] for n in range(size))
    if None in distinct or not (size > 4 or hollow or distinct <= {0, 1} or names is firsts):
        return None
    links = [(a, b) for a, row in enumerate(values) for b, value in enumerate(row) if value]
    ends = [a for a, _ in links], [b for _, b in links]
    return Listed(names or list(map(str, range(size))), *ends, not distinct <= {0, 1}, True, [])


def _columns(head: list[Row]) -> _Columns:
    """From the header if there is one that we know, and otherwise from what differs at the top."""
    for place, (_, cells) in enumerate(head):
        ends = [
            [n for n, cell in enumerate(cells) if name.fullmatch(cell)] for name in (_FROM, _TO)
        ]
        if all(ends):
            values = [n for n, cell in enumerate(cells) if re.match("weight|value", cell, re.I)]
            return _Columns(place + 1, ends[0][0], ends[1][0], values)
    left = min(next(n for n, cell in enumerate(row.cells) if cell) for row in head)
    rows = [row.cells[left:] for row in head]
    top = next((n for n, cells in enumerate(rows) if len(cells) > 1), 0)
    if not rows[top][0]:  # above the row numbers of pandas or R
        return _Columns(top + 1, left + 1, left + 2)
    numeric = [all(_number(cell) is not None for cell in cells[:2]) for cells in rows]
    if numeric[-1] and numeric == sorted(numeric) and sum(numeric) > len(rows) - sum(numeric) - 2:
        return _Columns(numeric.index(True), left, left + 1)
    kinds = [[_number(cell) is not None for cell in cells] for cells in rows[top:]]
    titled = len(kinds) > 1 and not any(kinds[0]) and any(map(all, zip(*kinds[1:], strict=False)))
    return _Columns(top + titled, left, left + 1, certain=titled)


def _states_the_size(first: Row, rest: Listed) -> bool:
    """Like "34 78" or Matrix Market's "34 34 78" above 78 links of 34 nodes."""
    *nodes, links = (int(cell) if cell.isdecimal() else -1 for cell in first.cells)
    numbered = (
        all(label.isdecimal() and int(label) <= nodes[0] for label in rest.labels)
        if nodes
        else False
    )
    unused = str(links) not in rest.labels or len(nodes) == 2
    return links == len(rest.one) > 2 and len({*nodes}) == 1 and numbered and unused


def _is_a_header(ends: list[str], rest: Listed) -> bool:
    """Two names that occur in no other row, and are a pair such as node1, node2 or u, v."""
    one, other = (end.lower() for end in ends)
    stem = (
        one[:-1] if one[:-1] == other[:-1] and one[-1] + other[-1] in ("12", "ab", "01") else None
    )
    words = {"u", "v", "i", "j", "node", "person", "friend", "name", "user", "neighbor"}
    alike = stem is not None and any(label.lower().startswith(stem) for label in rest.labels)
    return (stem is not None and not alike) or {one, other} <= words


def _as_edge_list(head: list[Row], more: Iterator[Row], directed: bool | None) -> Listed:
    columns = _columns(head)
    values: set[str] = set()
    notices: list[str] = []
    if columns.skipped == len(head):
        raise InputError("It has a header and no links.")
    first, *others = head[columns.skipped :]
    widths = {len(row.cells) for row in head[columns.skipped :]} - {min(columns[1:3]) + 1}

    def ends(row: Row) -> tuple[str, str | None]:
        cells = row.cells
        if len(cells) > 2:
            extra = columns.values or range(
                columns.other + 1, len(cells) * (columns.values is None)
            )
            values.update(cells[n] for n in extra if n < len(cells) and len(values) < 9)
        if len(cells) <= columns.one or not cells[columns.one]:
            raise InputError(f"Line {row.line} lacks the first node of its link.")
        if len(cells) > columns.other and cells[columns.other]:
            return cells[columns.one], cells[columns.other]
        notices[:] = [f"a line with one name, such as line {row.line}, is a node without links"]
        return cells[columns.one], None

    if not widths:
        raise InputError("No line has two nodes. Write a link on each line, like Ann,Bob.")
    rest = _collected(map(ends, chain(others, more)))
    pair = [_label(cell) for cell in first.cells[columns.one : columns.other + 1]]
    unseen = not columns.certain and len(rest.one) > 1 and not {*pair} & {*rest.labels}
    if not (_states_the_size(first, rest) or (unseen and _is_a_header(pair, rest))):
        if unseen:
            notices.append(f"line {first.line} is read as a link; a header would be source,target")
        rest = _with_link(rest, ends(first))
    weighted = any(not _NO_VALUE.fullmatch(value) and _number(value) != 1 for value in values)
    return rest._replace(weighted=weighted, directed=directed, notices=notices)


def _with_link(listed: Listed, link: tuple[str, str | None]) -> Listed:
    places = []
    for end in filter(None, link):
        label = end if end in listed.labels else _label(end)
        listed.labels.extend([label] * (label not in listed.labels))
        places.append(listed.labels.index(label))
    for ends, place in zip((listed.one, listed.other), places if link[1] else (), strict=False):
        ends.append(place)  # type: ignore[attr-defined]
    return listed


def _refuse_misfits(head: list[Row], text: str) -> None:
    """What would pass for an edge list with extra columns, and is not one."""
    body = [row.cells for row in head[len(head) // 3 :]]
    marks = {cell for cells in body for cell in cells}
    if len(head) > 2 and min(map(len, body)) > 2 and {*map(_number, marks)} <= {0, 1}:
        raise InputError("It looks like an adjacency matrix, but it is not square.")
    wide = [cells for cells in body if len(cells) > 12 and _number(cells[-1]) is not None]
    if len(wide) == len(body) > 2:
        raise InputError("It looks like an adjacency matrix, but not a square of numbers.")
    widths = {len(cells) for cells in body if len(cells) > 1}
    last = text.rstrip().rpartition("\n")[2]
    if len(widths) > 1 and not re.search(r"[,;|\t{]", last):
        odd = next(row for row in head[len(head) // 3 :] if len(row.cells) == max(widths))
        raise InputError(
            f"Line {odd.line} has more cells than others. If names contain spaces, separate them "
            "with commas. If it lists each node's neighbors, end the file's name in .adjlist."
        )


def listed_in(text: str, name: str) -> Listed:
    rows = rows_in(text)
    head = list(islice(rows, _HEAD))
    if not head:
        raise InputError("It is empty. Write a link on each line, like Ann,Bob.")
    if ".adjlist" in name.lower():
        lists = (row.cells for row in chain(head, rows))
        return _collected((cells[0], other) for cells in lists for other in (None, *cells[1:]))
    head += islice(rows, max(len(row.cells) for row in head))  # all of a square
    if matrix := _as_matrix(head):
        return matrix
    _refuse_misfits(head, text)
    said = re.search(r"\b(un)?directed\b", text[:2000], re.I)
    return _as_edge_list(head, rows, said and not said[1])  # type: ignore[arg-type]
