from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import bms_mesa as bms
from bms_mesa.fast.plain.driver import PlainRun
from bms_mesa.scoring.freezing import is_frozen
from tests.settings import SEEDS, configs, unless_selection_is_too_strong
from tests.support import DATA

MONTE_CARLO = {"game": "weak-pd", "mix": "C,D", "imitation": "fermi", "timing": "asynchronous"}


def test_a_window_is_each_runs_mean_and_then_the_runs_interval():
    options = MONTE_CARLO | {"size": 30, "neighborhood": 4}
    result = bms.simulate(bms.Config(benefit=1, **options), 60, 5, seed=1, every=2)
    means = result.frequencies.query("step > 20").groupby("run")["CCCC"].mean()
    row = result.summary(transient=20).loc["CCCC"]
    assert [row["mean"], row["ci_high"] - row["mean"]] == pytest.approx(
        [means.mean(), 2.7764 * means.sem()], rel=1e-4
    )
    plan = {"steps": 60, "runs": 5, "seed": 1, "every": 2}
    sweep = bms.sweep(out="out", benefit=[1, 1.2], transient=20, **options, **plan)
    first = sweep.summary(transient=20)[:16].drop(columns="benefit").set_index("strategy")
    pd.testing.assert_frame_equal(first, result.summary(transient=20))
    assert pd.read_csv("out/summary.csv")["mean"][15] == pytest.approx(means.mean())


def test_a_setting_that_still_drifts_is_marked():
    sweep = bms.sweep(
        out="out", benefit=[0.2, 0.98], neighborhood=4, steps=120, runs=4, seed=1, **MONTE_CARLO
    )
    assert sweep.outcomes(transient=40)["settled"].tolist() == [True, False]
    figure = sweep.plot(transient=40)
    assert [
        line.get_xdata().tolist() for line in figure.axes[0].lines if line.get_marker() == "x"
    ] == [[0.98]]
    assert "not settled" in [text.get_text() for text in figure.axes[0].get_legend().texts]


def test_an_even_every_does_not_hide_a_cycle_of_two():
    """[0,0,1,1] does the opposite of what it did."""
    start = np.full((4, 4), "0011"), np.ones((4, 4))
    options = {"size": 4, "steps": 41, "runs": 1, "initial": start}
    with pytest.warns(bms.BMSWarning, match="odd every"):
        bms.sweep(out="even", every=2, **options).outcomes(transient=1)
    row = bms.sweep(out="odd", **options).outcomes(transient=1).iloc[0]
    assert (row["cooperation"], row["settled"]) == (0.5, True)


def test_windows_of_results_stored_in_format_1():
    with pytest.warns(bms.BMSWarning, match="odd every"):
        table = bms.load(DATA / "format-1" / "sweep").outcomes(transient=4)
    rows = bms.load(DATA / "format-1" / "sweep").read(game="pd", noise=0).query("step > 4")
    assert table["cooperation"][0] == pytest.approx(
        np.average(rows["cooperation"], weights=[4, 2] * 3)
    )


def test_the_commands_take_a_transient(bms_command):
    small = "--size 8 --steps 20 --runs 2 --seed 1 --transient"
    assert "settled" in bms_command(f"run {small} 10")[1]
    assert "settled" in bms_command(f"batch --noise 0,0.1 {small} 10")[1]
    assert bms_command(f"phase --S 0:1:1 --T 1:2:1 {small} 10")[0] == 0
    assert "settled" in Path("results/phase/phase.csv").read_text()
    assert "below steps" in bms_command(f"run {small} 20")[2]


def test_a_frozen_run_takes_no_further_steps_and_gives_the_same_rows(monkeypatch):
    config = bms.Config(benefit=2, size=20, **MONTE_CARLO)
    stops, advance = [], PlainRun.advance
    monkeypatch.setattr(PlainRun, "advance", lambda *a: stops.append(a[1]) or advance(*a))
    short = bms.simulate(config.replace(neighborhood=3, mix="C,D,TFT"), 20_000, seed=1, every=7)
    assert max(stops) < 10_000
    monkeypatch.setattr("bms_mesa.ensembles.job.can_freeze", lambda config: False)
    full = bms.simulate(short.config, 20_000, seed=1, every=7)
    assert max(stops) == 20_000
    pd.testing.assert_frame_equal(short.frequencies, full.frequencies, check_exact=True)


@settings(max_examples=150)
@given(configs(mutation=st.just(0), noise=st.just(0)), SEEDS)
def test_what_counts_as_frozen_stays_as_it_is(config, seed):
    with unless_selection_is_too_strong():
        model = bms.FastBMSModel(config, run_seed=seed)
    for _ in range(8):
        before = model.state()
        frozen, rows = is_frozen(model._scoring, before), model.fast_forward(3)
        if frozen:
            np.testing.assert_array_equal(rows, [model._scoring.measure(before)] * 3)
            np.testing.assert_array_equal(model.state()[1:3], before[1:3])


def test_a_row_weighs_as_many_steps_as_it_stands_for():
    config = bms.Config(benefit=1.1, size=20, neighborhood=4, **MONTE_CARLO)
    every, log = (bms.simulate(config, 3000, 3, 1, every=e).summary(5) for e in (1, "log"))
    assert log.loc["CCCC", "mean"] == pytest.approx(every.loc["CCCC", "mean"], rel=0.03)
    swept = bms.sweep(config, out="out", steps=3000, runs=3, seed=1, every="log").summary(5)
    assert swept["mean"].tolist() == log["mean"].tolist()


def test_runs_that_agree_are_no_certainty_unless_nothing_else_can_happen():
    result = bms.simulate(bms.Config(benefit=2, size=6, **MONTE_CARLO), 100, 5, seed=1)
    unseen = 1 - 0.05**0.2  # if this share of runs differed, five would agree one time in twenty
    found = result.summary().loc[["CCCC", "DDDD", "CDCD"], ["mean", "ci_low", "ci_high"]]
    np.testing.assert_allclose(found, [[0, 0, unseen], [1, 1 - unseen, 1], [0, 0, 0]])
    dotted = [line.get_ydata()[-1] for line in result.plot().lines if line.get_linestyle() == ":"]
    assert sorted(dotted) == pytest.approx([unseen, 1 - unseen])


def test_a_users_name_does_not_overwrite_a_column():
    @bms.rule(state={"cooperation_low": 7})
    def mine(cell, mean=0.0, probability=0.0):
        return cell.random_neighbor().strategy

    config, plan = bms.Config(imitation=mine, size=3), {"runs": 2, "seed": 1, "engine": "agents"}
    with pytest.warns(bms.BMSWarning, match="so yours is called"):
        sweep = bms.sweep(config, mean=[5, 6], steps=2, out="out", **plan)
        outcomes = sweep.outcomes()
        fixation = bms.fixation_probability(config, probability=[5, 6], **plan)
    assert outcomes[["mean_", "cooperation_low_"]].to_numpy().tolist() == [[5, 7], [6, 7]]
    assert outcomes["cooperation_low"].max() <= 1 >= pd.read_csv("out/summary.csv")["mean"].max()
    assert (
        sweep.frequencies["mean"].unique().tolist() == fixation["probability_"].tolist() == [5, 6]
    )
    assert fixation["probability"].max() <= 1
