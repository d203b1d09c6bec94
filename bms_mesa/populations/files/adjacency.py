"""A graph node by node: an adjacency matrix, an adjacency list, or Cytoscape's SIF."""

from fractions import Fraction
from typing import NamedTuple

from bms_mesa.errors import InputError
from bms_mesa.populations.files.comments import rows_of_nodes
from bms_mesa.populations.files.edge_list import whole_label
from bms_mesa.populations.files.headings import MOST_ROWS, named_ends
from bms_mesa.populations.files.listing import Listing, as_format, number
from bms_mesa.reading.tables import Row, Table, from_first_wide_row
from bms_mesa.reading.text import lines_in

_TRUTHS = {"": Fraction(0), "false": Fraction(0), "true": Fraction(1)}


def _value(cell: str) -> Fraction | None:
    value = number(cell)
    return _TRUTHS.get(cell.lower()) if value is None else value


class _Square(NamedTuple):
    """One way to read rows as a matrix."""

    rows: list[str]  # the names of the rows, and of the columns
    columns: list[str]
    cells: list[list[str]]  # a row may lack its last ones, which were empty
    first_line: int
    certain: bool  # both the rows and the columns are named


def _column_names(head: list[str], rows: list[str]) -> list[str] | None:
    """The rows' names in the order of the header, which may have a corner and R's V1, V2, …."""
    names = head[-len(rows) :]
    if len(head) - len(rows) not in (0, 1) or len({*rows}) < len(rows):
        return None
    if len(head) > len(rows) and number(head[0]) is not None:
        return None
    for fold in (str, str.casefold):
        by_fold = {fold(name): name for name in rows}
        if len(by_fold) == len(rows) and {*map(fold, names)} == by_fold.keys():
            return [by_fold[fold(name)] for name in names]
    as_r_does = (
        [f"V{name}" for name in rows],
        [f"X{name}" for name in rows],
        [name.replace(" ", ".").replace("-", ".") for name in rows],
    )
    return rows if names in as_r_does else None


def _square(rows: list[Row]) -> _Square | None:
    (line, head), body = rows[0], [row.cells for row in rows[1:]]
    firsts, size = [cells[0] for cells in body], len(body)
    columns = _column_names(head, firsts) if size > 1 else None
    widest = max(map(len, body), default=0)
    if columns and (widest == size + 1 or (widest <= size and len(head) > size)):
        return _Square(firsts, columns, [cells[1:] for cells in body], line, True)
    if {len(cells) for cells in body} != {len(head)}:
        return None
    if len(head) == size + 1:
        numbers = list(map(str, range(len(head))))
        return _Square(numbers, numbers, [head, *body], line, False)
    if len(head) == size == len({*head}):
        return _Square(head, head, body, line, False)
    names = [head[0], *firsts]
    if len(head) == size + 2 == len({*names}) + 1 and all(number(n) is None for n in names):
        return _Square(names, names, [cells[1:] for cells in (head, *body)], line, False)
    return None


def _matrix_in(rows: list[Row]) -> _Square | None:
    """Below any titles, which are rows without a number."""
    for top in range(min(MOST_ROWS, len(rows) - 1)):
        square = _square(rows[top:])
        if square and all(_value(c) is not None for c in {c for r in square.cells for c in r}):
            return square
        if any(cell and _value(cell) is not None for cell in rows[top + 1].cells[1:]):
            break
    return None


