"""GraphML and GEXF. Programs differ in their namespaces, so elements count by their own names."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from bms_mesa.errors import InputError, shown
from bms_mesa.populations.files.listing import Link, Listing, weight_name


def _graph_in(text: str, root_name: str) -> tuple[Element, Element]:
    """The root and its one graph."""
    try:  # the text is decoded already, whatever encoding it declares
        root = ElementTree.fromstring(re.sub(r"\A\s*<\?xml[^>]*\?>", "", text))
    except ElementTree.ParseError as error:
        raise InputError(f"It is damaged: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != root_name:
        raise InputError(f"Its outermost element is {shown(root.tag)}, not {root_name}.")
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"It holds {len(graphs)} graphs. Save one in a file of its own.")
    return root, graphs[0]


def _attribute(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise InputError(f"One of its {element.tag} elements has no {name}.")
    return element.attrib[name]


def _link(edge: Element, is_arrow: bool, weight: str | None) -> Link:
    ends = _attribute(edge, "source"), _attribute(edge, "target")
    return Link(*ends, is_arrow, weight and weight.strip())


def _weight_keys(root: Element, name: str | None) -> list[Element]:
    """networkx declares one for whole numbers and another for the rest."""
    keys = [key for key in root.findall("key") if key.get("for", "all") in ("edge", "all")]
    names = [key.get("attr.name", key.get("id", "")) for key in keys]
    wanted = weight_name(names, name)
    return [key for key, one in zip(keys, names, strict=True) if one == wanted]


def _graphml_weight(edge: Element, keys: list[Element]) -> str | None:
    ids = [key.get("id") for key in keys]
    given = [data.text for data in edge.findall("data") if data.get("key") in ids]
    return next(iter([*given, *(key.findtext("default") for key in keys)]), None)


def _gexf_weights(graph: Element, edges: list[Element], name: str | None) -> list[str | None]:
    if name is None or name.lower() == "weight":
        return [edge.get("weight") for edge in edges]
    declared = graph.findall("attributes[@class='edge']/attribute")
    ids = {one.get("title", ""): one.get("id") for one in declared}
    wanted = ids[weight_name(list(ids), name) or ""]
    return [
        next((v.get("value") for v in edge.iter("attvalue") if v.get("for") == wanted), None)
        for edge in edges
    ]


def _nested_graphs(graph: Element) -> Iterator[Element]:
    waiting = [graph]
    while waiting:
        yield (graph := waiting.pop())
        waiting += [
            inner for part in graph if part.tag != "data" for inner in part.findall("graph")
        ]


def _listing(nodes: list[Element], links: list[Link]) -> Listing:
    listing = Listing()
    for node in nodes:
        if (label := _attribute(node, "id")) in listing.nodes:
            listing.notices[:] = [
                f"nodes such as {shown(label)} are declared twice, and count once"
            ]
        listing.add_node(label)
    listing.add_mixed_links(links)
    return listing


def read_graphml(text: str, weight: str | None) -> Listing:
    root, outermost = _graph_in(text, "graphml")
    graphs = list(_nested_graphs(outermost))
    if any(graph.find(kind) is not None for graph in graphs for kind in ("hyperedge", "locator")):
        raise InputError("It has hyperedges, or refers to another file. Save plain links.")
    edges = [(edge, graph.get("edgedefault")) for graph in graphs for edge in graph.findall("edge")]
    keys, links = _weight_keys(root, weight), []
    for edge, default in edges:
        is_arrow = edge.get("directed", str(default == "directed")).lower() in ("true", "1")
        links.append(_link(edge, is_arrow, _graphml_weight(edge, keys)))
    listing = _listing([node for graph in graphs for node in graph.findall("node")], links)
    if len(graphs) > 1:
        listing.notices.append("nested graphs are read as one, in which a group is a node too")
    return listing


def read_gexf(text: str, weight: str | None) -> Listing:
    _, graph = _graph_in(text, "gexf")
    nodes, edges = list(graph.iter("node")), list(graph.iter("edge"))
    default = graph.get("defaultedgetype", "undirected")
    links = [
        _link(edge, edge.get("type", default) == "directed", value)
        for edge, value in zip(edges, _gexf_weights(graph, edges, weight), strict=True)
    ]
    listing = _listing(nodes, links)
    listing.default_weight = 1.0 if weight is None else None
    if len(list(graph.iter("nodes"))) > 1:
        listing.notices.append("nested nodes are read as one graph, in which a group is a node too")
    times = {"start", "end", "timestamp"}
    if any(times & {*edge.attrib} or edge.find("spells") is not None for edge in edges):
        listing.notices.append("the times of its links are ignored, so all exist at once")
    return listing
