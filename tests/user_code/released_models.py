"""The functions of the results in data/format-3. Never change them."""

import networkx as nx

import bms_mesa as bms

TRADE = nx.Graph()
TRADE.add_weighted_edges_from(
    [("Ann", "Bo", 2), ("Bo", "Cy", 0.5), ("Cy", "Ann", 1), ("Cy", "Di", 3), ("Di", "Ed", 1)]
)


@bms.game(strategies="C,D", link_state={"trust": 1.0})
def trusting(cell, b=1.5):
    total = 0.0
    for link in cell.links:
        if link.other.strategy == 0:
            total += link.weight * link.trust * (b if cell.strategy else 1)
    return total


@bms.schedule(state={"wealth": 0.0, "met": bms.table(2)}, shared={"links_made": 0})
def meeting(world):
    for cell in world.turns():
        other = world.random_cell()
        cell.wealth += cell.score
        cell.met[other.strategy] += 1
        cell.random_link().trust *= 0.9
        if world.random() < 0.05:
            world.links_made += cell.link_to(other)
        cell.imitate()


OWN = bms.Config(
    game=trusting, timing=meeting, network=TRADE, weighted=True, imitation="fermi", mutation=0.2
)
WEIGHTED = bms.Config(network=TRADE, weighted=True, noise=0.1, opening="own")
CIRCLES = ["everyone", nx.cycle_graph(TRADE)]
