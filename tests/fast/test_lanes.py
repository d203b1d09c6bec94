"""Settings as lanes, each against the same setting on the agents."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import bms_mesa as bms
from bms_mesa.compiling.linking import definition
from bms_mesa.ensembles.bundles import bundled
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.recording import Recording
from bms_mesa.fast import engine
from bms_mesa.fast.batches import batch_kind
from bms_mesa.fast.lanes import driver, steps
from tests.settings import SEEDS
from tests.support import assert_same_state

pytestmark = [pytest.mark.filterwarnings("ignore:.*rounded to")]
HUBS = nx.barabasi_albert_graph(40, 2, seed=1)
HUBS.add_node(40)
POPULATIONS = [{"network": HUBS}, {"size": 5, "boundary": "fixed"}, {"size": 6, "neighborhood": 3}]
POPULATIONS += [{"network": "random", "nodes": 30, "degree": 3}]
# Some tie exactly, some all but tie, and some are beyond float32.
BENEFITS = [1, 1.5, 2, 4 / 3, 1.6000000000000003, 1.0000001, 1.507936507936508, 1e-9, 3e7, 1e40]
GAMES = {
    "actions": ({"game": "weak-pd"}, ["C,D", "C,D", "TFT,Pavlov,#4", "#3,#5,#6,#12"]),
    "pairs": ({"game": "weak-pd", "interaction": "pairwise"}, ["C,D,TFT,Pavlov"]),
    "matrix": ({"game": "loners"}, [None]),
    "groups": ({"game": "public-goods"}, ["C,D", "TFT,Pavlov,D"]),
}


@pytest.fixture(autouse=True)
def _one_kernel_for_each_rule(monkeypatch):
    """Constants and `unconditionally` only take work away. The sweep below runs with them."""
    hooks, general = driver._hooks, {steps.answer: definition(steps.by_its_strategy)}
    monkeypatch.setattr(driver, "_hooks", lambda *arguments: hooks(*arguments) | general)
    monkeypatch.setattr(driver, "_constants", lambda lanes: ())


@st.composite
def sweeps(draw, imitation, timing):
    def one_of(*values):
        return draw(st.sampled_from(values))

    kind = one_of(*(name for name in GAMES if (name, imitation) not in REFUSED))
    options, mixes = GAMES[kind]
    complete = [{"network": "complete", "nodes": 12}] * (imitation == "fermi" and kind != "groups")
    options = options | one_of(*POPULATIONS, *complete) | {"mix": one_of(*mixes)}
    options |= {"scoring": one_of("total", "average"), "mutation": one_of(0, 0, 0.1)}
    options |= {"imitation_tie": one_of("nearest", "random"), "selection": 0.02}
    options |= {"self_play": kind != "groups" and one_of(False, True)}
    if kind in ("actions", "groups"):
        options |= {"noise": one_of(0, 0, 0.2), "update": one_of("deterministic", "stochastic")}
        options |= {"majority_tie": one_of("defecting", "literal", "cooperating")}
        options |= {
            "payoff_timing": one_of("current", "previous" if timing[0] == "s" else "current")
        }
    axis = "multiplier" if kind == "groups" else "benefit"
    varied = [{axis: one_of(*BENEFITS), "temperature": one_of(0.1, 1e-7, 3)} for _ in range(3)]
    return [bms.Config(imitation=imitation, timing=timing, **options, **own) for own in varied]


REFUSED = {("groups", "best"), ("groups", "proportional")}


def assert_each_lane_is_its_run(configs, seed, last):
    kind = batch_kind(configs[0])
    runs = engine.begin_batch(tuple(configs), kind._replace(in_lanes=True), seed, 0, None)
    out = np.empty((len(configs[0].measures), len(configs), last + 1))
    runs.advance(2, np.arange(3), out, (0, 0))
    runs.advance(last, np.arange(3, last + 1), out, (0, 3))
    for lane in (0, len(configs) // 2, len(configs) - 1):
        alone = bms.BMSModel(configs[lane], run_seed=seed)
        np.testing.assert_array_equal(out[:, lane].T, [alone.measures, *alone.fast_forward(last)])
        assert_same_state(runs.state(lane), alone.state())


@pytest.mark.parametrize("timing", ["synchronous", "asynchronous"])
@pytest.mark.parametrize("imitation", ["fermi", "proportional", "best", "death-birth", "roulette"])
@settings(max_examples=30)
@given(data=st.data(), seed=SEEDS)
def test_each_lane_has_the_bits_of_its_setting(imitation, timing, data, seed):
    first, second, third = data.draw(sweeps(imitation, timing))
    assert_each_lane_is_its_run([first] * 32 + [second] * 31 + [third], seed, last=6)


STANDARD = bms.Config(network="scale-free", nodes=2000, game="weak-pd", benefit=1.5, mix="C,D")
STANDARD = STANDARD.replace(timing="asynchronous", imitation="fermi")


def test_a_sweep_on_a_network_runs_in_lanes_unasked(monkeypatch, tmp_path):
    """It has enough turns for thousands of doubtful lanes."""
    monkeypatch.undo()
    monkeypatch.chdir(tmp_path)
    with monkeypatch.context() as patch:
        patch.delattr(engine, "begin")  # so no run begins alone
        sweep = bms.sweep(STANDARD, out="out", benefit="1.5:2.2:0.01", steps=150, runs=2, seed=1)
    for config in sweep.configs[::10]:
        rows = sweep.read(benefit=config.benefit).drop(columns="benefit")
        pd.testing.assert_frame_equal(
            rows, bms.simulate(config, 150, 2, 1).frequencies, check_exact=True
        )


@pytest.mark.parametrize(
    ("values", "nodes", "together"),
    [(64, 10**4, True), (3, 10**4, False), (8, 10**6, False), (64, 10**7, False)],
)
def test_lanes_are_chosen_by_cost(values, nodes, together):
    configs = (STANDARD.replace(nodes=nodes, benefit=1 + value / 100) for value in range(values))
    bundles = list(bundled([Job(config, 1, Recording(10, 1)) for config in configs]))
    assert len(bundles) == (1 if together else values)
