from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import brentq

import bms_mesa as bms
from bms_mesa.theory import coalescence
from tests.theory.chains import KITE, solve

KARATE = nx.Graph(list(nx.karate_club_graph().edges))


@pytest.mark.parametrize("iterations", [2, 250])
def test_known_critical_ratios(monkeypatch, iterations):
    monkeypatch.setattr(coalescence, "_ITERATIONS", iterations)
    assert bms.critical_ratio(KARATE) == pytest.approx(7.767862, abs=5e-7)
    assert bms.critical_ratio(KARATE, "total") == pytest.approx(7.638704, abs=5e-7)
    assert bms.critical_ratio(nx.star_graph(30)) == np.inf
    for nodes, k in ((150, 2), (40, 4), (12, 9)):
        graph = nx.cycle_graph(nodes) if k == 2 else nx.random_regular_graph(k, nodes, seed=1)
        assert bms.critical_ratio(graph) == pytest.approx((nodes - 2) / (nodes / k - 2), rel=1e-8)


@pytest.mark.parametrize("scoring", ["average", "total"])
def test_the_critical_ratio_is_where_the_full_chain_is_neutral(scoring):
    def advantage(benefit):
        return solve(KITE, "death-birth", benefit, 1e-6, scoring == "average")[0] - 1 / len(KITE)

    assert bms.critical_ratio(KITE, scoring) == pytest.approx(brentq(advantage, 1, 200), rel=1e-3)


def test_graphs_without_a_ratio_are_refused():
    with pytest.raises(bms.InputError, match="disconnected: it has 2 parts"):
        bms.critical_ratio(nx.Graph([(0, 1), (2, 3)]))
    with pytest.raises(bms.InputError, match="memory"):
        bms.critical_ratio(nx.path_graph(200_000))
    with pytest.raises(bms.InputError, match="networkx graph or a file"):
        bms.critical_ratio("ring")


def test_pavlov_under_rare_mutation():
    game = {"game": "donation", "benefit": 1, "cost": 0.2, "noise": 0.01, "scoring": "average"}
    config = bms.Config(network="complete", nodes=100, imitation="fermi", temperature=1, **game)
    shares = bms.rare_mutation(config)
    assert shares["CDDC"] == pytest.approx(0.98873, abs=5e-6)
    assert bms.rare_mutation(config, temperature=1e-5).sum() == pytest.approx(1)
    assert bms.plots.rare_mutation(shares).get_yticklabels()[-1].get_text().endswith("Pavlov")
    with pytest.raises(bms.InputError, match="network 'complete'"):
        bms.rare_mutation(bms.Config())


@pytest.mark.parametrize("self_play", [False, True])
def test_two_rare_strategies_share_by_their_fixation_probabilities(self_play):
    options = {"imitation": "fermi", "temperature": 9, "timing": "asynchronous", "mix": "C,D"}
    config = bms.Config(network="complete", nodes=8, self_play=self_play, **options)
    c, d = (bms.fixation_probability(config, *pair, runs=1)["exact"][0] for pair in ("CD", "DC"))
    assert bms.rare_mutation(config)["CCCC"] == pytest.approx(c / (c + d))


def test_the_replicator_equation():
    snowdrift = bms.replicator(game="snowdrift", cost=0.3, mix="C=0.01,D=0.99")
    assert snowdrift.iloc[[0, -1]]["CCCC"].tolist() == pytest.approx([0.01, 0.7])
    logistic = bms.replicator(game="donation", benefit=3, mix="C,D", time=5)
    np.testing.assert_allclose(logistic["CCCC"], 1 / (1 + np.exp(logistic["time"])), rtol=1e-6)
    cycle = bms.replicator(game="rock-paper-scissors", mix="rock=2,paper=1,scissors=1")
    np.testing.assert_allclose(cycle[["rock", "paper", "scissors"]].prod(axis=1), 1 / 32, rtol=1e-6)
    assert {text.get_text() for text in bms.plots.replicator(cycle).texts} == {*cycle.columns[1:4]}
    balance = bms.replicator(game="donation", benefit=3, mix="C,D", mutation=0.2)["CCCC"].iloc[-1]
    assert balance * (1 - balance) == pytest.approx(0.2 * (0.5 - balance))
    with pytest.warns(bms.BMSWarning, match="does not depend on size"):
        assert bms.plots.replicator(bms.replicator(size=9)).get_xlabel() == "time"
    with pytest.raises(bms.InputError, match="only groups"):
        bms.replicator(game="public-goods", multiplier=3)


def test_the_commands(bms_command):
    nx.write_edgelist(KARATE, "karate.txt", data=False)
    assert "7.767862" in bms_command("critical-ratio karate.txt")[1]
    assert "at no benefit" in bms_command("critical-ratio --network complete --nodes 9")[1]
    assert bms_command("critical-ratio")[0] == 2
    line = "--game donation --benefit 1 --cost 0.2 --noise 0.01"
    output = bms_command(f"rare-mutation {line} --nodes 100 --scoring average --temperature 1")[1]
    assert output.splitlines()[1].split()[-2:] == ["Pavlov", "0.98873"]
    assert bms_command("replicator --game loners --benefit 1.2 --out out")[0] == 0
    assert {path.name for path in Path("out").iterdir()} >= {"replicator.csv", "replicator.png"}


def test_a_tiny_share_with_mutation_and_a_graph_of_one_node():
    options = {"game": "donation", "benefit": 3, "mutation": 0.2}
    balance = bms.replicator(mix="C=1e-200,D=1", **options)["CCCC"].iloc[-1]
    assert balance * (1 - balance) == pytest.approx(0.2 * (0.5 - balance))
    with pytest.raises(bms.InputError, match="one node"):
        bms.critical_ratio(nx.empty_graph(1))
