"""The user's own graph, from networkx or from a file."""

import json
import re
from collections.abc import Sequence
from os import PathLike
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from bms_mesa.errors import InputError, shown, warn
from bms_mesa.machine.memory import require_memory
from bms_mesa.populations.edge_lists import Listed, listed_in
from bms_mesa.populations.network import Network
from bms_mesa.reading.paths import read_bytes, read_path
from bms_mesa.reading.text import UNREADABLE, decode
from bms_mesa.reading.values import as_fraction

_FORMATS = "an edge list or an adjacency matrix as text, GraphML, GML, GEXF or Pajek"
_INTEGER = re.compile(r"-?\d+")


def _give_notices(listed: Listed, one: NDArray, other: NDArray, name: str) -> None:
    nodes, loops = len(listed.labels), one == other
    forward = np.unique((one * nodes + other)[~loops])
    one_way = int((~np.isin(forward % nodes * nodes + forward // nodes, forward)).sum())
    # A list that has each link once is undirected, unless it says otherwise.
    directed = 0 < one_way < len(forward) if listed.directed is None else listed.directed
    notices = [*listed.notices]
    if listed.weighted:
        notices.append("its weights, or other values of its links, are ignored")
    if loops.any():
        notices.append(f"self-loops are dropped ({loops.sum():,})")
    if directed and one_way:
        notices.append(f"one-way links are read as two-way ({one_way:,})")
    if repeats := int((~loops).sum()) - len(forward):
        notices.append(f"repeated links count once ({repeats:,})")
    for notice in notices:
        warn(f"In {name or 'the graph'}, {notice}.")


def _network(listed: Listed, name: str, order: Sequence[int] | None = None) -> Network:
    if not listed.labels:
        raise InputError(f"{name or 'The graph'} has no nodes.")
    places = np.arange(len(listed.labels)) if order is None else np.argsort(order)
    one, other = (places[np.asarray(end, dtype=np.int64)] for end in (listed.one, listed.other))
    _give_notices(listed, one, other, name)
    labels = listed.labels if order is None else [listed.labels[n] for n in order]
    return Network.joining(one, other, labels, name)


def _listed(graph: Any) -> Listed:
    numbers = {label: number for number, label in enumerate(graph)}
    links = list(graph.edges(data=True))
    values = (data.get(key, 1) for *_, data in links for key in ("weight", "Weight", "value"))
    one, other = ([numbers[link[end]] for link in links] for end in (0, 1))
    weighted = any(as_fraction(value) != 1 for value in set(map(str, values)))
    return Listed(list(numbers), one, other, weighted, graph.is_directed(), [])


def from_networkx(graph: Any) -> Network:
    """It keeps its order of nodes. Later changes to it do not reach the copy."""
    return _network(_listed(graph), "")


def _gml(text: str) -> Any:
    import networkx as nx

    text = text.encode("ascii", "xmlcharrefreplace").decode()
    if not re.search(r"\bmultigraph\b", text):  # or networkx refuses a link that is listed twice
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1", text, count=1)
    graph = nx.parse_gml(text, label="id")
    labels = dict(graph.nodes(data="label"))
    distinct = len({*labels.values()} - {None}) == len(labels)
    return nx.relabel_nodes(graph, labels) if distinct else graph


def _in_a_graph_format(text: str) -> Any:
    """The networkx graph, or None if the text is rows of cells."""
    import io

    import networkx as nx

    head, xml = text[:4000], re.sub(r"^\s*<\?xml[^>]*\?>", "", text, count=1)
    try:
        if "<graphml" in head:
            return nx.parse_graphml(xml)
        if "<gexf" in head:
            return nx.read_gexf(io.BytesIO(xml.encode()))
        if re.search(r"^\s*graph\s*\[", head, re.M):
            return _gml(text)
        if re.search(r"^\*vertices", head, re.M | re.I):
            return nx.parse_pajek(text.strip())
    except Exception as error:  # each parser has its own
        raise InputError(f"It is damaged: {' '.join(str(error).split())[:200]}.") from None
    if re.match(r'\s*(<\?xml|<!DOCTYPE|<html|\{\s*"|\[\s*[\[{]|(strict )?(di)?graph\b.*\{)', head):
        raise InputError(f"It is XML, JSON or DOT of a kind that is not read. Give {_FORMATS}.")
    return None


def _sorted(listed: Listed) -> tuple[Listed, list[int]]:
    """Numerically if all labels are integers, which they then become; but 007 stays text."""
    labels: list[Any] = list(map(str, listed.labels))
    keys = labels
    if all(map(_INTEGER.fullmatch, labels)):
        keys = [(int(label), label) for label in labels]
        if all(str(number) == label for number, label in keys):
            keys = labels = [number for number, _ in keys]
    return listed._replace(labels=labels), sorted(range(len(keys)), key=keys.__getitem__)


def graph_in(content: bytes, name: str) -> Network:
    require_memory({f"The graph in {name} is too large for this machine.": 30 * len(content)})
    declared = re.match(
        rb"<\?xml[^>]*encoding=[\"']((?:iso|windows|cp|latin)[\w-]+)", content, re.I
    )
    try:
        content = content.decode(declared[1].decode()).encode() if declared else content
    except (LookupError, ValueError):
        raise InputError(f"{name} is not in the encoding that it declares.") from None
    text = decode(content, name, _FORMATS)
    try:
        graph = _in_a_graph_format(text)
        listed = listed_in(text, name) if graph is None else _listed(graph)
        if graph is not None and UNREADABLE in json.dumps(listed.labels, ensure_ascii=False):
            raise InputError("Its labels are in an unknown encoding. Save it as UTF-8.")
    except InputError as error:
        raise InputError(f"Cannot use {name} as a graph. {error}") from None
    alike: dict[str, Any] = {}
    for label in filter(lambda label: isinstance(label, str), listed.labels):
        if (other := alike.setdefault(normalize("NFKC", label).casefold(), label)) != label:
            listed.notices.append(f"{shown(other)} and {shown(label)} are different nodes")
            break
    listed, order = _sorted(listed)
    return _network(listed, name, order)


def read_graph(path: str | PathLike[str]) -> Network:
    return graph_in(read_bytes(read_path(path, "The network")), str(path))
