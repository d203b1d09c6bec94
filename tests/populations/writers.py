"""Graphs in the forms that other programs write, made from their specifications.

Each takes the labels, the links as pairs of places, and a function that shuffles a list of lines.
"""

import csv
import io
from xml.sax.saxutils import quoteattr


def _csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def _pairs(labels, links):
    return [[labels[one], labels[other]] for one, other in links]


def spreadsheet(labels, links, mixed):
    return _csv(mixed(_pairs(labels, links)), delimiter=";")


def gephi_table(labels, links, mixed):
    rows = [[*pair, "Undirected", n, "", "", 1.0] for n, pair in enumerate(_pairs(labels, links))]
    return _csv([["Source", "Target", "Type", "Id", "Label", "timeset", "Weight"], *mixed(rows)])


def r_write_csv(labels, links, mixed):
    rows = [[str(n), *pair] for n, pair in enumerate(mixed(_pairs(labels, links)), start=1)]
    return _csv([["", "V1", "V2"], *rows], quoting=csv.QUOTE_ALL)


def r_write_table(labels, links, mixed):
    rows = [[str(n), *pair] for n, pair in enumerate(mixed(_pairs(labels, links)), start=1)]
    return _csv([["from", "to"], *rows], quoting=csv.QUOTE_ALL, delimiter=" ")


def matrix(labels, links, mixed):
    across, linked = mixed(list(range(len(labels)))), {*links, *(link[::-1] for link in links)}
    rows = [[name, *(int((n, m) in linked) for m in across)] for n, name in enumerate(labels)]
    return _csv([["", *(labels[m] for m in across)], *mixed(rows)])


def sif(labels, links, mixed):
    return "\n".join(
        mixed([f"{one}\tpp\t{other}" for one, other in _pairs(labels, links)] + labels)
    )


def adjacency_list(labels, links, mixed):
    rows = [[name, *(labels[b] for a, b in links if a == n)] for n, name in enumerate(labels)]
    return _csv(mixed(rows), quoting=csv.QUOTE_ALL, delimiter=" ")


def pajek(labels, links, mixed):
    vertices = [f' {n + 1} "{name}" 0.1 0.2 0.5 ic Red' for n, name in enumerate(labels)]
    lists = [" ".join(str(n + 1) for n in (a, b)) for a, b in links[::2]]
    edges = [f"  {a + 1}  {b + 1} 1 c Blue" for a, b in links[1::2]]
    parts = [f"*Vertices {len(labels)}", *mixed(vertices), "*Arcs", "*Edgeslist", *mixed(lists)]
    partition = ["*Partition sides", f"*Vertices {len(labels)}", *["1"] * len(labels)]
    return "\r\n".join(["% from Pajek", "*Network x", *parts, "*edges", *mixed(edges), *partition])


def netlogo_graphml(labels, links, mixed):
    nodes = [f"<node id={quoteattr(name)}><data key='WHO'>1</data></node>" for name in labels]
    edges = [
        f"<edge source={quoteattr(a)} target={quoteattr(b)}/>" for a, b in _pairs(labels, links)
    ]
    head = '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns/graphml">'
    return (
        f'{head}<graph edgedefault="undirected">{"".join(mixed(nodes + edges))}</graph></graphml>'
    )


def gephi_gexf(labels, links, mixed):
    nodes = "\n".join(mixed([f"<node id={quoteattr(name)} label='x'/>" for name in labels]))
    edges = [
        f"<edge source={quoteattr(a)} target={quoteattr(b)}/>" for a, b in _pairs(labels, links)
    ]
    body = f"<nodes>{nodes}</nodes><edges>{''.join(mixed(edges))}</edges>"
    return f'<!-- x --><gexf xmlns="http://gexf.net/1.3" version="1.3"><graph>{body}</graph></gexf>'


def igraph_gml(labels, links, mixed):
    escaped = [name.replace("&", "&amp;") for name in labels]
    nodes = [f'node\n[\nid {n}\nlabel "{name}"\n]' for n, name in enumerate(escaped)]
    edges = [f"edge\n[\nsource {b}\ntarget {a}\n]" for a, b in links]
    head = ['Creator "igraph"', "Version 1", "graph", "[", "directed 0"]
    return "\n".join([*head, *mixed(nodes), *mixed(edges), "]"])


def matrix_market(labels, links, mixed):
    head = "%%MatrixMarket matrix coordinate pattern symmetric\n% x"
    entries = [f"{max(link) + 1} {min(link) + 1}" for link in links]
    return "\n".join([head, f"{len(labels)} {len(labels)} {len(links)}", *mixed(entries)])


def konect(labels, links, mixed):
    head = ["% sym unweighted", f"% {len(links)} {len(labels)} {len(labels)}"]
    return "\n".join([*head, *mixed([f"{a + 1}\t{b + 1} " for a, b in links])])


OF_LINKS = spreadsheet, gephi_table, r_write_csv, r_write_table  # they have no nodes without links
NUMBERED = matrix_market, konect
ALL = (
    *OF_LINKS,
    *NUMBERED,
    matrix,
    sif,
    adjacency_list,
    pajek,
    netlogo_graphml,
    gephi_gexf,
    igraph_gml,
)
SUFFIXES = {sif: ".sif", adjacency_list: ".adjlist"}
