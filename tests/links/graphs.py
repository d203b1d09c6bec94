"""Small irregular graphs with weights."""

import networkx as nx
import numpy as np


def with_weights(graph, seed=0, choices=(0.5, 1, 2.25, 4)):
    weights = np.random.default_rng(seed).choice(choices, graph.number_of_edges()).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


KITE = with_weights(nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (1, 3)]))
ARROWS = with_weights(nx.DiGraph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 0), (1, 0), (3, 1)]))
STAR = nx.star_graph(4)
