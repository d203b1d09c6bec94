import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings, strategies as st

import bms_mesa as bms
from bms_mesa.fixation import tasks
from bms_mesa.runs.contest import Pair
from bms_mesa.theory.fixation import exact_fixation
from tests.settings import SEEDS, configs
from tests.theory.chains import KITE, solve, solve_in_fractions

TURNS = bms.Config(game="donation", benefit=5, timing="asynchronous", imitation="death-birth")
RING = TURNS.replace(network="ring", nodes=10, degree=2, selection=0.1)
RULES = ["death-birth", "roulette", "birth-death"]


def assert_within_sampling_error(table):
    error = (table["exact"] * (1 - table["exact"]) / table["runs"]) ** 0.5
    assert ((table["probability"] - table["exact"]).abs() < 4 * error).all()


def test_the_rings_exact_values():
    table = bms.fixation_probability(RING, imitation=RULES, runs=200_000, seed=1)
    assert table["exact"].tolist() == pytest.approx([0.149360, 0.061735, 0.025315], abs=5e-7)
    assert (table["neutral"] == 0.1).all()
    assert_within_sampling_error(table)
    legend = bms.plots.fixation_probability(table).get_legend()
    assert [text.get_text() for text in legend.texts] == ["simulated", "neutral, 1/N", "exact"]


def test_the_well_mixed_exact_values():
    config = TURNS.replace(network="complete", nodes=20, benefit=3, scoring="average")
    options = {"temperature": 10, "selection": 0.05, "runs": 100_000, "seed": 1}
    table = bms.fixation_probability(config, imitation=["fermi", *RULES], **options)
    assert table["exact"][0] == pytest.approx(0.01344143, abs=5e-9)
    assert_within_sampling_error(table)


def test_against_the_full_chain_of_an_irregular_graph():
    config, rules = TURNS.replace(network=KITE, selection=0.15, temperature=5), [*RULES, "fermi"]
    table = bms.fixation_probability(config, imitation=rules, runs=100_000, seed=1)
    chances, steps = np.transpose([solve(KITE, rule, 5, 0.15) for rule in rules])
    np.testing.assert_allclose(table["exact"], chances, rtol=1e-9)
    assert_within_sampling_error(table)
    taken = table.eval("(fixed * fixation_time + lost * extinction_time) / runs")
    np.testing.assert_allclose(taken, steps, rtol=0.02)


def exact(**options):
    config = bms.Config(**{"timing": "asynchronous", "imitation": "fermi"} | options)
    return exact_fixation(config, Pair(bms.ALLC, bms.ALLD))


@pytest.mark.parametrize("game", ["leader", "chicken", "stag-hunt", "pd"])
@pytest.mark.parametrize("temperature", [0.05, 0.002])
def test_strong_selection_against_rational_arithmetic(game, temperature):
    graph = nx.lollipop_graph(3, 1)
    expected = solve_in_fractions(graph, bms.GAMES[game], temperature)
    assert exact(network=graph, game=game, temperature=temperature) == pytest.approx(
        expected, rel=1e-9, abs=0
    )


def test_exact_values_where_runs_linger():
    for temperature in (0.1, 0.001):
        leader = {"game": "leader", "temperature": temperature}
        by_count = exact(network="complete", nodes=8, **leader)
        assert exact(network=nx.complete_graph(8), **leader) == pytest.approx(by_count, rel=1e-9)
    assert exact(network="complete", nodes=8, game="leader") == pytest.approx(0.999992, abs=1e-6)
    halves = nx.Graph(nx.complete_bipartite_graph(4, 4).edges)
    assert exact(network=halves, game="leader", temperature=0.05) == pytest.approx(0.686, abs=1e-3)
    snowdrift = {"game": "snowdrift", "cost": 0.3}
    assert exact(size=3, **snowdrift) == pytest.approx(
        exact(network="complete", nodes=9, **snowdrift)
    )
    assert 0.99 < exact(network="complete", nodes=400, **snowdrift) <= 1


def test_no_exact_value_where_a_run_may_never_end():
    drift = {"timing": "synchronous", "imitation": "death-birth", "selection": 0, "network": "ring"}
    assert np.isnan(exact(nodes=10, degree=2, **drift))
    assert exact(nodes=9, degree=2, **drift) == 1 / 9
    for network in ({"network": "complete", "nodes": 8}, {"network": nx.complete_graph(8)}):
        assert np.isnan(exact(game="leader", imitation="proportional", **network))
        assert exact(game="pd", imitation="proportional", **network) == 0


