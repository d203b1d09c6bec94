import networkx as nx
import numpy as np
import pytest
from hypothesis import given, strategies as st

import bms_mesa as bms

BOARD = np.indices((6, 6)).sum(axis=0) % 2 * 15


def test_four_corners_are_one_cluster_on_a_torus():
    grid = np.zeros((5, 5), dtype=int)
    grid[::4, ::4] = 15
    assert bms.clusters(grid).iloc[1].tolist() == [0, "CCCC", 1, 4.0, 4, 4 / 25]
    assert bms.cluster_sizes(grid, boundary="fixed")["size"].tolist() == [21, 1, 1, 1, 1]


def test_diagonals_join_a_checkerboard():
    assert bms.clusters(BOARD)["count"].tolist() == [1, 1]
    assert bms.clusters(BOARD, diagonals=False)["count"].tolist() == [18, 18]


@given(
    st.integers(3, 9), st.integers(0, 999), st.booleans(), st.sampled_from(["periodic", "fixed"])
)
def test_clusters_are_the_components_of_the_neighbor_graph(size, seed, diagonals, boundary):
    grid = np.random.default_rng(seed).integers(0, 4, (size, size))
    config = bms.Config(
        size=size, boundary=boundary, neighborhood="moore" if diagonals else "von-neumann"
    )
    around = config.population.graph()
    graph = nx.Graph(
        {
            cell: [other for other in around[cell] if grid[other] == grid[cell]]
            for cell in np.ndindex(grid.shape)
        }
    )
    expected = [
        (bms.STRATEGIES[grid[min(c)]].letters, len(c)) for c in nx.connected_components(graph)
    ]
    table = bms.cluster_sizes(grid, diagonals=diagonals, boundary=boundary)
    assert sorted(zip(table["strategy"], table["size"], strict=True)) == sorted(expected)


def test_interface_density():
    assert bms.interface_density([BOARD, BOARD * 0])["density"].tolist() == [0.5, 0]
    assert bms.interface_density(BOARD, diagonals=False, boundary="fixed")["density"][0] == 1


def test_correlation():
    assert bms.correlation(BOARD)["correlation"].tolist() == [1, -1, 1, -1]
    assert bms.correlation(BOARD * 0)["correlation"].isna().all()
    random = bms.correlation(bms.simulate(steps=0, seed=1), 5)
    assert random["correlation"][1:].abs().max() < 0.01


def test_sources():
    result = bms.simulate(bms.Config(size=9, boundary="fixed"), steps=3, runs=2, seed=1)
    assert bms.clusters(result).equals(bms.clusters(result.strategies, boundary="fixed"))
    assert not bms.clusters(result).equals(bms.clusters(result.strategies))
    assert bms.interface_density(result.snapshots([0, 2]))["step"].tolist() == [0, 2]
    with pytest.raises(bms.InputError, match="Give a Result"):
        bms.clusters("results")
