"""What a Mesa user does to a living model takes effect, or says why it does not."""

import copy
import pickle
import signal
import threading
from importlib.metadata import version

import mesa
import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms
from tests.support import ALLC, ALLD, assert_same_state

both_models = pytest.mark.parametrize("kind", [bms.BMSModel, bms.FastBMSModel])
MESA = tuple(map(int, version("mesa").split(".")[:2]))


def new(kind=bms.BMSModel, **options):
    return kind(**({"size": 6, "noise": 0.1, "run_seed": 1} | options))


def assert_goes_on_as_its_lattice_says(model):
    twin = bms.FastBMSModel(model.config, run_seed=model.run_seed)
    twin.restore(model.state())
    np.testing.assert_array_equal(model.fast_forward(3), twin.fast_forward(3))


def test_swapped_agents_take_their_new_neighbors_and_draws():
    model = new()
    for _ in range(20):
        model.grid.swap_pos(*model.random.sample(model.cells, 2))
    for agent in model.agents:
        assert set(agent.neighbors) == set(model.grid.get_neighbors(agent.pos, moore=True))
        assert model.strategies[5 - agent.pos[1], agent.pos[0]] == agent.strategy.code
    assert_goes_on_as_its_lattice_says(model)


def test_an_agent_can_be_replaced():
    model = new()
    model.grid.agent_at(5, 0).remove()
    newcomer = bms.BMSAgent(model)
    newcomer.strategy = "TFT"
    model.grid.place_agent(newcomer, (0, 0))
    assert model.strategies[5, 0] == 10
    assert len({agent.unique_id for agent in model.agents}) == 36
    assert_goes_on_as_its_lattice_says(model)


@pytest.mark.parametrize(
    "change",
    [
        lambda model: model.cells[0].remove(),
        lambda model: model.grid.remove_agent(model.cells[0]),
        lambda model: model.grid.move_agent(model.cells[0], (3, 3)),
        lambda model: bms.BMSAgent(model),
        lambda model: setattr(model.cells[0], "pos", (3, 3)),
    ],
)
def test_other_than_one_agent_in_a_cell_is_refused(change):
    model = new()
    change(model)
    with pytest.raises(bms.InputError, match="exactly one BMSAgent"):
        model.step()
    assert model.current_step == model.steps == 0


@both_models
@pytest.mark.parametrize(
    "changes",
    [
        {"noise": 0.4, "game": "hero"},
        {"timing": "asynchronous", "mutation": 0.2, "memory": 0.5},
        {"neighborhood": "von-neumann", "boundary": "fixed"},
    ],
)
def test_a_new_config_takes_effect(kind, changes):
    model = new(kind)
    model.step()
    model.config = model.config.replace(**changes)
    assert_goes_on_as_its_lattice_says(model)
    with pytest.raises(bms.InputError, match="keeps its size"):
        model.config = model.config.replace(size=7)


@both_models
def test_a_new_seed_and_new_arrays_take_effect(kind):
    model = new(kind)
    model.run_seed = 2
    assert_goes_on_as_its_lattice_says(model)
    model.strategies = np.full((6, 6), "TFT")
    assert model.measures[10] == 1


@both_models
def test_what_has_no_effect_gets_a_warning(kind):
    model = new(kind)
    model.noise = 0.1  # as a subclass may note it down
    with pytest.warns(bms.BMSWarning, match=r"config.replace\(noise=") as caught:
        model.noise = 0.4
    assert caught[0].filename == __file__
    model.strategies[:] = ALLC
    with pytest.warns(bms.BMSWarning, match="is a copy"):
        model.step()
    with pytest.warns(bms.BMSWarning, match="rng has no effect"):
        new(kind, rng=2)


def test_an_agents_step_and_first_strategy_get_a_warning():
    class Stepping(bms.BMSAgent):
        def step(self):
            pass

    class Born(bms.BMSAgent):
        def __init__(self, model):
            super().__init__(model)
            self.strategy = "ALLD"

    for agent_class, message in (
        (Stepping, "Override one of the stages"),
        (Born, "mix or initial"),
    ):
        with pytest.warns(bms.BMSWarning, match=message):
            new(agent_class=agent_class)
    with pytest.warns(bms.BMSWarning, match="does nothing"):
        new().agents.do("step")


