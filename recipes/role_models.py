"""Cells on a ring play their two nearest neighbors, and copy from a wider circle."""

import networkx as nx

import bms_mesa as bms

NODES = 10

config = bms.Config(
    network="ring",
    nodes=NODES,
    degree=2,
    role_models=nx.circulant_graph(NODES, [1, 2]),
    game="donation",
    benefit=5,
    cost=1,
    timing="asynchronous",
    imitation="death-birth",
    selection=0.1,
)

if __name__ == "__main__":
    circles = ["none", config.role_models, "everyone"]
    table = bms.fixation_probability(
        config, benefit="1:9:1", role_models=circles, runs=200_000, seed=1
    )
    table["role_models"] = table["role_models"].replace(
        {"none": "2 nearest", config.role_models.name: "4 nearest"}
    )
    print(table[["benefit", "role_models", "probability", "exact"]])
    bms.plots.save(bms.plots.fixation_probability(table), "role_models.png", width=150)
