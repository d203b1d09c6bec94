"""From a file or a networkx graph to a `Network`, with a notice of all that is left out."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from os import PathLike
from typing import TYPE_CHECKING
from unicodedata import normalize

import numpy as np

from bms_mesa.arrays import Ints
from bms_mesa.errors import InputError, report, shown
from bms_mesa.parallel.memory import require_memory
from bms_mesa.parallel.progress import counted
from bms_mesa.populations.files import adjacency, other_formats, pajek, xml_formats
from bms_mesa.populations.files.edge_list import read_edge_list
from bms_mesa.populations.files.formats import ACCEPTED, TITLES, declared_format
from bms_mesa.populations.files.listing import Listing, as_format
from bms_mesa.populations.files.request import GraphFile
from bms_mesa.populations.files.weighing import source_of
from bms_mesa.populations.network import Network
from bms_mesa.populations.weights import as_used
from bms_mesa.reading.paths import read_bytes, read_path
from bms_mesa.reading.tables import table_in
from bms_mesa.reading.text import UNREADABLE, decode

if TYPE_CHECKING:
    import networkx as nx

_INTEGER = re.compile(r"-?\d{1,999}")
_READERS: dict[str, Callable[[str], Listing | None]] = {
    "adjacency-matrix": lambda text: adjacency.read_matrix(table_in(text)),
    "adjacency-list": lambda text: adjacency.read_adjacency_list(table_in(text)),
    "sif": adjacency.read_sif,
    "pajek": pajek.read_pajek,
    "matrix-market": other_formats.read_matrix_market,
    "konect": other_formats.read_konect,
}
_WITH_NAMED_VALUES: dict[str, Callable[[str, str | None], Listing]] = {
    "graphml": xml_formats.read_graphml,
    "gexf": xml_formats.read_gexf,
    "gml": other_formats.read_gml,
}


def _network(listing: Listing, labels: Sequence[Hashable], order: Ints, name: str) -> Network:
    """`order` lists the places of the nodes as the network is to have them."""
    if not labels:
        raise InputError(f"{name or 'The graph'} has no nodes.")
    places = np.argsort(order)
    one, other = (places[np.asarray(end, dtype=np.int64)] for end in (listing.one, listing.other))
    network = Network.joining(one, other, [labels[place] for place in order], name)
    network.source = source_of(network, listing, one, other, name or "the graph")
    return network


def from_networkx(graph: "nx.Graph") -> Network:
    """It keeps its order of nodes. Later changes to it do not reach the copy."""
    listing = other_formats.listing_of(graph)
    return _network(listing, list(listing.nodes), np.arange(len(listing.nodes)), "")


def _sorted(labels: list[str]) -> tuple[Sequence[Hashable], Ints]:
    """Numerically if all labels are integers, which they then become; but 007 stays text."""
    if not all(map(_INTEGER.fullmatch, labels)):
        return labels, np.array(sorted(range(len(labels)), key=labels.__getitem__), dtype=np.int64)
    keys = [(int(label), label) for label in labels]
    order = np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int64)
    plain = all(str(number) == label for number, label in keys)
    return [number for number, _ in keys] if plain else labels, order


def _text(content: bytes, name: str) -> str:
    declared = re.match(rb"<\?xml[^>]*encoding=.((?:iso|windows|cp|latin)[\w-]+)", content, re.I)
    try:
        content = content.decode(declared[1].decode()).encode() if declared else content
    except (LookupError, ValueError):
        raise InputError(f"{name} is not in the encoding that it declares.") from None
    return decode(content, name, ACCEPTED)


def _listing(text: str, file: GraphFile, declared: str | None) -> tuple[str, Listing]:
    """And the name of the format that it was read as."""
    about_rows = file.columns is not None or file.header is not None
    if declared in _READERS or declared in _WITH_NAMED_VALUES:
        if about_rows:
            raise InputError(
                f"columns and header are for an edge list. Leave them out, or give "
                f"{as_format('edge-list')}."
            )
        if declared in _WITH_NAMED_VALUES:
            return declared, _WITH_NAMED_VALUES[declared](text, file.weight)
        if file.weight is not None:
            raise InputError("Its values have no names to choose among. Leave out weight.")
        return declared, _READERS[declared](text) or Listing()
    table = table_in(text)
    is_list = declared or about_rows or file.weight is not None
    if not is_list and (matrix := adjacency.read_matrix(table, guessing=True)):
        return "adjacency-matrix", matrix
    return "edge-list", read_edge_list(table, file)


def _note_look_alikes(labels: list[str], listing: Listing) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        if (other := seen.setdefault(normalize("NFKC", label).casefold(), label)) != label:
            both = " and ".join(sorted(map(shown, (other, label))))
            listing.notices.append(f"{both} are different nodes")
            return


def _account(network: Network, format_: str, listing: Listing) -> str:
    kinds = Counter(what for _, what in sorted(listing.skipped.items()))
    skipped = ", ".join(f"{what}: {count:,}" for what, count in kinds.items())
    parts = [
        counted(network.cells, "node"),
        counted(len(network.links().around) // 2, "link"),
        listing.columns,
        f"{counted(len(listing.skipped), 'line')} skipped" + (f" ({skipped})" if skipped else ""),
    ]
    return f"Read {network.name} as {TITLES[format_]}: {', '.join(filter(None, parts))}."


def graph_in(content: bytes, file: str | GraphFile) -> Network:
    file = file if isinstance(file, GraphFile) else GraphFile(file)
    require_memory({f"The graph in {file} is too large for this machine.": 40 * len(content)})
    text, declared = _text(content, file.path), file.format
    try:
        declared = declared or declared_format(text, file.path)
        format_, listing = _listing(text, file, declared)
        labels = list(map(str, listing.nodes))
        if any(UNREADABLE in label for label in labels):
            raise InputError("Its labels are in an unknown encoding. Save it as UTF-8.")
    except InputError as error:
        what = TITLES[declared] if declared else "a graph"
        raise InputError(f"Cannot use {file} as {what}. {error}") from None
    _note_look_alikes(labels, listing)
    if file.directed is not None:
        listing.directed = file.directed
    network = _network(listing, *_sorted(labels), file.path)
    report(_account(network, format_, listing))
    return network


def read_graph(path: str | PathLike[str]) -> Network:
    content = read_bytes(read_path(path, "The network"))
    return graph_in(content, path if isinstance(path, GraphFile) else str(path))


def read_network(
    path: str | PathLike[str],
    format: str | None = None,
    columns: Sequence[int | str] | str | None = None,
    header: bool | None = None,
    weight: int | str | None = None,
    directed: bool | None = None,
) -> "nx.Graph":
    """Read a graph file as the model would, and say how where the file leaves that open.

    Args:
        path: The file.
        format: One of "edge-list", "adjacency-matrix", "adjacency-list", "graphml", "gml",
            "gexf", "pajek", "matrix-market", "konect" and "sif".
        columns: Of an edge list: the two that hold a link's nodes, by name or counted from 0.
        header: Of an edge list: whether its first row names the columns.
        weight: The column, or the attribute of the links, that holds their weights.
        directed: Whether each link is an arrow from its first node to its second.

    Returns:
        A networkx graph with sorted nodes, to give as `network`. If the file has weights, or
        `directed` is True, the graph has the weights and the arrows.

    Example:
        >>> _ = Path("trade.csv").write_text("from,to,tons\\nA,B,3\\nB,C,1\\n")
        >>> bms.read_network("trade.csv", weight="tons").edges["A", "B"]
        {'weight': 3.0}
    """
    network = read_graph(GraphFile.read(path, format, columns, header, weight, directed))
    source = network.source
    has_values = bool(source and source.has_values and not source.problem)
    return as_used(network, has_values or weight is not None or bool(directed)).graph()