def test_a_lottery_that_mostly_misses_is_still_fair():
    config = TURNS.replace(network=KITE, game="weak-pd", benefit=1.5, selection=0.98)
    table = bms.fixation_probability(config, imitation="birth-death", runs=50_000, seed=1)
    assert_within_sampling_error(table)


@pytest.mark.filterwarnings("ignore::bms_mesa.BMSWarning")
@settings(max_examples=80)
@given(configs(mutation=st.just(0), size=st.just(4), nodes=st.integers(7, 12)), SEEDS)
def test_engines_agree(config, seed):
    plan = {"mutant": 1, "resident": 0, "runs": 5, "steps": 6, "seed": seed, "workers": 1}
    try:
        agents = bms.fixation_probability(config, engine="agents", **plan)
    except bms.InputError:
        assume(False)
    pd.testing.assert_frame_equal(
        agents, bms.fixation_probability(config, **plan), check_exact=True
    )


def test_undecided_runs_are_censored_and_not_lost():
    with pytest.warns(bms.BMSWarning, match="censored"):
        row = bms.fixation_probability(RING, steps=2, runs=2000, seed=1).iloc[0]
    assert row["censored"] > 500
    assert row["fixed"] + row["lost"] + row["censored"] == 2000
    assert row["ci_low"] < row["exact"] < row["ci_high"]
    frozen = bms.Config(size=5, game=bms.Game(1, 1, 1, 1))
    with pytest.warns(bms.BMSWarning, match="3 runs are undecided"):
        assert bms.fixation_probability(frozen, steps=10**15, runs=3)["probability"].isna().all()


def test_it_resumes_and_extends(monkeypatch):
    bms.fixation_probability(RING, benefit=[3], runs=300, seed=4, out="out")
    compute, asked = tasks._compute, []
    monkeypatch.setattr(tasks, "_compute", lambda *a: asked.extend(a[3]) or compute(*a))
    more = bms.fixation_probability(RING, benefit=[3, 5], runs=500, out="out")
    assert sorted(asked) == sorted([*range(300, 500), *range(500)])
    fresh = bms.fixation_probability(RING, benefit=[3, 5], runs=500, seed=4, workers=1)
    pd.testing.assert_frame_equal(more, fresh, check_exact=True)
    assert pd.read_csv("out/fixation.csv")["fixed"].tolist() == more["fixed"].tolist()
    with pytest.raises(bms.InputError, match="other strategies"):
        bms.fixation_probability(RING, "D", "C", benefit=[3, 5], runs=500, out="out")
    with pytest.raises(bms.InputError, match="nodes is 10 there"):
        bms.fixation_probability(RING, benefit=[3, 5], nodes=12, runs=500, out="out")


def test_parts_count_only_once_those_before_them_are_in():
    ledger = tasks.Ledger(Path(), ["key"])
    ledger.keep(("key", 5, tasks.Tally(fixed=2)))
    ledger.save()
    assert json.loads(Path(tasks.TALLIES).read_text()) == {"key": [0] * 6}
    ledger.keep(("key", 0, tasks.Tally(lost=5)))
    assert ledger.tallies["key"] == tasks.Tally(fixed=2, lost=5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mutation": 0.01}, "With mutation"),
        ({"network": nx.Graph([(0, 1), (2, 3)])}, "The graph is disconnected"),
        ({"network": "random", "nodes": 100, "degree": 2}, "random networks are disconnected"),
        ({"mutant": "ALLD"}, "the same strategy"),
        ({"selection": 0.2, "neighborhood": 4}, "largest selection that works.* is 0.1999"),
        ({"network": "scale-free", "selection": 0.1}, "at a node of degree"),
        ({"imitation": "birth-death", "timing": "synchronous"}, "needs timing 'asynchronous'"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(bms.InputError, match=message):
        bms.fixation_probability(TURNS, runs=10, seed=1, **options)


def test_the_command(bms_command):
    line = "--network ring --nodes 10 --degree 2 --game donation --benefit 3,5 --selection 0.1"
    code, output, _ = bms_command(
        f"fixation {line} --imitation death-birth --timing asynchronous --out out"
    )
    assert (code, "0.14936" in output, Path("out/fixation.png").exists()) == (0, True, True)
