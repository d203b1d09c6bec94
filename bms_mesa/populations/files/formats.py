"""The formats of graph files, and how a file declares its own. Asking loads no reader."""

import re
from pathlib import PurePath

from bms_mesa.errors import InputError
from bms_mesa.reading.values import choice, squeezed

TITLES = {
    "edge-list": "an edge list",
    "adjacency-matrix": "an adjacency matrix",
    "adjacency-list": "an adjacency list",
    "graphml": "GraphML",
    "gml": "GML",
    "gexf": "GEXF",
    "pajek": "Pajek",
    "matrix-market": "Matrix Market",
    "konect": "KONECT",
    "sif": "SIF",
}
ACCEPTED = f"{', '.join([*TITLES.values()][:-1])} or SIF"
_OTHER_NAMES = {"edges": "edge-list", "matrix": "adjacency-matrix", "adjlist": "adjacency-list"}
_OTHER_NAMES |= {"net": "pajek", "mtx": "matrix-market"}

# A name that is not among `TITLES` is that of a format which is not read.
_BY_FIRST_LINE = {
    "matrix-market": r"%{1,2}MatrixMarket\s",
    "konect": r"%\s?(sym|asym|bip)\s+\w+\s*$",
    "adjacency-list": r"#.*\n# GMT ",  # as networkx begins one
}
_BY_START = {  # after comments
    "graphml": r"<(\w+:)?graphml[\s>]",
    "gexf": r"<(\w+:)?gexf[\s>]",
    "XML or HTML of another kind": r"<(graph|html|svg|network)[\s>]|<\w+\s+xmlns",
    "JSON": r"""\{\s*"[^"\n]*"\s*:|\[\s*[\[{]""",
    "Graphviz's DOT": r"(strict\s+)?(di)?graph\b[^\n\[{,;]*\s*\{(?!['}])",
    "UCINET's DL": r"dl\b[\s,]*(n[rcm]?\s*[=\s]\s*\d|format\b)",
    "DIMACS": r"(c\b.*\n\s*)*+p\s+[a-z]+\s+\d+\s+\d+\s*$",
    "LEDA's format": r"LEDA\.GRAPH",
    "GUESS's GDF": r"nodedef>",
    "Netdraw's VNA": r"\*(node|tie) (data|properties)",
    "Tulip's TLP": r"\(tlp\s",
    "graph6 or sparse6": r">>(graph|sparse)6<<",
}
_ON_ANY_LINE = {"pajek": r"\*vertices\s+\d", "gml": r"graph\s*\[\s*($|\w+\s)"}
_BY_SUFFIX = {".adjlist": "adjacency-list", ".sif": "sif", ".graphml": "graphml", ".gexf": "gexf"}
_BY_SUFFIX |= {
    ".lgl": "igraph's LGL",
    ".tgf": "the Trivial Graph Format",
    ".metis": "METIS's format",
}
_BY_SUFFIX |= dict.fromkeys((".g6", ".s6"), "graph6 or sparse6")
_COMMENTS = re.compile(r"(\s++|(#|%|//).*+|/\*(?s:.*?)\*/|<!--(?s:.*?)-->|<[?!][^>]*+>)*+")
_HEAD = 100_000  # characters in which a declaration is looked for


def read_format(name: object) -> str:
    return choice("format", _OTHER_NAMES.get(squeezed(name), name), list(TITLES))


def _declared(text: str, name: str) -> str | None:
    head = text[:_HEAD].lstrip()
    start = _COMMENTS.match(head).end()  # type: ignore[union-attr]
    for patterns, at in ((_BY_FIRST_LINE, 0), (_BY_START, start)):
        for found, pattern in patterns.items():
            if re.compile(pattern, re.I | re.M).match(head, at):
                return found
    if head.startswith("<?xml"):
        return "XML or HTML of another kind"
    for found, pattern in _ON_ANY_LINE.items():
        if re.search(rf"^[ \t]*+{pattern}", head, re.I | re.M):
            return found
    return next((_BY_SUFFIX[s] for s in PurePath(name.lower()).suffixes if s in _BY_SUFFIX), None)


def declared_format(text: str, name: str) -> str | None:
    """By its content or else its name. None for plain rows."""
    found = _declared(text, name)
    if found is not None and found not in TITLES:
        raise InputError(f"It is {found}, which is not read. Save it as {ACCEPTED}.")
    return found