def test_the_collector_reports_the_agents_as_they_are():
    model = new()
    reporters = model.datacollector.model_reporters
    model.datacollector = mesa.DataCollector(reporters, agent_reporters={"strategy": "strategy"})
    model.step()
    for agent in model.agents:
        agent.strategy, agent.action = "ALLD", "C"
    model.datacollector.collect(model)
    table = model.datacollector.get_model_vars_dataframe()
    assert table[["DDDD", "cooperation"]].iloc[-1].tolist() == [1, 1]
    assert model.datacollector.get_agent_vars_dataframe().to_csv().endswith(",DDDD\n")


def test_payoffs_at_step_0_are_those_of_the_first_actions():
    model = new(initial=(np.full((6, 6), ALLD), np.ones((6, 6))))
    assert {(agent.payoff, agent.score) for agent in model.agents} == {(8, 8)}


@pytest.mark.parametrize("part", [lambda m: m.grid, lambda m: m.cells[7], lambda m: m.cells])
@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_any_part_of_a_model_can_be_copied(part, duplicate):
    model = new(size=40)
    copied = duplicate(part(model))
    twin = (copied[0] if isinstance(copied, list) else getattr(copied, "cells", [copied])[0]).model
    np.testing.assert_array_equal(twin.fast_forward(2), model.fast_forward(2))


class Stirring(bms.BMSAgent):
    fails_at = None

    def imitate(self):
        self.moves = getattr(self, "moves", 0) + 1
        if self.random.random() < 0.1 * self.moves:
            self.model.grid.swap_pos(self, self.random.choice(self.neighbors))
        if (self.model.current_step, self.unique_id) == (2, 20) and self.fails_at:
            raise self.fails_at
        super().imitate()


@pytest.mark.parametrize("failure", [KeyboardInterrupt, ZeroDivisionError])
@pytest.mark.parametrize("timing", ["synchronous", "asynchronous"])
def test_a_failed_step_is_taken_back(failure, timing, monkeypatch):
    model, twin = (new(agent_class=Stirring, memory=0.5, timing=timing, run_seed=3) for _ in "ab")
    with monkeypatch.context() as patch, pytest.raises(failure):
        patch.setattr(Stirring, "fails_at", failure)
        for _ in range(5):
            model.step()
    assert model.current_step == model.steps == 2
    for _ in range(3):
        model.step()
    for _ in range(5):
        twin.step()
    assert_same_state(model.state(), twin.state())
    assert model.datacollector.model_vars == twin.datacollector.model_vars


@pytest.mark.parametrize("by_steps", [False, True])
def test_ctrl_c_leaves_the_fast_model_at_a_whole_step(by_steps):
    """Uninterrupted, this would run for hours."""
    model = new(bms.FastBMSModel, size=200)
    model.step()
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        while True:
            model.step() if by_steps else model.fast_forward(10**9)
    timer.join()
    reached = model.current_step
    model.step()
    expected = bms.simulate(model.config, reached + 1, seed=1, every=10**9)
    np.testing.assert_array_equal(model.strategies, expected.strategies[0])


class Stopping(bms.FastBMSModel):
    """The way round in docs/mesa.md."""

    def step(self):
        done = self.current_step >= 3
        super().step()
        self.running = not done


def test_a_model_that_stops_one_step_late_keeps_its_last_row():
    options = {"max_steps": 9, "data_collection_period": 1, "display_progress": False}
    steps = pd.DataFrame(mesa.batch_run(Stopping, {"size": 4, "run_seed": 1}, **options))["step"]
    assert steps.tolist() in ([0, 1, 2, 3], [0, 1, 2, 3, 4])


@pytest.mark.skipif(MESA < (3, 4), reason="batch_run has no rng")
def test_batch_runs_seeds_beside_run_seed_get_a_warning():
    with pytest.warns(bms.BMSWarning, match="the same run"):
        mesa.batch_run(
            bms.BMSModel,
            {"size": 4, "run_seed": 1},
            rng=[1, 2],
            max_steps=1,
            display_progress=False,
        )
