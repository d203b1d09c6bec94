"""Networks everywhere that the lattice works."""

import pickle
from pathlib import Path

import mesa
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from mesa.space import NetworkGrid
from PIL import Image

import bms_mesa as bms
from tests.support import ALLC, ALLD, TFT

both_engines = pytest.mark.parametrize("engine", ["fast", "agents"])
FRIENDS = "Ann,Bob\nBob,=Cy\nAnn,=Cy\nBob,Dee\n"
SMALL = {"steps": 4, "runs": 2, "seed": 1}


def after_a_step(engine, graph, strategies, runs=1, **options):
    strategies = np.array(strategies)
    start = strategies, strategies == ALLC
    config = bms.Config(network=graph, **options)
    return bms.simulate(config, 1, runs, 1, engine=engine, initial=start, workers=1)


@both_engines
def test_a_hub_wins_on_totals_and_loses_on_averages(engine):
    """The cooperating hub earns 3 in four games, and the defecting leaf 1.333 in one."""
    star, start = nx.star_graph(4), [ALLC, ALLC, ALLC, ALLC, ALLD]
    assert after_a_step(engine, star, start).strategies.tolist() == [[ALLC] * 5]
    average = after_a_step(engine, star, start, scoring="average")
    assert average.strategies.tolist() == [[ALLD, ALLC, ALLC, ALLC, ALLD]]


@both_engines
def test_a_tie_goes_to_the_earliest_node(engine):
    result = after_a_step(engine, nx.Graph([("x", "hub"), ("y", "hub")]), [8, ALLC, ALLD])
    assert result.graph().nodes["hub"]["strategy"] == "CDDD"


@both_engines
@pytest.mark.parametrize("majority_tie", ["cooperating", "literal"])
def test_a_lone_node_sees_d_and_copies_nobody(engine, majority_tie):
    result = after_a_step(engine, nx.empty_graph(2), [TFT, ALLC], majority_tie=majority_tie)
    assert (result.strategies.tolist(), result.actions.tolist()) == ([[TFT, ALLC]], [[0, 1]])
    assert result.frequencies["payoff"].tolist() == [0, 0]


def test_proportional_imitation_divides_by_the_larger_degree():
    """A leaf earns 0 and the hub 4 × 1; the chance is 4 / (4 × 2)."""
    options = {"imitation": "proportional", "game": bms.Game(R=-1, S=0, T=1, P=-1)}
    result = after_a_step("fast", nx.star_graph(4), [ALLD, *[ALLC] * 4], runs=500, **options)
    assert (result.strategies[:, 1:] == ALLD).mean() == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("timing", ["synchronous", "asynchronous"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"imitation_tie": "random"},
        {"game": "public-goods", "multiplier": 3},
        {"interaction": "pairwise"},
    ],
    ids=str,
)
def test_complete_is_the_complete_graph(options, timing):
    bare, listed = (
        bms.simulate(bms.Config(noise=0.1, timing=timing, mutation=0.05, **options, **how), 9, 3, 1)
        for how in ({"network": "complete", "nodes": 25}, {"network": nx.complete_graph(25)})
    )
    pd.testing.assert_frame_equal(bare.frequencies, listed.frequencies, check_exact=True)


def test_the_mesa_model_has_a_network_grid():
    Path("friends.csv").write_text(FRIENDS)
    model = bms.BMSModel(network="friends.csv", noise=0.1, run_seed=1)
    assert isinstance(model.grid, NetworkGrid)
    model.grid.swap_pos(model.grid.agent_at("Ann"), model.grid.agent_at("Dee"))
    twin = pickle.loads(pickle.dumps(model))
    for agent in twin.agents:
        assert set(agent.neighbors) == set(twin.grid.get_neighbors(agent.pos))
    np.testing.assert_array_equal(twin.fast_forward(3), model.fast_forward(3))
    with pytest.raises(bms.InputError, match="would not reach the agents"):
        model.grid.G.add_edge("Ann", "Dee")
    wider = model.grid.G.copy()
    wider.add_edge("Ann", "Dee")
    model.config = model.config.replace(network=wider)
    assert model.grid.agent_at("Dee") in model.grid.agent_at("Ann").neighbors


def test_batch_run_sweeps_a_networks_options():
    options = {"network": "regular", "nodes": 20, "degree": [3, 4], "run_seed": 1}
    rows = mesa.batch_run(bms.BMSModel, options, max_steps=3, display_progress=False)
    expected = bms.simulate(bms.Config(network="regular", nodes=20, degree=3), 3, seed=1)
    assert rows[0]["payoff"] == expected.frequencies["payoff"][3]


