"""Two strategies on a torus, and batches of settings, each against the agents."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings, strategies as st

import bms_mesa as bms
from bms_mesa.configuration.config import DEFAULTS
from bms_mesa.configuration.options import choices
from bms_mesa.fast import engine
from bms_mesa.fast.batched import driver
from bms_mesa.fast.batches import batch_kind
from bms_mesa.fast.plain.driver import PlainRun
from bms_mesa.fast.two_strategies.driver import TwoStrategyRun
from bms_mesa.runs.randomness import run_keys
from tests.settings import PAYOFFS, SEEDS, TWO_BY_TWO, configs
from tests.support import assert_same_state

TWO = st.sampled_from(["C,D", "C,D", "TFT=2,ALLD=1", "Pavlov,#4"])
COMPARING = st.sampled_from(["fermi", "proportional"])
MONTE_CARLO = {"mix": "C,D", "imitation": "fermi", "timing": "asynchronous", "neighborhood": 4}


def assert_is_the_agents_run(runs, settings, seed, steps):
    out = np.empty((len(settings[0].measures), len(settings), steps + 1))
    runs.advance(2, np.arange(3), out, (0, 0))
    runs.advance(steps, np.arange(3, steps + 1), out, (0, 3))
    for lane in {0, len(settings) // 2, len(settings) - 1}:
        agents = bms.BMSModel(settings[lane], run_seed=seed)
        np.testing.assert_array_equal(
            out[:, lane].T, [agents.measures, *agents.fast_forward(steps)]
        )
        assert_same_state(runs.state(lane), agents.state())


ON_A_TORUS = {
    name: st.just(DEFAULTS[name]) for name in ("network", "boundary", "interaction", "update")
}
ON_A_TORUS |= dict.fromkeys(("noise", "mutation", "memory"), st.just(0))


@settings(max_examples=100)
@given(
    configs(
        **ON_A_TORUS, game=TWO_BY_TWO, mix=TWO, imitation=COMPARING, timing=st.just("asynchronous")
    ),
    SEEDS,
)
def test_two_strategies(config, seed):
    run = engine.begin(config, seed, range(1))
    assert isinstance(run, TwoStrategyRun)
    assert_is_the_agents_run(run, [config], seed, steps=6)


@pytest.mark.parametrize("neighborhood", [3, 4, 6, 8])
@pytest.mark.parametrize("size", [8, 14, 50, 128, 256, 258, 514])
def test_two_strategies_miss_no_turn_that_an_earlier_one_affects(size, neighborhood):
    """Here far cells are told from near ones. In this game C and D stay mixed."""
    rule = MONTE_CARLO | {"neighborhood": neighborhood, "game": "leader"}
    config, steps = bms.Config(size=size, **rule), min(200, 2_000_000 // size**2)
    tuned = engine.begin(config, 1, range(1))
    plain = PlainRun(config, run_keys(1, 0)[0], tuned.state(), config.population)
    assert isinstance(tuned, TwoStrategyRun)
    rows = [engine.measure_steps(run, range(steps + 1), 18) for run in (tuned, plain)]
    np.testing.assert_array_equal(*rows)
    assert_same_state(tuned.state(), plain.state())


@st.composite
def variations(draw, config):
    changes = {"temperature": draw(st.sampled_from([0.1, 0.7, 5]))}
    if config.game == "public-goods":
        return config.replace(multiplier=draw(st.sampled_from([2, 3.74, 5, 9])), **changes)
    payoffs = draw(st.lists(PAYOFFS, min_size=4, max_size=4, unique=True))
    rows = {
        "C": dict(zip("CD", payoffs[:2], strict=True)),
        "D": dict(zip("CD", payoffs[2:], strict=True)),
    }
    return config.replace(
        game=bms.Game(*payoffs) if config.game == "pd" else bms.MatrixGame(rows), **changes
    )


SHARED = configs(
    network=st.sampled_from(["lattice", "lattice", "lattice", "regular"]),
    game=st.sampled_from(
        ["pd", "pd", "public-goods", bms.MatrixGame(pd.DataFrame(np.eye(2), [*"CD"], [*"CD"]))]
    ),
    imitation=st.sampled_from(["fermi", "fermi", "proportional"]),
    size=st.sampled_from([4, 5, 6]),
    nodes=st.just(14),
    noise=st.sampled_from([0, 0, 0.2]),
    majority_tie=st.sampled_from(["defecting", *choices("majority_tie")]),
    memory=st.just(0),
    mutation=st.sampled_from([0, 0, 0.1]),
    strategy_set=st.none(),
    mix=TWO,
)


@settings(max_examples=250)
@given(SHARED, SEEDS, st.data())
def test_settings_side_by_side(config, seed, data):
    assume((kind := batch_kind(config)) and not kind.in_lanes)
    three = [data.draw(variations(config)) for _ in range(3)]
    many = data.draw(st.sampled_from([three, three, [three[0]] * 32 + [three[1]] * 31 + three[2:]]))
    assert {batch_kind(setting) for setting in three} == {kind}
    runs = engine.begin_batch(tuple(many), kind, seed, 0, None)
    assert_is_the_agents_run(runs, many, seed, steps=7)


def test_a_draw_within_rounding_of_a_threshold_is_worked_out_in_full(monkeypatch):
    def all_doubtful(*arguments):
        tables = tables_of(*arguments)
        tables.doubtful[:], tables.rows[:] = 1, 0
        return tables

    tables_of = driver.tables_of.__wrapped__
    monkeypatch.setattr(driver, "tables_of", all_doubtful)
    many = tuple(
        bms.Config(game="public-goods", multiplier=r, size=8, **MONTE_CARLO) for r in (3, 4, 5)
    )
    assert_is_the_agents_run(
        engine.begin_batch(many, batch_kind(many[0]), 1, 0, None), many, 1, steps=9
    )


@pytest.mark.parametrize(("game", "axis"), [("weak-pd", "benefit"), ("public-goods", "multiplier")])
def test_a_sweep_runs_side_by_side_unasked_and_resumes(game, axis, monkeypatch):
    values = {"benefit": "0.9:1.59:0.01", "multiplier": "3:6:0.2"}[axis]
    options = MONTE_CARLO | {"game": game, "size": 50, "steps": 60, "every": 7, "seed": 1}
    with monkeypatch.context() as patch:
        patch.delattr(engine, "begin")  # so no run begins alone
        bms.sweep(out="out", runs=1, **{axis: values}, **options)
        sweep = bms.sweep(out="out", runs=3, **{axis: values}, **options)
    for config in sweep.configs[::5]:
        alone = bms.simulate(config, 60, 3, 1, every=7).frequencies
        rows = sweep.read(**{axis: getattr(config, axis)}).drop(columns=axis)
        pd.testing.assert_frame_equal(rows, alone, check_exact=True)
