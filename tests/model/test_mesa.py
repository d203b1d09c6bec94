import copy
import gc
import pickle
import weakref

import mesa
import numpy as np
import pandas as pd
import pytest
from mesa.space import MultiGrid

import bms_mesa as bms
from tests.support import ROOT, assert_same_state, python

both_models = pytest.mark.parametrize("kind", [bms.BMSModel, bms.FastBMSModel])


def test_it_is_made_of_mesas_parts():
    model = bms.BMSModel(size=5, run_seed=1)
    assert isinstance(model, mesa.Model)
    assert isinstance(model.grid, MultiGrid)
    assert model.grid.torus
    assert isinstance(model.schedule, bms.SimultaneousActivation)
    assert model.schedule.stages == ["play", "update", "imitate"]
    assert len({agent.unique_id for agent in model.agents}) == 25
    for agent in model.agents:
        assert set(agent.neighbors) == set(model.grid.get_neighbors(agent.pos, moore=True))
    assert model.grid.agent_at(1, 3).strategy == bms.STRATEGIES[model.strategies[1, 3]]


@both_models
def test_a_model_is_one_run_of_simulate(kind):
    model = kind(size=12, noise=0.1, run_seed=5, run=2)
    for _ in range(6):
        model.step()
    table = bms.simulate(model.config, steps=6, runs=3, seed=5).frequencies
    expected = table[table["run"] == 2].reset_index(drop=True)
    pd.testing.assert_frame_equal(
        model.datacollector.get_model_vars_dataframe(), expected, check_exact=True
    )


@both_models
def test_mesas_ways_of_seeding(kind):
    def lattice(**seed):
        return kind(size=6, **seed).strategies.tolist()

    for seed in ({"rng": 7}, {"rng": np.int64(7)}, {"seed": "7"}, {"run_seed": 7, "rng": 7}):
        assert lattice(**seed) == lattice(run_seed=7)
    assert lattice(rng=np.random.default_rng(1)) == lattice(rng=np.random.default_rng(1))
    assert lattice() != lattice()
    with pytest.raises(bms.InputError, match="rng must be"):
        lattice(rng="seven")


@both_models
def test_batch_run_honors_seeds_and_records_the_last_step(kind):
    parameters = {"size": 8, "noise": [0, 0.2], "run_seed": 3, "run": range(2)}
    rows = mesa.batch_run(kind, parameters, max_steps=5, display_progress=False)
    expected = bms.simulate(bms.Config(size=8, noise=0.2), 5, 2, seed=3).frequencies.query(
        "step == 5"
    )
    found = pd.DataFrame(rows).query("noise == 0.2")
    assert found[expected.columns].to_numpy().tolist() == expected.to_numpy().tolist()


def test_batch_run_on_two_processes():
    table = bms.simulate(bms.Config(size=20, noise=0.1), 30, 3, seed=1).frequencies
    expected = table.query("step == 30")["cooperation"].mean()
    assert f"{expected:.4f}" in python(
        "-W", "error", ROOT / "recipes" / "with_mesa" / "mesa_batch_run.py"
    )


def test_a_subclass_overrides_one_stage():
    class Stubborn(bms.BMSAgent):
        def imitate(self):
            pass

    model = bms.BMSModel(size=8, run_seed=1, agent_class=Stubborn)
    before = model.state()
    model.step()
    assert (model.strategies == before.strategies).all()
    assert (model.actions != before.actions).any()


@both_models
@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]
)
def test_a_copy_continues_alike(kind, duplicate):
    model = kind(size=40, noise=0.1, memory=0.5, run_seed=1)
    model.step()
    twin = duplicate(model)
    twin.step()
    assert model.current_step == 1
    model.step()
    assert_same_state(model.state(), twin.state())


def test_a_finished_model_is_freed():
    model = weakref.ref(bms.BMSModel(size=5))
    gc.collect()
    assert model() is None
