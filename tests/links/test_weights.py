"""Weights, arrows and role models under the built-in games and rules."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms
from tests.links.graphs import ARROWS, KITE, STAR, with_weights
from tests.support import same_on_both_engines

pytestmark = pytest.mark.xdist_group("weights")
DONATION = {"game": "donation", "benefit": 5, "cost": 1, "timing": "asynchronous", "selection": 0.1}
MANY_ARROWS = with_weights(
    nx.gnp_random_graph(30, 0.07, seed=1, directed=True), choices=np.e ** np.arange(4)
)


def by_the_full_chain(played, copied, rule, w=0.05, K=2.0, b=5, c=1):
    """From the definitions, with total scoring. Entry [i, j] of a matrix is w(i←j)."""
    W, M = (nx.to_numpy_array(graph, range(5)).T for graph in (played, copied))
    states = list(itertools.product((0, 1), repeat=5))
    moves = np.zeros((32, 32))
    for number, state in enumerate(states):
        x = np.array(state)
        score = b * W @ x - c * x * W.sum(axis=1)
        f = 1 - w + w * score
        copies = {
            "death-birth": M * f / (M @ f)[:, None] / 5,
            "roulette": M * f / (M @ f + f)[:, None] / 5,
            "birth-death": M / M.sum(axis=0) * f / f.sum(),
            "fermi": M / M.sum(axis=1)[:, None] / (1 + np.exp((score[:, None] - score) / K)) / 5,
        }[rule]
        for i, j in itertools.product(range(5), repeat=2):
            moves[number, states.index((*state[:i], state[j], *state[i + 1 :]))] += copies[i, j]
    np.fill_diagonal(moves, 0)
    inner = np.diag(moves.sum(axis=1))[1:-1, 1:-1] - moves[1:-1, 1:-1]
    fixes = np.linalg.solve(inner, moves[1:-1, -1])
    return fixes[[2**cell - 1 for cell in range(5)]].mean()


@pytest.mark.parametrize("rule", ["death-birth", "roulette", "birth-death", "fermi"])
@pytest.mark.parametrize(
    ("played", "copied"), [(KITE, None), (ARROWS, None), (KITE, STAR), (STAR, ARROWS)]
)
def test_fixation_against_the_full_chain(played, copied, rule):
    options = (
        DONATION
        | {"selection": 0.05}
        | ({"selection": 0.01, "temperature": 2} if rule == "fermi" else {})
    )
    config = bms.Config(
        network=played, role_models=copied, weighted=True, imitation=rule, **options
    )
    row = bms.fixation_probability(config, runs=60_000, seed=1).iloc[0]
    expected = by_the_full_chain(played, copied or played, rule)
    assert row["exact"] == pytest.approx(expected, rel=1e-10)
    assert row["probability"] == pytest.approx(expected, abs=4 * (expected / 60_000) ** 0.5)


def test_the_published_values():
    ring = nx.cycle_graph(8)
    nx.set_edge_attributes(ring, {(n, (n + 1) % 8): 1 + 2 * (n % 2) for n in range(8)}, "weight")
    wider = nx.circulant_graph(10, [1, 2])
    cases = {
        0.177652: {"network": ring, "weighted": True, "scoring": "average"},
        0.056211: {"network": "ring", "nodes": 10, "degree": 2, "role_models": wider},
    }
    for value, options in cases.items():
        config = bms.Config(imitation="death-birth", **DONATION, **options)
        row = bms.fixation_probability(config, runs=100_000, seed=1).iloc[0]
        assert round(row["exact"], 6) == value
        assert row["probability"] == pytest.approx(value, abs=4 * (value / 100_000) ** 0.5)
    assert bms.critical_ratio(ring, weighted=True) == pytest.approx(2)
    assert round(bms.critical_ratio(nx.karate_club_graph(), weighted=True), 6) == 7.454152


VARIED = [
    {"noise": 0.1},
    {"majority_tie": "literal", "imitation_tie": "random", "memory": 0.5, "scoring": "average"},
    {"update": "stochastic", "timing": "asynchronous", "imitation": "fermi", "mutation": 0.1},
    {"interaction": "pairwise", "imitation": "roulette", "selection": 0.5, "noise": 0.1},
    {"game": "loners", "benefit": 1.3, "timing": "asynchronous", "imitation": "birth-death"},
]


@pytest.mark.parametrize("options", VARIED, ids=str)
def test_engines_agree_and_weights_of_one_change_nothing(options):
    same_on_both_engines(bms.Config(network=MANY_ARROWS, weighted=True, **options))
    ones = with_weights(nx.gnp_random_graph(30, 0.1, seed=2), choices=[1])
    plain = bms.simulate(bms.Config(network=ones, **options), 10, seed=1).frequencies
    for more in ({"weighted": True}, {"role_models": ones}):
        result = bms.simulate(bms.Config(network=ones, **options, **more), 10, seed=1)
        pd.testing.assert_frame_equal(result.frequencies, plain, check_exact=True)


@pytest.mark.parametrize(
    "options",
    [
        {"role_models": "everyone", "imitation_tie": "random"},
        {"role_models": "everyone", "imitation": "death-birth", "timing": "asynchronous"},
        {"role_models": 4, "imitation": "proportional", "boundary": "fixed"},
        {
            "role_models": "random",
            "degree": 2,
            "imitation": "birth-death",
            "timing": "asynchronous",
        },
    ],
    ids=str,
)
def test_engines_agree_on_role_models(options):
    config = bms.Config(size=6, noise=0.1, **options)
    result = same_on_both_engines(config)
    plain = bms.simulate(config.replace(role_models=None, degree=4), 5, 2, seed=1)
    assert (result.strategies != plain.strategies).any()


def test_contests_with_a_random_second_graph():
    config = bms.Config(
        network="ring",
        nodes=8,
        role_models="random",
        imitation="fermi",
        **DONATION | {"selection": 0.01, "degree": 6},
    )
    fast, agents = (
        bms.fixation_probability(config, runs=60, seed=1, engine=e) for e in ("fast", "agents")
    )
    pd.testing.assert_frame_equal(fast, agents)


def test_a_cell_is_paid_along_the_arrows_that_reach_it():
    graph = nx.MultiDiGraph([(0, 1, {"weight": 2}), (0, 1, {"weight": 0.5}), (2, 1, {"weight": 1})])
    model = bms.BMSModel(
        network=graph, weighted=True, game="donation", benefit=4, cost=1, mix="C", opening="own"
    )
    assert [agent.payoff for agent in model.cells] == [0, 3.5 * 3, 0]
    assert list(model.grid.G.edges(data="weight")) == [(0, 1, 2.5), (2, 1, 1)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weighted": True}, "lattice, which has no weights"),
        ({"weighted": True, "network": STAR}, "needs weights or arrows"),
        ({"weighted": True, "network": KITE, "self_play": True}, "self_play"),
        ({"weighted": True, "network": KITE, "imitation": "proportional"}, "proportional"),
        ({"weighted": True, "network": KITE, "game": "public-goods", "multiplier": 2}, "public"),
        (
            {
                "weighted": True,
                "network": KITE,
                "imitation": "roulette",
                **DONATION | {"selection": 0.5},
            },
            "weights sum to",
        ),
        ({"network": STAR, "role_models": nx.path_graph(6)}, "has the node 5"),
        ({"network": STAR, "role_models": nx.path_graph(4)}, "lacks the node 4"),
        ({"network": STAR, "role_models": "moore"}, "a lattice's neighborhood"),
        ({"role_models": "evryone"}, "Did you mean 'everyone'"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(bms.InputError, match=cause):
        bms.Config(**options)


def test_ignored_weights_name_the_option_and_can_be_taken_up_later():
    with pytest.warns(bms.BMSWarning, match=r"ignored; weighted=True \(--weighted\)"):
        config = bms.Config(network=KITE)
    assert config.replace(weighted=True) == bms.Config(network=KITE, weighted=True)


def test_sweeps_tell_weightings_apart_and_store_them():
    graphs = [with_weights(nx.wheel_graph(12), seed) for seed in (1, 2)]
    plan = {"steps": 8, "runs": 2, "seed": 1, "noise": 0.1, "weighted": True}
    bms.sweep(out="out", network=graphs, role_models=[None, "everyone"], **plan)
    rows = bms.load("out").frequencies
    alone = bms.simulate(bms.Config(network=graphs[1], weighted=True, noise=0.1), 8, 2, 1)
    ours = rows[
        (rows["network"] == alone.config.options()["network"]) & (rows["role_models"] == "none")
    ]
    np.testing.assert_array_equal(ours["payoff"], alone.frequencies["payoff"])
    alone.save("alone")
    assert nx.utils.graphs_equal(bms.load("alone").graph(), alone.graph())
    assert nx.utils.edges_equal(alone.graph().edges(data=True), graphs[1].edges(data=True))
