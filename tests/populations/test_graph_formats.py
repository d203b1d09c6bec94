"""Every line of a graph file is accounted for, in whichever program's form it comes."""

import gzip
import os
import random
import shutil
import sys
import warnings
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings, strategies as st

import bms_mesa as bms
from bms_mesa.errors import collecting_warnings
from bms_mesa.populations.files.reading import graph_in
from bms_mesa.reading import paths
from tests.populations import writers
from tests.support import DATA

GRAPHS = DATA / "graphs"
PLAIN_HEADERS = "from;to", "to;from", "source;to", "to;source", "V1;V2", "i;j"
AWKWARD = """head tail from to source V1 V2 i j 0 1 7 007 -3 1.5 %a //b #c Zoë 李 a&b <x> it's NA
true graph dl"""
AWKWARD = [*AWKWARD.split(), "Ann Lee", "x,y", "(0, 1)"]


def read(content, name="graph.txt", **how):
    """The graph, and all its warnings as one text."""
    Path(name).write_text(content, encoding="utf-8", newline="")
    with warnings.catch_warnings(record=True, action="always") as caught:
        graph = bms.read_network(name, **how)
    return graph, " ".join(str(warning.message) for warning in caught)


def size(graph):
    return len(graph), graph.number_of_edges()


SIZES = """hub-first.csv 5 6, head-tail.csv 5 6, first-link.csv 6 5, three-links.txt 4 3,
count-line.txt 4 5, r-write-table.txt 4 4, r-v1-v2.csv 3 3, contacts-tij-header.csv 4 4,
out.konect-bipartite 5 4, script.adjlist 4 4, cytoscape.sif 4 3, matrix-column-order.csv 4 4,
bool-matrix.csv 4 4, isolate.mtx 5 3, pajek-same-label.net 4 2, pajek-edgeslist.net 4 4,
pajek-two-relations.net 4 2, pajek-no-labels.net 4 3, pajek-empty-arcs.net 3 2,
gephi-0.9.gexf 3 2, netlogo.graphml 3 2"""


