"""An edge list: a link on each line. It declares nothing, so where it could be more, we ask."""

import re
from itertools import combinations, pairwise

from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.populations.files.comments import rows_of_nodes
from bms_mesa.populations.files.headings import heading_of, named_ends, source_and_target
from bms_mesa.populations.files.listing import Listing, as_format, how_to, number
from bms_mesa.populations.files.request import GraphFile
from bms_mesa.reading.tables import Row, Table, usual_width, without_left_margin

Column = int | str
Ends = tuple[int, int]
_SAMPLE = 20_000  # rows from which columns are judged
_WITH_SPACES = "If names contain spaces, put them in quotes or separate them with commas."


def _choosing(ends: Ends) -> str:
    return how_to("columns", f"{ends[0]},{ends[1]}", str(ends))


def whole_label(cell: str) -> str:
    """Spreadsheets and NumPy write the node 7 as 7.0 or 7.000e+00."""
    if not cell.isdecimal() and re.fullmatch(r"-?\d++[.,](0+|\d++e[+-]\d+)", cell, re.I):
        value = number(cell)
        return str(value) if value is not None and value.denominator == 1 else cell
    return cell


def _counts_up(rows: list[Row]) -> bool:
    firsts = [row.cells[0] for row in rows[:_SAMPLE]]
    if not all(cell.isdecimal() and len(cell) < 12 for cell in firsts):
        return False
    return all(int(one) < int(other) for one, other in pairwise(firsts))


def _names_by_column(names: list[str], rows: list[Row], table: Table) -> list[str]:
    """R leaves the column of its row names without a name."""
    if usual_width(rows) != len(names) + 1 or not names[0]:
        return names
    if len({row.cells[0] for row in rows}) < len(rows):
        return names
    words = all(number(cell) is None for cell in rows[0].cells[1:3])
    if (_counts_up(rows) and (words or table.is_quoted(rows[0]))) or _likelier_ends(rows, (0, 1)):
        return ["", *names]
    if _counts_up(rows) or (table.is_quoted(rows[0]) and words):
        raise InputError(
            "Its rows have one cell more than its header. If the first is the row's name, give "
            f"{_choosing((1, 2))}; if it is a node, give --columns 0,1."
        )
    return names


def _column(given: Column, names: list[str], width: int) -> int:
    if isinstance(given, str):
        for fold in (str, str.casefold):
            if fold(given) in (folded := [fold(name) for name in names]):
                return folded.index(fold(given))
        if not given.isdecimal():
            raise unknown("column", given, [*filter(None, names), *map(str, range(min(width, 9)))])
    if int(given) >= width:
        raise InputError(f"It has no column {given}: there are {width}, counted from 0.")
    return int(given)


def _overlap(rows: list[Row], ends: Ends) -> float:
    """The share of two columns' values that are in both. A link joins different nodes."""
    pairs = [(row.cells[ends[0]], row.cells[ends[1]]) for row in rows if len(row.cells) > ends[1]]
    if not pairs or 10 * sum(one == other for one, other in pairs) > len(pairs):
        return 0
    first, second = map(set, zip(*pairs, strict=True))
    return len(first & second) / len(first | second)


def _likelier_ends(rows: list[Row], taken: Ends, times: float = 4) -> Ends | None:
    """Two columns that share their values far more than those `taken`, as i and j do in t, i, j."""
    sample, width = rows[:_SAMPLE], min(usual_width(rows), taken[0] + 6)
    overlaps = {ends: _overlap(sample, ends) for ends in combinations(range(taken[0], width), 2)}
    best = max(overlaps, key=overlaps.__getitem__, default=taken)
    if best == taken or overlaps[best] < max(0.2, times * overlaps.get(taken, 0)):
        return None
    columns = [{row.cells[at] for row in sample if len(row.cells) > best[1]} for at in best]
    return best if len(columns[0] | columns[1]) > 2 else None  # or they are values like 0 and 1


def _guessed_ends(rows: list[Row], names: list[str], table: Table, listing: Listing) -> Ends:
    if ends := source_and_target(names):
        return ends
    ends = named_ends(names) or ((1, 2) if len(names) > 2 and not names[0] else (0, 1))
    spaces = f" {_WITH_SPACES}" if table.separator is None else ""
    if any(len(row.cells) == 2 and row.cells[1].startswith(("{}", "{'")) for row in rows[:9]):
        raise InputError("It is a multiline adjacency list, which is not read. Save an edge list.")
    _refuse_lists_of_neighbors(rows, ends, names, table)
    if other := _likelier_ends(rows, ends):
        raise InputError(
            f"Columns {other[0]} and {other[1]}, counted from 0, look more like the ends of links "
            f"than {ends[0]} and {ends[1]}. Say which they are with {_choosing(other)}.{spaces}"
        )
    if len(rows) > 3 and _counts_up(rows) and (other := _likelier_ends(rows, ends, 1.5)):
        listing.notices.append(
            f"column 0 is read as nodes; if it numbers the rows, give {_choosing(other)}"
        )
    return ends


def _refuse_lists_of_neighbors(rows: list[Row], ends: Ends, names: list[str], table: Table) -> None:
    """Rows of different widths, or further cells that are not values of a link."""
    widths = {len(row.cells) for row in rows} - {1}
    if names or max(widths, default=0) <= 2:
        return
    longest = next(row for row in rows if len(row.cells) == max(widths))
    nodes = {cell for row in rows for cell in row.cells[:2]}
    further = {cell for row in rows for cell in row.cells[2:] if cell and cell[0] != "{"}
    has_data = longest.cells[-1].startswith("{")
    of_nodes = 2 * len(further & nodes) > len(further)
    words = any(number(cell) is None for cell in further)
    spaced_names = table.separator is None and words and (has_data or len(widths) > 1)
    if spaced_names or (of_nodes and (len(widths) > 1 or words)):
        raise InputError(
            f"Line {longest.line} has more cells than a link has. {_WITH_SPACES} If it lists a "
            f"node's neighbors, give {as_format('adjacency-list')}. If the further cells are "
            f"values of the link, give --columns {ends[0]},{ends[1]}."
        )


