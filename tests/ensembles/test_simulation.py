import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import stats

import bms_mesa as bms
from bms_mesa.games.strategies import LETTERS
from bms_mesa.parallel import workers
from bms_mesa.plots.palette import rgb

CONFIG = bms.Config(size=20, noise=0.1)


def assert_same_rows(first, second):
    pd.testing.assert_frame_equal(
        first.reset_index(drop=True), second.reset_index(drop=True), check_exact=True
    )


def test_shapes_and_columns():
    result = bms.simulate(CONFIG, steps=10, runs=3, seed=1, every=4)
    assert list(result.frequencies) == ["run", "step", *LETTERS, "cooperation", "payoff"]
    assert result.frequencies["step"].tolist() == [0, 4, 8, 10] * 3
    assert result.strategies.shape == result.actions.shape == (3, 20, 20)
    assert result.strategies.dtype == np.uint8
    last = result.frequencies.iloc[-1]
    assert (
        last[LETTERS].tolist()
        == (np.bincount(result.strategies[2].ravel(), minlength=16) / 400).tolist()
    )


def test_logarithmic_recording():
    steps = bms.simulate(CONFIG, steps=1234, every="log").frequencies["step"].tolist()
    assert steps == [*range(100), *range(100, 1000, 10), 1000, 1100, 1200, 1234]


@pytest.mark.parametrize("config", [CONFIG, CONFIG.replace(imitation="fermi")])
def test_results_do_not_depend_on_workers_every_or_runs(config):
    table = bms.simulate(config, steps=70, runs=13, seed=1, workers=1).frequencies
    assert_same_rows(table, bms.simulate(config, 70, 13, 1, workers=5).frequencies)
    fewer = bms.simulate(config, 70, 3, 1, every=7).frequencies
    assert_same_rows(table.query("run < 3 and step % 7 == 0"), fewer)


def test_results_do_not_depend_on_how_steps_are_cut_into_calls(monkeypatch):
    table = bms.simulate(CONFIG, 50, 2, 1, every=3).frequencies
    monkeypatch.setattr("bms_mesa.model.costs._SECONDS_IN_A_CALL", 0)
    assert_same_rows(table, bms.simulate(CONFIG, 50, 2, 1, every=3).frequencies)


def test_agents_in_several_processes(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_PROCESSES", 0)
    agents, fast = (bms.simulate(CONFIG, 5, 3, 1, engine=e, workers=2) for e in ("agents", "fast"))
    assert_same_rows(agents.frequencies, fast.frequencies)
    assert (agents.strategies == fast.strategies).all()


def test_a_drawn_seed_is_recorded():
    first = bms.simulate(CONFIG, steps=3)
    assert_same_rows(first.frequencies, bms.simulate(CONFIG, steps=3, seed=first.seed).frequencies)
    assert first.seed != bms.simulate(CONFIG, steps=3).seed


def test_summary_has_students_interval_and_the_share_fixated():
    result = bms.simulate(
        bms.Config(size=12, noise=0.1, mix="1011=1,0011=1"), steps=60, runs=30, seed=1
    )
    shares = result.frequencies.query("step == 60")["CDCC"]
    row = result.summary().loc["CDCC"]
    expected = stats.t.interval(0.95, 29, shares.mean(), shares.sem())
    assert [row["ci_low"], row["ci_high"]] == pytest.approx(expected)
    assert 0 < row["fixated"] == (shares >= 0.99).mean()
    assert bms.simulate(CONFIG, steps=1).summary()["ci_low"].isna().all()


def test_snapshots_are_the_runs_own_lattices():
    snapshots = bms.simulate(CONFIG, 20, 3, seed=1).snapshots([9, 0], run=2)
    assert list(snapshots) == [0, 9]
    assert (snapshots[9].strategies == bms.simulate(CONFIG, 9, 3, seed=1).strategies[2]).all()


def test_animation_ends_on_the_final_lattice():
    result = bms.simulate(CONFIG, steps=6, seed=1)
    result.animate("run.gif")
    with Image.open("run.gif") as gif:
        assert gif.n_frames == 7
        gif.seek(6)
        pixels = np.asarray(gif.convert("RGB"))[12:480:24, 12:480:24]
    assert (pixels == rgb(bms.plots.COLORS)[result.strategies[0]]).all()


GRID = np.zeros((20, 20), dtype=int)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"steps": -1}, "steps must be"),
        ({"runs": 0}, "runs must be"),
        ({"every": 0}, "every must be"),
        ({"workers": 0}, "workers must be"),
        ({"seed": -1}, "seed must be"),
        ({"engine": "agent"}, "Did you mean 'agents'"),
        ({"initial": GRID}, "must be a pair"),
        ({"initial": (GRID[:5], GRID)}, r"shape \(5, 20\)"),
        ({"initial": (GRID[:5, :5], None)}, "size is 20"),
        ({"initial": (GRID + 16, GRID)}, "codes from 0 to 15"),
        ({"initial": (GRID, GRID + 0.5)}, r"1 \(C\) or 0 \(D\)"),
        ({"steps": 10**12, "runs": 100}, "TB of memory.*Raise every"),
        ({"config": bms.Config(size=10**6)}, "TB of memory.*Lower size"),
        ({"config": bms.Config(size=50_000), "engine": "agents"}, "use the fast engine"),
    ],
)
def test_bad_arguments_are_refused_before_computing(arguments, message, no_computing):
    with pytest.raises(bms.InputError, match=message):
        bms.simulate(**({"config": CONFIG} | arguments))
