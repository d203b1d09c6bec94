"""Pajek's .net and .paj files, after the manual by Batagelj and Mrvar."""

import re
from collections.abc import Hashable
from typing import NamedTuple

from bms_mesa.errors import InputError, shown
from bms_mesa.populations.files.listing import Link, Listing, number
from bms_mesa.reading.tables import Row
from bms_mesa.reading.text import lines_in

_WORD = re.compile(r""""([^"]*+)"|'([^'\s][^']{0,999}+)'(?!\S)|(\S+)""")
_OF_NODES = "*partition", "*vector", "*permutation", "*cluster", "*hierarchy"
_OF_DRAWING = re.compile("[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]", re.I)  # a link
_OF_LINKS = "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"


class _Section(NamedTuple):
    line: int
    name: str
    arguments: list[str]
    rows: list[Row]


def _sections(text: str, listing: Listing) -> list[_Section]:
    sections = [_Section(0, "", [], [])]
    for line, content in enumerate(lines_in(text), start=1):
        words = ["".join(parts) for parts in _WORD.findall(content)]
        if content.lstrip().startswith(("%", "#")):
            listing.skipped[line] = "comment"
        elif content.lstrip().startswith("*"):
            name, colon, relation = words[0].lower().partition(":")
            relations = [colon + relation] if colon else []
            sections.append(_Section(line, name, relations + words[1:], []))
        elif words:
            sections[-1].rows.append(Row(line, words))
    return sections


def _whole(word: str, line: int) -> int:
    if not (word.isdecimal() and len(word) < 12):
        raise InputError(f"Line {line} has {shown(word)} where a whole number belongs.")
    return int(word)


def _vertices(section: _Section, listing: Listing) -> dict[str, str]:
    """Each vertex's label by its number. One that is not listed exists all the same."""
    count = _whole((section.arguments or [""])[0], section.line)
    labels: dict[str, str] = {}
    for line, (word, *rest) in section.rows:
        if (vertex := str(_whole(word, line))) in labels:
            raise InputError(f"Line {line} lists vertex {vertex} again.")
        labels[vertex] = rest[0] if rest and rest[0] else vertex
    if len(labels) != count:
        listing.add_numbered_nodes(1, count)
        if beyond := labels.keys() - listing.nodes.keys():
            raise InputError(f"It declares {count:,} vertices, and lists vertex {min(beyond)}.")
    for vertex in labels:
        listing.add_node(vertex)
    return labels


def _matrix_links(section: _Section, vertices: list[str], first_mode: int) -> list[Row]:
    """As rows of two vertices and a value. With two modes, the first has the rows."""
    rows, columns = (
        (vertices[:first_mode], vertices[first_mode:]) if first_mode else (vertices,) * 2
    )
    cells = [(row.line, cell) for row in section.rows for cell in row.cells]
    if len(cells) != len(rows) * len(columns):
        raise InputError(
            f"The matrix at line {section.line} has {len(cells):,} values, and needs "
            f"{len(rows):,}×{len(columns):,}."
        )
    links = []
    for at, (line, cell) in enumerate(cells):
        if number(cell) is None:
            raise InputError(f"Line {line} has {shown(cell)} where a number belongs.")
        if number(cell):
            links.append(Row(line, [rows[at // len(columns)], columns[at % len(columns)], cell]))
    return links


def _listed_links(section: _Section, relations: set[str]) -> list[Row]:
    """As rows of two vertices and perhaps a value."""
    links = []
    for line, words in section.rows:
        if words[0].endswith(":") and len(words) > 1:  # the number of its relation
            relations.add(words[0].strip(":"))
            words = words[1:]
        if section.name.endswith("list"):  # a minus there asks for a dotted line
            links += [Row(line, [words[0], other.removeprefix("-")]) for other in words[1:]]
        elif len(words) < 2:
            raise InputError(f"Line {line} has one vertex, where a link needs two.")
        else:
            has_value = len(words) > 2 and not _OF_DRAWING.fullmatch(words[2])
            links.append(Row(line, words[: 3 if has_value else 2]))
    return links


def _of_the_network(sections: list[_Section], listing: Listing) -> list[_Section]:
    """Its vertices, and then its sections of links. Partitions and the like are skipped."""
    kept: list[_Section] = []
    aside = False
    for section in sections:
        aside = section.name in _OF_NODES or (aside and section.name == "*vertices")
        if aside or section.name in ("", "*network"):
            what = "data of nodes" if aside else "title"
            listing.skipped |= dict.fromkeys((row.line for row in section.rows), what)
        elif section.name == "*vertices" and kept:
            raise InputError(f"A second network begins at line {section.line}. Keep one.")
        elif section.name == "*vertices" or (section.name in _OF_LINKS and kept):
            kept.append(section)
        elif section.name in _OF_LINKS:
            raise InputError(f"Line {section.line} comes before *Vertices.")
        else:
            raise InputError(f"Line {section.line} has the unknown section {shown(section.name)}.")
    if not kept:
        raise InputError("It has no line such as *Vertices 34.")
    return kept


def read_pajek(text: str) -> Listing:
    listing = Listing()
    head, *sections = _of_the_network(_sections(text, listing), listing)
    labels = _vertices(head, listing)
    numbers = list(map(str, listing.nodes))
    by_label = {label: vertex for vertex, label in labels.items()}
    first_mode = _whole(head.arguments[1], head.line) if len(head.arguments) > 1 else 0

    def vertex(word: str, line: int) -> Hashable:
        found = word.lstrip("0") or "0" if word.isdecimal() else word
        if found not in listing.nodes and word not in by_label:
            raise InputError(f"Line {line} names the vertex {shown(word)}, which is not declared.")
        return found if found in listing.nodes else by_label[word]

    links: list[Link] = []
    relations: set[str] = set()
    for section in sections:
        if section.name == "*matrix":
            rows, arrows = _matrix_links(section, numbers, first_mode), not first_mode
        else:
            rows, arrows = _listed_links(section, relations), section.name.startswith("*arcs")
        if rows and section.arguments and section.arguments[0].startswith(":"):
            relations.add(section.arguments[0].strip(":"))
        links += [
            Link(vertex(one, line), vertex(other, line), arrows, value[0] if value else None, line)
            for line, (one, other, *value) in rows
        ]
    listing.add_mixed_links(links)
    listing.default_weight = 1.0
    if len(relations) > 1:
        listing.notices.append(f"its {len(relations)} relations are read as one")
    if not listing.rename(labels.get(vertex, vertex) for vertex in numbers):
        listing.columns = "by the vertices' numbers, since labels repeat"
    return listing