@pytest.mark.parametrize("entry", SIZES.split(","), ids=str.strip)
def test_files_of_other_programs(entry):
    name, nodes, links = entry.split()
    graph, notices = read((GRAPHS / name).read_text(), name)
    assert size(graph) == (int(nodes), int(links))
    assert bool(notices) == name.startswith(("count", "contacts", "pajek-two"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ((GRAPHS / "contacts-tij.dat").read_text(), "--columns 1,2"),
        ((GRAPHS / "spaces.edgelist").read_text(), "If names contain spaces"),
        ((GRAPHS / "cytoscape.sif").read_text(), "--columns 0,2|adjacency-list"),
        ((GRAPHS / "ucinet.dl").read_text(), "UCINET"),
        ((GRAPHS / "comment-first.dot").read_text(), "DOT"),
        ("c a remark\np edge 3 2\ne 1 2\ne 2 3\n", "DIMACS"),
        ("nodedef>name VARCHAR\na\nb\nedgedef>node1,node2\na,b\n", "GDF"),
        ("a,b,c\nb,c\nc,d,a\n", "--format adjacency-list"),
        ("3 3\n2 3\n1 3 2\n1 2 1\n", "--format adjacency-list"),
        (",a,b,c\na,0,n/a,1\nb,1,0,0\nc,1,0,0\n", "line 2 has a cell that is no number"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nTotal,2,1,1\n", "with names, but it is not square"),
        ("0 2\n1 {}\n2 {}\n1 0\n", "multiline"),
        ("from to\n1 2 0.5\n2 3 0.1\n3 1 0.2\n", "one cell more than its header"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 4 1\n1 2\n", "Market.*be square"),
        ("%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n", "declares 2 entries"),
        ("*Vertices 2\n*Edges\n1 3\n", "as Pajek. Line 3 names the vertex '3'"),
        ("*Vertices 2\n*Edges\n1 2\n*Vertices 2\n", "second network begins at line 4"),
        ("*Vertices 99999999999\n", "memory"),
        ("<graphml><graph/><graph/></graphml>", "holds 2 graphs"),
    ],
    ids=range(19),
)
def test_what_could_be_misread_is_refused(content, message):
    with pytest.raises(bms.InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "nodes_and_links", "notice"),
    [
        ("%a b\nb %a\n//c //d\n%a //c\n", (4, 3), ""),
        ("a b\n%c b\nb d\n", (3, 2), "lines such as 2 are skipped as comments"),
        ("#art,#fun\n#fun,Bo\n", (3, 2), ""),
        ("start,end\nAnn,Bo\nBo,Cy\n", (3, 2), "line 1 is skipped as a header"),
        ("source,target\nsource,a\na,target\n", (3, 3), "line 1 is read as a link"),
        ("source,target\na,b\nsource,target\nb,c\n", (3, 2), ""),
        ("Max\nAnn,Bo\nBo,Cy\nCy,Di\n", (4, 3), "line 1 is skipped as a title"),
        ("V1,V2\nV3,V4\nV4,V5\n", (5, 3), "line 1 is read as a link"),
        ("4 3\n1 2\n2 3\n1 4\n", (4, 4), "if it is the graph's size"),
        ("4 5\n0 1\n1 2\n0 2\n1 0\n2 1\n", (4, 3), "line 1 is skipped as a size"),
        ("*Vertices 3 1\n*Matrix\n0 1\n", (3, 1), ""),
        (
            "<graphml><graph><node id='g'><graph><node id='a'/><node id='b'/>"
            "<edge source='a' target='b'/></graph></node></graph></graphml>",
            (3, 1),
            "nested graphs",
        ),
    ],
    ids=range(12),
)
def test_a_row_that_could_be_a_link_is_read_or_named(content, nodes_and_links, notice):
    graph, notices = read(content)
    assert size(graph) == nodes_and_links
    assert notice in notices and (notice or "line" not in notices)


def test_the_user_can_say_what_is_meant():
    contacts = (GRAPHS / "contacts-tij.dat").read_text()
    assert size(read(contacts, columns=(1, 2))[0]) == (4, 4)
    assert size(read(f"when\twho\twhom\n{contacts}", columns=["Whom", "who"])[0]) == (4, 4)
    assert size(read("4 3\n1 2\n2 3\n3 4\n", header=True)[0]) == (4, 3)
    assert read("start,end\nAnn,Bo\n", header=False)[0].has_edge("start", "end")
    assert size(read("a b\n%c b\nb d\n", header=False)[0]) == (4, 3)
    assert size(read("a,b,c\nb,c\nc,d,a\n", format="adjlist")[0]) == (4, 4)
    assert size(read("0 1 1\n1 2 1\n2 0 1\n", format="Edge list")[0]) == (3, 3)
    for how, message in (
        ({"format": "pajk"}, "Did you mean 'pajek'"),
        ({"columns": (0, 7)}, "no column 7"),
        ({"columns": 1}, "two names"),
        ({"header": 0}, "True or False"),
        ({"format": "gml", "header": True}, "for an edge list"),
    ):
        with pytest.raises(bms.InputError, match=message):
            read(contacts, **how)


def test_commands_take_the_same_and_say_how_they_read(bms_command):
    shutil.copy(GRAPHS / "contacts-tij.dat", "c.dat")
    said = "Read c.dat as an edge list: 4 nodes, 4 links, columns 1 and 2, 0 lines skipped.\n"
    Path("e.toml").write_text('network = "c.dat"\nnetwork_columns = [1, 2]\nnoise = [0, 0.1]')
    small = "--steps 1 --runs 1"
    for line in (
        "critical-ratio c.dat --columns 1,2 --no-header",
        f"run --network c.dat --columns 1,2 --format edge-list {small}",
        f"batch --network c.dat,ring --network-columns 1,2 {small}",
        f"batch e.toml {small}",
    ):
        code, _, errors = bms_command(line)
        assert (code, errors.count(said)) == (0, 1)
    assert "need a file" in bms_command("run --header")[2]


@st.composite
def labelled_graphs(draw):
    labels = draw(st.lists(st.sampled_from(AWKWARD), min_size=3, max_size=9, unique=True))
    pairs = st.sampled_from(list(combinations(range(len(labels)), 2)))
    links = draw(st.lists(pairs, min_size=2, unique=True))
    return labels, [link[:: draw(st.sampled_from([1, -1]))] for link in links]


@pytest.mark.parametrize("write", writers.ALL, ids=lambda write: write.__name__)
@settings(max_examples=120)
@given(labelled_graphs(), st.randoms(use_true_random=False))
def test_a_graph_is_read_back_or_the_doubt_is_named(write, graph, chance):
    labels, links = graph
    if write in writers.NUMBERED:
        labels = [str(n + 1) for n in range(len(labels))]
    expected = nx.Graph((labels[one], labels[other]) for one, other in links)
    expected.add_nodes_from([] if write in writers.OF_LINKS else labels)
    content = write(labels, links, lambda lines: chance.sample(lines, len(lines)))
    name = f"graph{writers.SUFFIXES.get(write, '.txt')}"
    try:
        found, notices = read(content, name)
    except bms.InputError as error:
        found, notices = nx.Graph(), str(error)
    if not nx.utils.graphs_equal(nx.relabel_nodes(found, str), expected):
        assert write is writers.spreadsheet, notices  # which alone does not say what it is
        assert "--header False" in notices or content.split()[0] in PLAIN_HEADERS
        found, _ = read(content, name, header=False)
        assert nx.utils.graphs_equal(nx.relabel_nodes(found, str), expected)


def test_damaged_files_give_a_graph_or_a_clear_error():
    chance, outcomes = random.Random(1), set()
    graph = ["a", "b c", "7", "d"], [(0, 1), (1, 2), (3, 2), (0, 2)]
    samples = [(write(*graph, list), writers.SUFFIXES.get(write, "")) for write in writers.ALL]
    samples += [(path.read_text(), path.suffix) for path in sorted(GRAPHS.iterdir())]
    pieces = [*"\"',;\t ()[]{}<>*%#:-0\n\r", "9" * 30, "1e9", "²", "*Matrix", "\n\n", "nan"]
    for _ in range(6000):
        text, suffix = chance.choice(samples)
        for _ in range(chance.randint(1, 4)):
            at, width = chance.randrange(len(text) + 1), chance.choice([0, 1, 1, 5, 40])
            text = text[:at] + chance.choice(["", *pieces]) + text[at + width :]
        try:
            with collecting_warnings():
                outcomes.add(graph_in(text.encode(), f"x{suffix}").is_sound())
        except bms.InputError as error:
            outcomes.add(str(error).count("\n") == 0 and "refused")
    assert outcomes == {True, "refused"}


def calls_to_read(text):
    """A measure of the work that does not depend on the machine's load."""
    calls = []
    sys.setprofile(lambda *_: calls.append(None))
    try:
        with collecting_warnings():
            graph_in(text.encode(), "x")
    except bms.InputError:
        pass
    finally:
        sys.setprofile(None)
    return len(calls)


@pytest.mark.parametrize(
    "unit", ["(,", "a,(", '"a",', "{'", ",", "t\n", "#a,b\n", "%a b\n", "x,y\n"]
)
def test_work_grows_no_faster_than_the_file(unit):
    """A regular expression's backtracking is no call, but at this size it would never end."""
    small, large = (calls_to_read(f"{unit * n}z\nu,w\nw,q\n") for n in (200, 2000))
    assert large < 12 * small
    with collecting_warnings(), pytest.raises(bms.InputError):
        graph_in(f"{unit * 60_000}z\nu,w\n,q\n".encode(), "x")


def test_limits(monkeypatch):
    assert size(read(f'source,target,shape\na,b,"{"x," * 100_000}"\n')[0]) == (2, 1)
    with pytest.raises(bms.InputError, match="Line 2 has over 20,000,000 characters"):
        read(f"a,b\n{'x' * 20_000_001}")
    with pytest.raises(bms.InputError, match="a line of over 20,000,000"):
        bms.read_network("/dev/zero")
    os.truncate("graph.txt", 2 * 10**9 + 1)
    with pytest.raises(bms.InputError, match="over 2 GB"):
        bms.read_network("graph.txt")
    monkeypatch.setattr(paths, "LARGEST_FILE", 10**6)
    Path("bomb.gz").write_bytes(gzip.compress(b"a,b\n" * 10**6))
    with pytest.raises(bms.InputError, match="holds over"):
        bms.read_network("bomb.gz")