def test_a_result_holds_the_users_graph(bms_command):
    Path("friends.csv").write_text(FRIENDS)
    Path("start.csv").write_text("node,strategy\nDee,D\nAnn,C\nBob,C\n=Cy,C\n")
    flags = "--network friends.csv --initial start.csv --steps 2 --runs 1 --out out"
    code, _, errors = bms_command(f"run {flags} --snapshots 0,2 --animate a.gif")
    assert (code, errors.count("\n"), errors.startswith("Read friends.csv")) == (0, 1, True)
    config = bms.Config(network="friends.csv")
    Path("friends.csv").unlink()
    stored = bms.load("out")
    assert (stored.config, stored.strategies.shape) == (config, (1, 4))
    assert list(stored.graph()) == ["=Cy", "Ann", "Bob", "Dee"]
    assert stored.snapshots([0])[0].strategies.tolist() == [ALLC, ALLC, ALLC, ALLD]
    again = bms.simulate(config, 0, initial=(dict(stored.graph().nodes(data="strategy")), None))
    assert (again.strategies == stored.strategies).all()
    next(Path("out").glob("network-*")).write_bytes(b"")
    with pytest.raises(bms.InputError, match=r"network-.*damaged"):
        bms.load("out")


def test_a_sweep_resumes_without_the_file_and_not_with_another(computed):
    def sweep(**changes):
        return bms.sweep(out="out", network="friends.csv,ring", nodes=8, **(SMALL | changes))

    Path("friends.csv").write_text(FRIENDS)
    sweep(runs=1)
    Path("friends.csv").unlink()
    assert len(sweep().read(network="friends.csv")) == 10
    assert [run for _, run in computed] == [0, 0, 1, 1]
    Path("friends.csv").write_text(FRIENDS + "Dee,Eve\n")
    with pytest.raises(bms.InputError, match=r"content of friends\.csv"):
        sweep()


def test_an_option_applies_to_the_settings_that_use_it():
    options = {"network": ["lattice", "ring", "small-world"], "rewiring": [0, 1], "size": [5, 6]}
    sweep = bms.sweep(out="out", nodes=20, **options, **SMALL)
    assert sweep.settings.fillna(-1).to_numpy().tolist() == [
        ["lattice", -1, 5],
        ["lattice", -1, 6],
        ["ring", -1, -1],
        ["small-world", 0, -1],
        ["small-world", 1, -1],
    ]
    expected = bms.simulate(bms.Config(network="small-world", rewiring=1, nodes=20), **SMALL)
    assert sweep.read(rewiring=1).iloc[:, 3:].equals(expected.frequencies)
    assert pd.read_parquet("out/frequencies.parquet")["size"].isna().sum() == 30
    with pytest.raises(bms.InputError, match="rewiring does not apply"):
        bms.sweep(out="other", network=["ring", "regular"], rewiring=[0, 1])


def test_shares_by_degree_and_what_has_no_meaning():
    start = [ALLC, ALLC, ALLD, ALLD, ALLD], None
    result = bms.simulate(bms.Config(network=nx.star_graph(4)), 0, initial=start)
    table = bms.shares_by_degree(result)
    assert table.iloc[:, 1:].to_numpy().tolist() == [
        [1, 4, "DDDD", 0.75],
        [1, 4, "CCCC", 0.25],
        [4, 1, "DDDD", 0],
        [4, 1, "CCCC", 1],
    ]
    assert [bar.get_width() for bar in bms.plots.shares_by_degree(table).patches] == [
        0.75,
        0,
        0.25,
        1,
    ]
    for measure in (
        bms.correlation,
        lambda r: bms.clusters(r, diagonals=False),
        lambda r: bms.invade(r.config),
    ):
        with pytest.raises(bms.InputError, match="no meaning on a network"):
            measure(result)


def test_hubs_are_drawn_larger_and_many_nodes_as_shares():
    few, many = (
        bms.simulate(bms.Config(network="scale-free", nodes=n), 1, seed=1) for n in (99, 30_000)
    )
    population = few.state().population
    assert population.picture.radii.argmax() == population.degrees.argmax()
    assert bms.plots.lattice(many).get_ylabel() == "degree (nodes)"
    many.animate("a.gif")
    with Image.open("a.gif") as gif:
        assert gif.n_frames == 2


def test_a_series_is_read_by_node_and_another_graph_is_refused():
    graph = nx.path_graph("abc")
    model = bms.BMSModel(network=graph, initial=(pd.Series({"c": "C", "a": "D", "b": "D"}), None))
    assert model.strategies.tolist() == [0, 0, 15]
    with pytest.raises(bms.InputError, match="name each node once"):
        model.strategies = pd.Series({"c": "C", "a": "D", "x": "D"})
    with pytest.raises(bms.InputError, match="would not reach the agents"):
        model.grid.G = nx.cycle_graph("abc")
