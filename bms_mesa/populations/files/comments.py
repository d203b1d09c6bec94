"""A line that begins with #, % or // is a comment, unless that is how a node's name begins."""

import re
from collections import defaultdict

from bms_mesa.errors import shown
from bms_mesa.populations.files.listing import Listing, how_to
from bms_mesa.reading.tables import Row, Table, usual_width

_MARK_AND_NAME = re.compile(r"(?:#|%|//)([^\s#%]\S*)")


def _beginning_with_nodes(comments: list[Row], names: set[str]) -> list[Row]:
    """Those whose first cell is among `names`, to which their other cells are added."""
    waiting, found = defaultdict(list), []
    for row in comments:
        waiting[row.cells[0]].append(row)
    nodes = [name for name in waiting if name in names]
    for name in nodes:  # which grows, since a link may bring in further such nodes
        for row in waiting.pop(name, ()):
            found.append(row)
            names.update(row.cells)
            nodes += [cell for cell in row.cells if cell in waiting]
    return found


def rows_of_nodes(table: Table, listing: Listing, told: bool = False) -> list[Row]:
    """The table's rows, with each comment that begins with a node. The others are accounted for.

    A comment could be a link if it has a link's shape and a name attached to its mark. It is one
    if the user has `told` how to read the file, or if it is a spreadsheet's row such as #art,#fun.
    """
    if not table.comments:
        return table.rows
    width, names = usual_width(table.rows), {cell for row in table.rows for cell in row.cells}
    numbered = bool(names) and all(name.isdecimal() for name in names)
    doubtful = []
    for row in table.comments:
        first, *others = row.cells
        if not (attached := _MARK_AND_NAME.fullmatch(first)) or not others:
            continue
        fits = len(row.cells) == max(width, 2) or not names
        if names.issuperset(others) or (fits and not numbered):
            is_put_aside = attached[1] in names or table.separator in (None, "\t")
            if told or not is_put_aside:
                names.add(first)
            doubtful.append(row)
    found = _beginning_with_nodes(table.comments, names)
    taken = {row.line for row in found}
    listing.skipped |= {row.line: "comment" for row in table.comments if row.line not in taken}
    if doubtful := [row for row in doubtful if row.line not in taken]:
        listing.notices.append(
            f"lines such as {doubtful[0].line} are skipped as comments ({len(doubtful):,}); if "
            f"{shown(doubtful[0].cells[0])} is a node, give {how_to('header', 'False')}"
        )
    return sorted(table.rows + found)
