"""Two square layers. A cell plays five cells of the other layer, and copies four of its own."""

import networkx as nx

import bms_mesa as bms


def layers(size: int) -> dict[str, nx.Graph]:
    """A node is (layer, row, column). The first half of the nodes is layer 0."""
    square, partners, models = nx.grid_2d_graph(size, size, periodic=True), nx.Graph(), nx.Graph()
    partners.add_nodes_from((layer, *place) for layer in (0, 1) for place in square)
    for place in square:
        partners.add_edges_from(((0, *place), (1, *near)) for near in (place, *square[place]))
    models.add_edges_from(((layer, *a), (layer, *b)) for layer in (0, 1) for a, b in square.edges)
    return {"network": partners, "role_models": models}


def uneven(world: bms.World) -> None:
    """From an even start, patches that lean either way take very long to merge."""
    for cell in world.cells:
        share = 0.8 if cell.index < len(world.cells) // 2 else 0.2
        cell.strategy = bms.ALLC if world.random() < share else bms.ALLD


@bms.schedule(shared={"richer": 0.8, "poorer": 0.2}, start=uneven)
def two_layers(world: bms.World) -> None:
    """The usual turns, and then each layer's share of cooperators."""
    world.take_turns()
    half, first = len(world.cells) // 2, 0
    for index in range(half):
        first += world.cell(index).action
    second = 2 * world.share(bms.ALLC) - first / half
    world.richer, world.poorer = max(first / half, second), min(first / half, second)


config = bms.Config(
    **layers(200),
    timing=two_layers,
    game="donation",
    benefit=1,
    cost=0.01,
    mix="C,D",
    imitation="fermi",
)

if __name__ == "__main__":
    costs = [0.001, 0.0015, 0.002, 0.003, 0.005, 0.01, 0.015]
    out = "results/two_layers"
    sweep = bms.sweep(config, cost=costs, steps=16_000, runs=2, every=20, seed=1, out=out)
    table = sweep.outcomes(transient=8000)[["cost", "cooperation", "richer", "poorer"]]
    print(table)
    bms.plots.save(
        table.plot("cost", marker="o", ylabel="share of ALLC"), "two_layers.png", width=150
    )