def _weight_column(rows: list[Row], ends: Ends, names: list[str], listing: Listing) -> int | None:
    """The one with a usual name, or else the only one after the nodes."""
    further = [at for at in range(max(len(row.cells) for row in rows)) if at not in ends]
    if named := [
        at for at in further if re.match("weight|value", "".join(names[at : at + 1]), re.I)
    ]:
        return named[0]
    later = [at for at in further if at > max(ends)]
    if len(later) > 1:
        listing.problem = (
            f"It has several further columns. Name one with {how_to('weight', str(later[0]))}."
        )
    elif later:
        listing.taken = f"the weights are taken from column {later[0]}{_title(names, later[0])}"
    return later[0] if len(later) == 1 else None


def _title(names: list[str], column: int) -> str:
    return f" ({names[column][:30]})" if column < len(names) and names[column] else ""


def _weight_in(cells: list[str], column: int | None, key: str) -> str | None:
    """networkx writes a link's values as a dict."""
    if cells[-1].startswith("{"):
        found = re.search(rf"'{re.escape(key)}': (?:np\.\w+\()?([^,}})]*)", cells[-1])
        return found[1] if found else None
    return cells[column] if column is not None and column < len(cells) else None


def _add_links(
    rows: list[Row], ends: Ends, names: list[str], weight: Column | None, listing: Listing
) -> None:
    column, key, is_guessed = None, str(weight or "weight"), weight is None
    if is_guessed:
        column = _weight_column(rows, ends, names, listing)
    elif not rows[0].cells[-1].startswith("{"):
        column = _column(weight or 0, names, max(len(row.cells) for row in rows))
    if column in ends:
        raise InputError(f"Column {column} holds nodes, and cannot hold the weights too.")
    (one, other), alone = ends, []
    for line, cells in rows:
        if len(cells) == 1 and not one:
            listing.add_node(cells[0])
            alone.append(line)
        elif len(cells) <= one or not cells[one]:
            raise InputError(f"Line {line} lacks the first node of its link.")
        elif len(cells) <= other or not cells[other]:
            listing.add_node(cells[one])
            alone.append(line)
        else:
            listing.add_link(cells[one], cells[other], _weight_in(cells, column, key), line)
    if not listing.one:
        raise InputError("No line has two nodes. Write a link on each line, like Ann,Bob.")
    if alone:
        listing.notices.append(
            f"a line with one name, such as line {alone[0]}, is a node without links"
        )
    if source_and_target(names):  # then further columns are often labels, such as Gephi's Type
        listing.weighted &= not (listing.taken and listing.problem)
    else:
        listing.note_values(cell for row in rows for cell in row.cells[max(ends) + 1 :])


def _note_stray_words(rows: list[Row], ends: Ends, listing: Listing) -> None:
    """Such as a last line "Total: 78" under numbered nodes."""
    words = [label for label in map(str, listing.nodes) if not label.isdecimal()]
    if 0 < len(words) <= 2 < len(listing.nodes) // 3:
        last = rows[-1]
        if last.cells[ends[0]] in words and sum(words[0] in row.cells for row in rows) == 1:
            listing.notices.append(
                f"{shown(words[0])} on line {last.line} is read as a node; if that line is a "
                "remark, begin it with # and a space"
            )


def _kinds_of_links(rows: list[Row], names: list[str]) -> set[str]:
    """From Gephi's column Type, if all its links are of one kind."""
    column = [at for at, name in enumerate(names) if name.lower() == "type"]
    kinds = {row.cells[at].lower() for at in column for row in rows if at < len(row.cells)}
    return kinds if kinds in ({"directed"}, {"undirected"}) else set()


def read_edge_list(table: Table, file: GraphFile) -> Listing:
    listing, columns, header = Listing(), file.columns, file.header
    rows = without_left_margin(rows_of_nodes(table, listing, told=header is not None))
    if not rows:
        raise InputError("It is empty. Write a link on each line, like Ann,Bob.")
    by_name = any(isinstance(column, str) and not column.isdecimal() for column in columns or ())
    heading = heading_of(rows, listing, True if by_name and header is None else header)
    names, rows = heading.names or [], rows[heading.rows :]
    if names and header is None:
        repeated = [row.line for row in rows if row.cells == names]
        listing.skipped |= dict.fromkeys(repeated, "header")
        rows = [row for row in rows if row.cells != names] or rows
    if names and (by_name or not columns):
        names = _names_by_column(names, rows, table)
    if columns:
        width = max(len(row.cells) for row in rows)
        ends = _column(columns[0], names, width), _column(columns[1], names, width)
        if ends[0] == ends[1]:
            raise InputError("The two ends of a link need different columns.")
    else:
        ends = _guessed_ends(rows, names, table, listing)
    _add_links(rows, ends, names, file.weight, listing)
    _note_stray_words(rows, ends, listing)
    listing.rename(whole_label(str(label)) for label in listing.nodes)
    listing.columns = "columns " + " and ".join(f"{end}{_title(names, end)}" for end in ends)
    remarks = " ".join(table.lines[: rows[0].line])[:2000]
    if said := re.search(r"\b(un)?directed\b", remarks, re.I):
        listing.directed = not said[1]
    elif kinds := _kinds_of_links(rows, names):
        listing.directed = kinds == {"directed"}
    return listing
