"""Against independent implementations: of the paper's model and of the laboratory."""

import json

import pandas as pd
import pytest

import bms_mesa as bms
from bms_mesa.games.strategies import LETTERS
from tests.support import DATA

SETTING = ["game", "neighborhood", "update", "noise"]
REFERENCE = dict(list(pd.read_csv(DATA / "reference-ensembles.csv").groupby(SETTING)))


@pytest.mark.parametrize("setting", REFERENCE, ids=lambda setting: "-".join(map(str, setting)))
def test_means_lie_within_sampling_error(setting):
    config = bms.Config(**dict(zip(SETTING, setting, strict=True)))
    table = bms.simulate(config, steps=5000, runs=48, seed=1, every=1000).frequencies
    for step, reference in REFERENCE[setting].groupby("step"):
        ours, theirs = table[table["step"] == step][LETTERS], reference.set_index("strategy")
        # The reference leaves out shares under 0.005, and rounds the rest to 0.001.
        slack = pd.Series(0.001, theirs.index).reindex(LETTERS, fill_value=0.005)
        theirs = theirs[["mean", "sd"]].reindex(LETTERS, fill_value=0)
        error = (ours.var() / 48 + theirs["sd"] ** 2 / 100) ** 0.5
        assert ((ours.mean() - theirs["mean"]).abs() <= 4 * error + slack).all()


CASES = json.loads((DATA / "reference-laboratory.json").read_text())


@pytest.mark.parametrize(
    "case", CASES, ids=lambda case: "-".join(map(str, case["options"].values()))
)
def test_stationary_means_lie_within_sampling_error(case):
    config, runs = bms.Config(**case["options"]), case["runs"]
    table = bms.simulate(config, case["steps"], runs, seed=1).frequencies
    ours = table[table["step"] > case["transient"]].groupby("run")[list(case["mean"])].mean()
    error = ((ours.var() + pd.Series(case["sd"]) ** 2) / runs) ** 0.5
    assert ((ours.mean() - pd.Series(case["mean"])).abs() <= 4 * error + 0.00005).all()
