import networkx as nx
import numpy as np
import pytest

import bms_mesa as bms


def lattice(neighborhood, **options):
    return bms.Config(neighborhood=neighborhood, **({"size": 6} | options)).population


def around(population, row, column):
    return [population.label(cell) for cell in population.neighbors(6 * row + column)]


def test_neighbors_in_the_order_of_ties():
    assert around(lattice(6), 2, 2) == [(1, 2), (2, 1), (2, 3), (3, 2), (1, 3), (3, 1)]
    assert around(lattice(3), 2, 2) == [(1, 2), (2, 1), (2, 3)]
    assert around(lattice(3), 2, 3) == [(2, 2), (2, 4), (3, 3)]
    assert around(lattice(3, boundary="fixed"), 0, 0) == [(0, 1)]


@pytest.mark.parametrize("boundary", ["periodic", "fixed"])
@pytest.mark.parametrize("q", [3, 4, 6, 8])
def test_all_answers_about_links_agree(q, boundary):
    population = lattice(q, boundary=boundary)
    first, links = population.links()
    listed = [population.neighbors(cell) for cell in range(36)]
    assert [part.tolist() for part in np.split(links, first[1:-1])] == listed
    assert all(cell in listed[other] for cell in range(36) for other in listed[cell])
    values = np.arange(36).reshape(6, 6)
    assert population.neighbor_sum(values).ravel().tolist() == list(map(sum, listed))
    assert population.possible_degrees == tuple(sorted({*map(len, listed)}))


@pytest.mark.parametrize("q", [3, 6])
def test_cells_touch_in_the_picture_just_if_they_are_neighbors(q):
    population = lattice(q, boundary="fixed")
    owners = population.picture.owners(None, 600)
    pairs = np.hstack([(grid[:-1].ravel(), grid[1:].ravel()) for grid in (owners, owners.T)])
    pairs, lengths = np.unique(np.sort(pairs, axis=0), axis=1, return_counts=True)
    sides = {(a, b) for a, b in pairs[:, lengths > 10].T.tolist() if 0 <= a < b}
    assert sides == {(a, b) for a in range(36) for b in population.neighbors(a) if a < b}


@pytest.mark.parametrize(
    "options", [{"neighborhood": 3}, {"neighborhood": 6}, {"network": "random"}]
)
def test_clusters_and_interfaces_follow_the_populations_own_links(options):
    size = {"nodes": 150} if "network" in options else {"size": 12}
    result = bms.simulate(bms.Config(mix="C,D", **options, **size), 0, runs=2, seed=1)
    graph = result.graph(run=1)
    strategy = dict(graph.nodes(data="strategy"))
    differing = [(a, b) for a, b in graph.edges if strategy[a] != strategy[b]]
    assert bms.interface_density(result)["density"][1] == len(differing) / len(graph.edges)
    graph.remove_edges_from(differing)
    sizes = bms.cluster_sizes(result).query("run == 1")["size"]
    assert sorted(sizes) == sorted(map(len, nx.connected_components(graph)))