def _refuse_misfit(rows: list[Row]) -> None:
    """What would pass for an edge list with further columns, and is not one."""
    if len(rows) < 3 or any(named_ends(row.cells) for row in rows[:MOST_ROWS]):
        return
    body = [row.cells for row in rows[len(rows) // 3 :][:100]]
    named = all(number(cells[0]) is None for cells in body) or not rows[0].cells[0]
    values = {_value(cell) for cells in body for cell in cells[1 if named else 0 :]}
    narrowest = min(map(len, body)) - (1 if named else 0)
    advice = f"If it has a link on each line, give {as_format('edge-list')}."
    head = {cell.casefold() for cell in rows[0].cells}
    firsts = {row.cells[0].casefold() for row in rows[1 : 2 * len(head) + 1]}
    shared = [name for name in head & firsts if number(name) is None]
    has_numbers = any(_value(cell) is not None for cells in body for cell in cells[1:2])
    if has_numbers and len(head) > 2 and 2 * len(shared) >= max(len(rows) - 1, 4):
        odd = next((r for r in rows[1:] if any(_value(c) is None for c in r.cells[1:])), None)
        problem = f"line {odd.line} has a cell that is no number" if odd else "it is not square"
        raise InputError(f"It looks like an adjacency matrix with names, but {problem}. {advice}")
    if narrowest > 2 and values <= {0, 1}:
        raise InputError(
            "It looks like an adjacency matrix, but it is not square, or its rows and columns "
            f"have different names. {advice}"
        )
    is_square = narrowest == len(rows) > 4 and None not in map(number, (cells[1] for cells in body))
    if (narrowest > 12 or is_square) and all(number(cells[-1]) is not None for cells in body):
        raise InputError(
            f"It looks like an adjacency matrix, but not a square of numbers. {advice}"
        )


def read_matrix(table: Table, guessing: bool = False) -> Listing | None:
    """When `guessing`, None if the rows are rather an edge list."""
    listing = Listing(directed=True)
    every_row = rows_of_nodes(table, listing)
    if guessing and len(every_row) > MOST_ROWS + max((len(r.cells) for r in every_row), default=0):
        _refuse_misfit(every_row)
        return None
    rows = from_first_wide_row(every_row)
    square = _matrix_in(rows)
    if square is None:
        if not guessing:
            raise InputError("It is not a square of numbers, with or without the nodes' names.")
        _refuse_misfit(rows)
        return None
    links = {
        (name, other): value
        for name, cells in zip(square.rows, square.cells, strict=True)
        for other, cell in zip(square.columns, cells, strict=False)
        if (value := _value(cell))
    }
    if guessing and not square.certain and not _rather_a_matrix(square, links, listing):
        return None
    for name in square.rows:
        listing.add_node(name)
    lines = dict(zip(square.rows, (row.line for row in rows[-len(square.rows) :]), strict=True))
    for (one, other), value in links.items():
        listing.add_link(one, other, value if value > 0 else float(value), lines[one])
    listing.skipped |= {row.line: "title" for row in every_row if row.line < square.first_line}
    return listing


def _rather_a_matrix(square: _Square, links: dict[tuple[str, str], Fraction], to: Listing) -> bool:
    """A few links with weights make a square too. Where both readings are likely, say so."""
    size, binary = len(square.rows), {*links.values()} <= {1}
    hollow = not any((name, name) in links for name in square.rows)
    symmetric = all(links.get((other, one)) == value for (one, other), value in links.items())
    if size < 3 or (size < 5 and named_ends(square.columns) and not (binary and hollow)):
        return False
    if not (size > 4 or hollow or binary or symmetric):
        return False
    if sum((size > 4, hollow, binary, symmetric)) == 1:
        to.notices.append(
            "the square of numbers is read as an adjacency matrix; if it has a link on each line, "
            f"give {as_format('edge-list')}"
        )
    return True


def read_adjacency_list(table: Table) -> Listing:
    """A node and then its neighbors on each line."""
    listing = Listing()
    for line, (node, *neighbors) in rows_of_nodes(table, listing):
        if not node:
            raise InputError(f"Line {line} lacks its node.")
        if any(cell.startswith(("{}", "{'")) for cell in neighbors):
            raise InputError(f"Line {line} has data of a link, as in a multiline adjacency list.")
        listing.add_node(node)
        for other in filter(None, neighbors):
            listing.add_link(node, other)
    listing.rename(whole_label(str(label)) for label in listing.nodes)
    return listing


def read_sif(text: str) -> Listing:
    """A node, a kind of relation and the nodes that it has it with. Tabs part them, if any."""
    listing, separator = Listing(), "\t" if "\t" in text else None
    for line, content in enumerate(lines_in(text), start=1):
        cells = [cell.strip() for cell in content.split(separator) if cell.strip()]
        if len(cells) == 2:
            raise InputError(f"Line {line} has a node and a relation, but no second node.")
        if cells:
            listing.add_node(cells[0])
        for other in cells[2:]:
            listing.add_link(cells[0], other)
    return listing
