from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import bms_mesa as bms
from benchmarks import baseline
from bms_mesa.configuration.config import DEFAULTS, OPTIONS
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.recording import Recording
from bms_mesa.fast import engine
from bms_mesa.fast.plain.driver import PlainRun
from bms_mesa.runs.randomness import Draws, Purpose, run_keys, threshold
from tests.settings import (
    ALL_OPTIONS,
    PAPER_OPTIONS,
    SEEDS,
    TWO_BY_TWO,
    configs,
    unless_selection_is_too_strong,
)
from tests.support import assert_same_state

pytestmark = pytest.mark.filterwarnings("ignore:.* has no effect here")
PLAIN = "update", "memory", "mutation", "imitation_tie", "payoff_timing", "scoring"


def test_the_properties_below_cover_every_option():
    assert set(ALL_OPTIONS) == set(OPTIONS)


def assert_engines_agree(options, seed, steps=4):
    config = bms.Config(**dict(options))
    with unless_selection_is_too_strong():
        agents = bms.BMSModel(config, run_seed=seed, run=3)
    fast = bms.FastBMSModel(config, run_seed=seed, run=3)
    for _ in range(steps):
        agents.step()
        fast.step()
        assert_same_state(agents.state(), fast.state())
    np.testing.assert_equal(agents.datacollector.model_vars, fast.datacollector.model_vars)
    np.testing.assert_array_equal(fast.measures, agents.measures)


@settings(max_examples=700)
@given(configs(), SEEDS)
def test_engines_agree_on_any_setting(config, seed):
    assert_engines_agree(config, seed)


@settings(max_examples=150)
@given(
    configs(network=st.just("lattice"), game=TWO_BY_TWO, interaction=st.just("totalistic")), SEEDS
)
def test_engines_agree_on_any_rule_of_a_lattice(config, seed):
    assert_engines_agree(config, seed)


@settings(max_examples=200)
@given(configs(**{name: st.just(DEFAULTS[name]) for name in PLAIN}), SEEDS)
def test_engines_agree_on_the_plain_paths_special_cases(config, seed):
    assert_engines_agree(config, seed)


@settings(max_examples=100)
@given(st.fixed_dictionaries(PAPER_OPTIONS | {"size": st.integers(3, 27)}), SEEDS)
def test_engines_agree_on_the_papers_rule(options, seed):
    assert_engines_agree(options, seed)


@pytest.mark.parametrize(
    "options",
    [
        {"imitation": "fermi", "mutation": 0.01, "memory": 0.5, "update": "stochastic"},
        {"imitation_tie": "random", "boundary": "fixed", "update": "stochastic"},
        {"imitation": "fermi", "timing": "asynchronous", "mutation": 0.01, "update": "stochastic"},
        {"game": "public-goods", "multiplier": 5, "imitation": "fermi", "update": "stochastic"},
    ],
)
def test_engines_agree_across_blocks(options):
    assert_engines_agree(options | {"size": 75, "noise": 0.1}, seed=1, steps=3)


@pytest.mark.parametrize("neighborhood", ["moore", "von-neumann"])
def test_engines_agree_on_ties_among_any_number_of_neighbors(neighborhood):
    """Here all cooperators score 1 a game and all defectors 0, so nearly every choice is a tie."""
    rule = {"game": bms.Game(R=1, S=1, T=0, P=0), "imitation_tie": "random", "noise": 0.5}
    assert_engines_agree(rule | {"neighborhood": neighborhood, "size": 75}, seed=1, steps=2)


@pytest.mark.parametrize("noise", [1, 0.5, 2**-9, 2**-10, 1 - 2**-9, 1 - 2**-48, 1 / 3, 1e-4])
@pytest.mark.parametrize("boundary", ["periodic", "fixed"])
def test_noise_flips_the_cells_whose_whole_draw_is_below_it(noise, boundary):
    """The kernels stop at a threshold's last digit, and take this lattice in two batches."""
    config = bms.Config(size=330, noise=noise, mix="ALLD", boundary=boundary)
    drawn = Draws(1, 0, 1, config.population).sliced(Purpose.NOISE)
    actions = bms.simulate(config, steps=1, seed=1).actions[0]
    np.testing.assert_array_equal(actions.ravel(), drawn < threshold(noise))


@pytest.mark.parametrize("self_play", [False, True])
def test_payoffs_that_cannot_win_may_share_a_rank(self_play):
    """In every order of the four payoffs, from all densities of cooperators."""
    rng = np.random.default_rng(1)
    codes = rng.integers(0, 16, (120, 120), dtype=np.uint8)
    actions = (rng.random(codes.shape) < np.linspace(-0.1, 1.1, 120)).astype(np.uint8)
    rule = {"size": 120, "self_play": self_play, "payoff_timing": "previous"}
    for payoffs in permutations(["0", "0.45", "1", "1.333"]):
        config = bms.Config(game=bms.Game(*payoffs), **rule)
        tuned = engine.begin(config, 1, range(1), (codes, actions))
        plain = PlainRun(config, run_keys(1, 0)[0], tuned.state(), config.population)
        for run in (tuned, plain):
            engine.measure_steps(run, range(3), 18)
        assert_same_state(tuned.state(), plain.state())


@settings(max_examples=80)
@given(st.fixed_dictionaries(PAPER_OPTIONS | {"size": st.integers(3, 150)}), st.integers(1, 15))
def test_runs_side_by_side_equal_the_plain_path(options, runs):
    config = bms.Config(**options)
    result, job = (
        bms.simulate(config, 40, runs, seed=1, workers=1),
        Job(config, 1, Recording(40, 1)),
    )
    for run in {0, runs // 2, runs - 1}:
        start = job.begin(range(run, run + 1)).state()
        alone = PlainRun(config, run_keys(1, run)[0], start, config.population)
        rows = engine.measure_steps(alone, range(41), 18)
        assert_same_state(alone.state(), (40, result.strategies[run], result.actions[run], None))
        np.testing.assert_array_equal(rows, result.frequencies.query("run == @run").iloc[:, 2:])


@pytest.mark.parametrize("game", bms.GAMES)
@pytest.mark.parametrize("neighborhood", ["moore", "von-neumann"])
@pytest.mark.parametrize(("name", "size"), [("agents", 21), ("fast", 100), ("fast", 771)])
def test_engines_match_the_numpy_baseline_cell_for_cell(game, neighborhood, name, size):
    config, rng = (
        bms.Config(game=game, neighborhood=neighborhood, size=size),
        np.random.default_rng(1),
    )
    lattice = tuple(rng.integers(0, top, (size, size), dtype=np.uint8) for top in (16, 2))
    result = bms.simulate(config, steps=8, engine=name, initial=lattice)
    ranks = baseline.payoff_ranks(tuple(config.payoffs.texts().values()), config.q)
    for _ in range(8):
        lattice = baseline.step(*lattice, ranks, rng)
    np.testing.assert_array_equal((result.strategies[0], result.actions[0]), lattice)


def test_a_run_moves_between_engines():
    options = {"size": 11, "noise": 0.1, "memory": 0.5, "run_seed": 1}
    fast, agents = bms.FastBMSModel(**options), bms.BMSModel(**options)
    fast.fast_forward(3)
    agents.restore(fast.state())
    np.testing.assert_array_equal(fast.fast_forward(4), agents.fast_forward(4))
