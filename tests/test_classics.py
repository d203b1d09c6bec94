"""The scripts in recipes/classics/, and the published values that they reproduce."""

import math
import runpy

import numpy as np
import pytest

import bms_mesa as bms
from bms_mesa.sweeps.experiment_file import read_experiment_file
from recipes.classics import (
    huberman_glance,
    kaleidoscope,
    nowak_may,
    ohtsuki,
    robustness,
    santos_pacheco,
    szabo_toke,
    thresholds,
)
from tests.support import ALLC, ALLD, ROOT


def test_nowak_and_mays_share_of_cooperators():
    assert np.mean(nowak_may.cooperator_shares(2)) == pytest.approx(12 * math.log(2) - 8, abs=0.005)


def test_nowak_and_mays_kaleidoscope():
    grids = kaleidoscope.lattices(120)
    assert all(map(kaleidoscope.is_symmetric, grids))
    assert (ALLD in grids[48][0], ALLD in grids[49][0]) == (False, True)
    assert (grids[30] == ALLC).sum() == 7364


def test_huberman_and_glances_takeover():
    runs = huberman_glance.takeovers(6)
    assert (runs["strategy"] == "DDDD").all()
    assert 50 <= runs["step"].median() <= 150


def test_szabo_and_tokes_share_and_threshold():
    assert szabo_toke.cooperator_shares(1.4, 4, 1000).mean() == pytest.approx(0.515, abs=0.015)
    assert szabo_toke.cooperator_shares(1.8, 2, 1000).min() > 0.05
    assert szabo_toke.cooperator_shares(1.9, 2, 1000).max() < 0.005


def test_santos_and_pachecos_hubs_and_their_collapse():
    outcomes = santos_pacheco.sweep("out", nodes=2000, steps=1100, runs=6).outcomes(transient=1000)
    shares = outcomes.pivot(index="benefit", columns="scoring", values="cooperation")
    assert shares["total"][:1.6].min() > 0.5
    assert (shares["average"] < shares["total"] / 2).all()


def test_floress_two_shares():
    keywords = read_experiment_file(ROOT / "recipes" / "experiments" / "public-goods.toml")
    small = {"multiplier": [4, 4.5], "steps": 1200, "transient": 600, "runs": 2}
    shares = bms.sweep(out="out", **(keywords | small)).outcomes(transient=600)["cooperation"]
    assert shares.tolist() == pytest.approx([0.58, 0.83], abs=0.02)


def test_the_published_thresholds():
    small = {"steps": 10_000, "runs": 2, "tolerance": 0.05}
    for strategy, between, published in (("ALLC", (3, 4.5), 3.74), ("ALLD", (4.5, 6), 5.49)):
        found = thresholds.public_goods(strategy, between, **small)["threshold"][0]
        assert found == pytest.approx(published, rel=0.02)
    found = thresholds.donation(size=100, steps=4000, runs=3, tolerance=0.0005)["threshold"][0]
    assert found == pytest.approx(0.02112, rel=0.05)


def test_press_and_dysons_relation(capsys):
    runpy.run_path(ROOT / "recipes" / "classics" / "press_dyson.py", run_name="__main__")
    assert capsys.readouterr().out.count("holds: True") == 5


def test_the_robustness_figure_has_a_bar_for_every_change():
    table = robustness.measure(steps=2, runs=2)
    totals = table.groupby(["setting", "change"])["mean"].sum()
    assert totals.tolist() == pytest.approx([1] * 3 * len(robustness.CHANGES))
    assert [len(ax.texts) for ax in robustness.draw(table).axes] == [len(robustness.CHANGES)] * 3


def test_ohtsukis_rule():
    table = ohtsuki.measure(runs=100_000, degrees=(4,))
    assert ohtsuki.crossing(table) == pytest.approx(98 / 23, rel=0.1)
    assert table["ci_high"].iloc[0] < 0.01 < table["ci_low"].iloc[-1]
    others = {"imitation": "roulette,birth-death", "benefit": [3, 10], "runs": 100_000}
    table = bms.fixation_probability(ohtsuki.CONFIG, seed=1, **others)
    assert (table["probability"] > 0.01).tolist() == [False, True, False, False]


def test_conformists_change_the_run(capsys):
    runpy.run_path(ROOT / "recipes" / "with_mesa" / "custom_agent.py", run_name="__main__")
    usual, conforming = (line.split()[-1] for line in capsys.readouterr().out.splitlines())
    assert usual != conforming


@pytest.mark.parametrize(("name", "settings"), [("noise", 24), ("temptation", 63)])
def test_example_experiments(name, settings):
    keywords = read_experiment_file(ROOT / "recipes" / "experiments" / f"{name}.toml")
    assert len(bms.sweep(out="out", **(keywords | {"steps": 3, "runs": 2})).settings) == settings
