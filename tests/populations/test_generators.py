import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, strategies as st

import bms_mesa as bms

KINDS = ["ring", "small-world", "regular", "random", "scale-free"]


def drawn(network, runs, **options):
    result = bms.simulate(bms.Config(network=network, **options), 0, runs, seed=1)
    return [result.state(run).population for run in range(runs)]


@given(st.sampled_from(KINDS), st.integers(2, 24), st.integers(1, 23), st.sampled_from([0.2, 1]))
def test_no_self_loops_or_double_links_at_any_density(kind, nodes, degree, rewiring):
    assume(degree < nodes and (degree % 2 == 0 or (kind in KINDS[2:4] and nodes % 2 == 0)))
    more = {"rewiring": rewiring} if kind == "small-world" else {}
    for population in drawn(kind, 3, nodes=nodes, degree=degree, **more):
        lists = [population.neighbors(node) for node in range(nodes)]
        assert all(own == sorted(set(own) - {node}) for node, own in enumerate(lists))
        missing = degree // 2 * (degree // 2 + 1) if kind == "scale-free" else 0
        assert sum(map(len, lists)) == nodes * degree - missing
        assert kind not in ("ring", "regular") or {*map(len, lists)} == {degree}


@pytest.mark.parametrize(
    ("kind", "theirs"),
    [
        ("small-world", lambda seed: nx.watts_strogatz_graph(200, 6, 0.1, seed)),
        ("regular", lambda seed: nx.random_regular_graph(6, 200, seed)),
        ("random", lambda seed: nx.gnm_random_graph(200, 600, seed)),
        ("scale-free", lambda seed: nx.barabasi_albert_graph(200, 3, seed, nx.complete_graph(4))),
    ],
)
def test_statistics_are_those_of_networkx(kind, theirs):
    def statistics(graph):
        degrees = [degree for _, degree in graph.degree]
        distances = nx.single_source_shortest_path_length(graph, 100).values()
        return np.var(degrees), max(degrees), nx.transitivity(graph), np.mean(list(distances))

    ours = np.array([statistics(one.graph()) for one in drawn(kind, 60, nodes=200, degree=6)])
    others = np.array([statistics(theirs(seed)) for seed in range(60)])
    error = np.sqrt((ours.var(axis=0) + others.var(axis=0)) / 60)
    assert (abs(ours.mean(axis=0) - others.mean(axis=0)) <= 4 * error).all()


def test_each_run_draws_its_own_and_a_ring_is_the_ring():
    assert len(set(drawn("random", 3))) == 3
    assert drawn("ring", 1, nodes=9)[0].neighbors(0) == [1, 2, 7, 8]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"network": "regular", "nodes": 11, "degree": 3}, "11 × 3 is odd"),
        ({"network": "random", "nodes": 10, "degree": 10}, "below nodes"),
        ({"network": "scale-free", "degree": 3}, "even degree"),
        ({"neighborhood": 3, "size": 7}, "even size"),
        ({"network": "ring", "size": 50}, "size does not apply to the network ring"),
        ({"nodes": 50}, "nodes does not apply to the network lattice"),
        ({"network": "scale-fre"}, "Did you mean 'scale-free'"),
        ({"network": "absent.csv"}, "Cannot read absent.csv"),
        ({"network": "random", "nodes": 10**9, "degree": 100}, "of memory.*Lower nodes"),
    ],
)
def test_the_impossible_is_refused_at_once(options, message, no_computing):
    with pytest.raises(bms.InputError, match=message):
        bms.simulate(bms.Config(**options))
