import gzip
import warnings
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms
from bms_mesa.populations.files.reading import graph_in

NAMED = nx.Graph(
    [("Ann", "Bob"), ("Bob", "Zoë Ng"), ("Ann", "Zoë Ng"), ("Bob", "Dee"), ("Eve", "Dee")]
)
NUMBERED = nx.Graph([(1, 2), (2, 10), (1, 10), (2, 4), (5, 4)])
CSV = "".join(f"{a},{b}\n" for a, b in NAMED.edges)
PAIRS = "".join(f"{a} {b}\n" for a, b in NUMBERED.edges)


def read(content, name="graph.txt"):
    """The graph, and the notices."""
    if callable(content):
        content(name)
    else:
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        graph = bms.Config(network=name).population.graph()
    return graph, [str(warning.message) for warning in caught]


def assert_reads_as(content, expected, name="graph.txt"):
    graph, notices = read(content, name)
    assert (list(graph), notices) == (sorted(expected), [])
    assert nx.utils.edges_equal(graph.edges, expected.edges)


@pytest.mark.parametrize(
    "content",
    [
        *(CSV.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "cp1252")),
        *(CSV.replace(",", mark) for mark in (";", "\t", " | ", ", ")),
        *(
            f"{head}\n{CSV}"
            for head in ("source,target", "Friends,\n,\nFrom,To", "node1,node2", "# x")
        ),
        "".join(reversed(CSV.splitlines(keepends=True))),
        "Id,Source,Target,Type,Weight\n"
        + "".join(f"7,{row},Undirected,1.0\n" for row in CSV.splitlines()),
        "".join(f'"{a}" "{b}"\n' for a, b in NAMED.edges),
        nx.to_pandas_edgelist(NAMED).to_csv(),
        nx.to_pandas_edgelist(NAMED, "von", "nach").to_csv(),
        nx.to_pandas_adjacency(NAMED).to_csv(),
        nx.to_pandas_adjacency(NAMED).to_csv(index=False, sep=";", decimal=","),
        lambda name: nx.write_graphml(NAMED, name),
        lambda name: nx.write_gml(NAMED, name),
        lambda name: nx.write_gexf(NAMED, name),
        lambda name: nx.write_pajek(NAMED, name),
    ],
    ids=range(23),
)
def test_named_nodes_however_they_were_saved(content):
    assert_reads_as(content, NAMED)


@pytest.mark.parametrize(
    "content",
    [
        PAIRS,
        gzip.compress(PAIRS.encode()),
        "# Undirected graph: x\n# Nodes: 5 Edges: 5\n# FromNodeId\tToNodeId\n"
        + PAIRS.replace(" ", "\t"),
        "My graph of five nodes\nerste zweite\n" + PAIRS,
        PAIRS + "".join(f"{b} {a}\n" for a, b in NUMBERED.edges),
        lambda name: nx.write_edgelist(NUMBERED, name),
        lambda name: np.savetxt(name, NUMBERED.edges),
        lambda name: nx.write_graphml(NUMBERED, name),
    ],
    ids=range(8),
)
def test_numbered_nodes_are_sorted_as_numbers(content):
    assert_reads_as(content, NUMBERED)


@pytest.mark.parametrize("nodes", [3, 4, 40])
def test_a_bare_adjacency_matrix_is_no_edge_list(nodes):
    graph = nx.path_graph(nodes)
    for separator in (",", " "):
        assert_reads_as(partial(np.savetxt, X=nx.to_numpy_array(graph), delimiter=separator), graph)
    assert_reads_as(pd.DataFrame(nx.to_numpy_array(graph, dtype=int)).to_csv(), graph)
    assert_reads_as(lambda name: nx.write_adjlist(graph, name), graph, "graph.adjlist")


@pytest.mark.parametrize(
    ("content", "notice"),
    [
        (PAIRS.replace("\n", " 0,5\n"), "weights"),
        ("1 2 5\n2 3 1\n1 3 2\n", "weights"),
        (PAIRS + "4 4\n", "self-loops are dropped (1)"),
        (PAIRS + "2 1\n", "one-way links are read as two-way (4)"),
        ("# Directed graph\n" + PAIRS, "one-way links are read as two-way (5)"),
        (CSV + "Max,\n", "a node without links"),
        ("wer,wen\n" + CSV, "line 1 is read as a link"),
        (lambda name: nx.write_edgelist(nx.karate_club_graph(), name), "weights"),
    ],
)
def test_what_is_left_out_gets_one_notice(content, notice):
    (message,) = read(content)[1]
    assert notice in message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("source,target\n", "no links"),
        ("0,1,1,0\n1,0,1,0\n1,1,0,1\n", "adjacency matrix, but it is not square"),
        (CSV.replace(",", " "), "If names contain spaces"),
        (CSV + ",Bob\n", "Line 6 lacks the first node"),
        ("<graphml><graph>", "damaged"),
        ('{"nodes": [], "links": []}', "JSON"),
        (b"\x89PNG\r\n", "a PNG image"),
        ("Иван,Пётр\n".encode("cp1251"), "unknown encoding"),
    ],
)
def test_bad_files_name_the_cause(content, message):
    with pytest.raises(bms.InputError, match=message):
        read(content)


def test_a_networkx_graph_keeps_its_order_and_is_copied():
    graph = nx.grid_2d_graph(2, 2)
    graph.add_edge("z", "a")
    config = bms.Config(network=graph)
    graph.clear()
    assert list(config.population.graph()) == [(0, 0), (0, 1), (1, 0), (1, 1), "z", "a"]
    assert bms.Config(**config.options()) == config


def test_labels_that_look_alike():
    graph = graph_in("target,source\nZoë,Ann\nZoe\u0308,Bo\n".encode(), "g.csv").graph()
    assert sorted(graph.edges) == [("Ann", "Zoë"), ("Bo", "Zoë")]
    with pytest.warns(bms.BMSWarning, match="'ANN' and 'Ann' are different nodes"):
        graph_in(b"source,target\nAnn,Bo\nBo,ANN\n", "g.csv")
    with pytest.raises(bms.InputError, match="Line 2 opens a quote"):
        graph_in(b'source,target\n"Ann\nLee",Bo\nBo,Cy\n', "g.csv")
