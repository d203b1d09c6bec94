"""Weights and arrows from files, as other programs write them."""

from pathlib import Path

import networkx as nx
import pytest
from scipy import io, sparse

import bms_mesa as bms
from bms_mesa.cli import main
from tests.links.graphs import ARROWS, KITE

pytestmark = pytest.mark.filterwarnings("ignore::bms_mesa.errors.BMSWarning")
WRITERS = {
    "g.graphml": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.gml": nx.write_gml,
    "g.net": lambda graph, path: nx.write_pajek(nx.relabel_nodes(graph, str), path),
    "g.txt": nx.write_weighted_edgelist,
    "g.edges": nx.write_edgelist,
    "g.csv": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "matrix.csv": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
}


def weights(graph):
    return {(a, b): w for a, b, w in graph.to_directed().edges(data="weight")}


@pytest.mark.parametrize("graph", [KITE, ARROWS], ids=["links", "arrows"])
@pytest.mark.parametrize("name", WRITERS)
def test_each_format_keeps_them(name, graph):
    WRITERS[name](graph, name)
    assert weights(bms.read_network(name)) == weights(graph)
    assert bms.Config(network=name, weighted=True) == bms.Config(network=graph, weighted=True)


def test_formats_that_count_from_one():
    io.mmwrite("g.mtx", sparse.coo_array(nx.to_numpy_array(ARROWS)))
    lines = (f"{a + 1} {b + 1} {w} 1999" for a, b, w in ARROWS.edges(data="weight"))
    Path("out.g").write_text("\n".join(["% asym posweighted", *lines]))
    for name in ("g.mtx", "out.g"):
        assert weights(nx.relabel_nodes(bms.read_network(name), lambda n: n - 1)) == weights(ARROWS)


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        ("-2", "Line 3 .* negative"),
        ("", "Line 3 has no weight"),
        ("many", "Line 3 .*'many'"),
        ("nan", "Line 3"),
    ],
)
def test_a_bad_weight_is_refused_with_its_line_only_if_it_is_used(last, cause):
    Path("g.csv").write_text(f"from,to,weight\nA,B,1.5\nB,C,{last}\n")
    assert bms.Config(network="g.csv").population.cells == 3
    with pytest.raises(bms.InputError, match=cause):
        bms.Config(network="g.csv", weighted=True)


def test_the_user_names_the_column_and_the_direction(capsys):
    Path("g.csv").write_text("from;to;year;tons\nA;B;2001;1,5\nB;C;2001;2\nC;A;2002;4\n")
    with pytest.raises(bms.InputError, match="several further columns"):
        bms.Config(network="g.csv", weighted=True)
    graph = bms.read_network("g.csv", weight="tons", directed=True)
    assert weights(graph) == {("A", "B"): 1.5, ("B", "C"): 2, ("C", "A"): 4}
    with pytest.raises(SystemExit, match="0"):
        main(["critical-ratio", "g.csv", "--weighted", "--weight", "tons"])
    printed = capsys.readouterr()
    assert f"{bms.critical_ratio(graph.to_undirected(), weighted=True):.7g}" in printed.out
    assert "each line is read as a two-way link" in printed.err
