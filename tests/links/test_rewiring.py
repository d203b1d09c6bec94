"""Links that have a state, and links that change."""

import pickle

import networkx as nx
import numpy as np
import pytest

import bms_mesa as bms
from bms_mesa.parallel import memory
from recipes import rewiring
from tests.links.graphs import ARROWS, with_weights
from tests.support import assert_same_state, same_on_both_engines

pytestmark = pytest.mark.xdist_group("rewiring")
SMALL = rewiring.config.replace(nodes=40, degree=4)


@bms.rule(link_state={"trust": 1.0})
def trusting(cell):
    for link in cell.links:
        link.trust = link.trust / 2 + link.back.trust / 4 + link.weight * link.other.count(15)
    if cell.degree == 0:
        return cell.strategy
    link = cell.random_link()
    is_mutual = link.back.back == link and link != link.back
    adopts = link.trust + cell.payoff_with(15) > link.other.score and is_mutual
    return link.other.strategy if adopts else cell.random_role_model().strategy


@bms.schedule(link_state={"trust": 1.0, "age": 0})
def churning(world):
    for cell in world.turns():
        held = list(cell.links)
        cell.link_to(world.random_cell())
        for link in held:
            link.age += 1
            if world.random() < 0.3:
                cell.unlink(link.other)
        world.cell(0).link_to(cell)
        cell.imitate()
    world.take_round()


@pytest.mark.parametrize(
    "options",
    [
        {"network": "random", "nodes": 25, "degree": 2, "self_play": True, "memory": 0.5},
        {"network": "complete", "nodes": 8, "game": "public-goods", "multiplier": 3},
        {"network": with_weights(nx.wheel_graph(9)), "weighted": True, "role_models": "ring"},
    ],
    ids=["random", "groups", "weighted"],
)
def test_engines_agree_on_all_that_links_can_do(options):
    result = same_on_both_engines(
        bms.Config(timing=churning, imitation=trusting, noise=0.1, **options)
    )
    assert (result.frequencies[["trust", "age", "mean_degree"]].nunique() > 3).all()


@pytest.mark.parametrize(
    "options", [{"size": 4}, {"network": ARROWS, "weighted": True}], ids=["lattice", "arrows"]
)
def test_a_rule_writes_its_own_links_and_sees_the_others_as_they_were(options):
    result = same_on_both_engines(bms.Config(imitation=trusting, mix="C", **options), 1)
    graph = result.graph()
    for cell, other, data in graph.edges(data=True):
        weight = graph.edges[other, cell].get("weight", 1)
        assert data["trust"] == 0.75 + weight * graph.out_degree(other)


def test_the_value_of_the_model_in_c():
    """The mean of 12 runs of benchmarks/baseline_models.c, which differ by 0.009."""
    ours = bms.simulate(rewiring.config, 2000, 4, seed=1, every=10).summary(transient=1000)
    assert ours.loc["CCCC", "mean"] == pytest.approx(0.742, abs=4 * 0.009 * (1 / 4 + 1 / 12) ** 0.5)


def test_results_and_models_show_the_links_as_they_are():
    result = same_on_both_engines(SMALL)
    model = bms.BMSModel(SMALL, run_seed=1)
    first = set(model.grid.G.edges)
    model.fast_forward(3)
    assert nx.utils.edges_equal(
        model.grid.G.edges, result.snapshots([3])[3].population.graph().edges
    )
    model = pickle.loads(pickle.dumps(model))
    model.fast_forward(2)
    result.save("out")
    for graph in (result.graph(), bms.load("out").graph()):
        assert nx.utils.edges_equal(graph.edges, model.grid.G.edges) and set(graph.edges) != first
    degrees = bms.shares_by_degree(result).query("run == 0")["degree"]
    assert set(degrees) == {degree for _, degree in model.grid.G.degree}
    other = bms.FastBMSModel(SMALL, run_seed=1)
    other.restore(model.state())
    np.testing.assert_array_equal(other.fast_forward(2), model.fast_forward(2))
    assert_same_state(other.state(), model.state())


def test_fixation_where_links_change():
    config = SMALL.replace(nodes=8, mutation=0, mix=None)
    with pytest.warns(bms.BMSWarning, match="undecided"):
        fast, agents = (
            bms.fixation_probability(config, runs=30, steps=3, seed=1, engine=e)
            for e in ("fast", "agents")
        )
    assert fast.equals(agents) and fast["lost"][0]


@bms.schedule(strategies="only")
def mistaken(world, which=0):
    cell = world.cell(0)
    link = cell.links[0]
    if which == 0:
        for other in cell.neighbors:
            cell.unlink(other)
    elif which == 1:
        cell.unlink(link.other)
        world.cell(int(link.weight))
    for one in world.cells:
        for other in world.cells:
            one.link_to(other)


@pytest.mark.parametrize("engine", ["fast", "agents"])
@pytest.mark.parametrize(("which", "below", "cause"), [(0, 5, "loop goes over"), (1, 9, "removed")])
def test_mistakes_get_their_line(which, below, cause, engine):
    line = mistaken.function().__code__.co_firstlineno + below
    with pytest.raises(bms.InputError, match=f"line {line}, .*{cause}"):
        bms.simulate(
            bms.Config(timing=mistaken, network="ring", nodes=9, which=which), 1, engine=engine
        )


def test_links_grow_to_everyone_until_memory_ends(monkeypatch):
    config = bms.Config(timing=mistaken, network="ring", nodes=2000, which=2)
    assert bms.simulate(config, 1).frequencies["mean_degree"].tolist() == [4, 1999]
    monkeypatch.setattr(memory, "available_bytes", lambda: 5_000_000)
    with pytest.raises(bms.InputError, match="more links than fit"):
        bms.simulate(config, 1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [({}, "need a network"), ({"network": ARROWS, "weighted": True}, "has arrows")],
)
def test_links_that_cannot_change(options, cause):
    with pytest.raises(bms.InputError, match=cause):
        bms.Config(timing=mistaken, **options)
