"""Graphs that a library reads: networkx's own, GML and Matrix Market. And KONECT's edge lists."""

import io
import re
from typing import TYPE_CHECKING

from bms_mesa.errors import InputError
from bms_mesa.populations.files.listing import Listing, weight_name
from bms_mesa.reading.text import lines_in

if TYPE_CHECKING:
    import networkx as nx


def _damaged(error: Exception) -> InputError:
    return InputError(f"It is damaged: {' '.join(str(error).split())[:200].rstrip('.')}.")


def listing_of(graph: "nx.Graph", weight: str | None = None) -> Listing:
    listing, links = Listing(directed=graph.is_directed()), list(graph.edges(data=True))
    names = {key for *_, data in links for key in data if isinstance(key, str)}
    name = weight_name(sorted(names), weight)
    for node in graph:
        listing.add_node(node)
    for one, other, data in links:
        listing.add_link(one, other, data.get(name))
    return listing


def read_gml(text: str, weight: str | None) -> Listing:
    import networkx as nx

    text = text.encode("ascii", "xmlcharrefreplace").decode()
    if not re.search(r"\bmultigraph\b", text):  # or networkx refuses a link that is listed twice
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1", text, count=1)
    try:
        graph = nx.parse_gml(text, label="id")
    except Exception as error:  # it has several kinds
        raise _damaged(error) from None
    listing = listing_of(graph, weight)
    labels = [label for _, label in graph.nodes(data="label")]
    if all(isinstance(label, str | int | float) for label in labels):
        listing.rename(map(str, labels))
    return listing


def read_matrix_market(text: str) -> Listing:
    from scipy import io as matrix_files, sparse

    banner, *lines = lines_in(text.strip())
    listing = Listing(directed=True)
    listing.skipped = {n: "comment" for n, line in enumerate(lines, 2) if line.startswith("%")}
    body = [line.strip() for line in lines if line.strip() and not line.startswith("%")]
    sizes = body[0].split() if body else []
    if not 2 <= len(sizes) <= 3 or not all(size.isdecimal() and len(size) < 12 for size in sizes):
        raise InputError("It lacks the line with its numbers of rows, columns and entries.")
    rows, columns, *entries = map(int, sizes)
    if rows != columns:
        raise InputError(f"It has {rows:,} rows and {columns:,} columns, and must be square.")
    declared = entries[0] if entries else rows * (rows - 1) // 2
    if declared > len(body) - 1 or (entries and declared < len(body) - 1):
        raise InputError(f"It declares {declared:,} entries, and has {len(body) - 1:,}.")
    listing.add_numbered_nodes(1, rows)
    kind = banner.lower().split()[1:]  # some collections begin it with one %
    content = "\n".join([" ".join(["%%MatrixMarket", *kind]), *body, ""])
    try:
        matrix = sparse.coo_array(matrix_files.mmread(io.BytesIO(content.encode())))
    except (ValueError, OverflowError, RuntimeError) as error:
        raise _damaged(error) from None
    matrix.eliminate_zeros()
    values = [None] * matrix.nnz if "pattern" in kind else matrix.data.tolist()
    for row, column, value in zip(matrix.row.tolist(), matrix.col.tolist(), values, strict=True):
        listing.add_link(str(row + 1), str(column + 1), value)
    return listing


def read_konect(text: str) -> Listing:
    """In a bipartite file each side counts from 1. Here the second goes on where the first ends."""
    lines = list(enumerate((line.split() for line in lines_in(text)), start=1))
    comments = {n: " ".join(words)[1:].split() for n, words in lines if "".join(words)[:1] == "%"}
    kind, sizes = comments.get(1, []), comments.get(2, [])
    rows = [(n, words) for n, words in lines if words and n not in comments]
    for line, words in rows:
        if len(words) < 2 or not all(word.isdecimal() and len(word) < 12 for word in words[:2]):
            raise InputError(f"Line {line} does not begin with the numbers of two nodes.")
    ends = [(int(words[0]), int(words[1])) for _, words in rows]
    listing = Listing(directed=kind[:1] == ["asym"], skipped=dict.fromkeys(comments, "comment"))
    declared = [int(size) for size in sizes[1:] if size.isdecimal() and len(size) < 12]
    shift = 0
    if kind[:1] == ["bip"]:
        shift = max([*declared[:1], *(one for one, _ in ends)], default=0)
        listing.columns = f"with the second side numbered from {shift + 1:,}"
    if len(declared) == 2:
        listing.add_numbered_nodes(1, shift + declared[1])
    for (one, other), (line, words) in zip(ends, rows, strict=True):
        listing.add_link(str(one), str(other + shift), words[2] if words[2:] else None, line)
    return listing
