from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms
from bms_mesa.analysis import crossings

pytestmark = pytest.mark.usefixtures("unrendered")
# Well mixed, everyone copies the best: C wins just if it earns more, which here means R > T = 1.5.
MIXED = bms.Config(
    network="complete", nodes=100, mix="C,D", game=bms.Game(1, 0, 1.5, 0), self_play=True
)
PLAN = {"steps": 5, "runs": 3, "seed": 1}


def test_a_known_threshold_is_bracketed():
    for strategy, lives in (("ALLC", "above"), ("D", "below")):
        table = bms.extinction_threshold(MIXED, "R", (1, 2.3), strategy, tolerance=0.001, **PLAN)
        row = table.iloc[0]
        assert row["low"] <= 1.5 <= row["high"] <= row["low"] + 0.001
        assert (row["lives"], row["cells"], row["steps"]) == (lives, 100, 5)
    ax = bms.plots.extinction_threshold(table)
    assert len(ax.lines[0].get_xdata()) == len(table.attrs["points"])


def test_a_range_without_a_threshold_says_so():
    with pytest.warns(bms.BMSWarning, match="no threshold of R from 2 to 3: CCCC lives throughout"):
        table = bms.extinction_threshold(MIXED, "R", (2, 3), **PLAN)
    assert table[["threshold", "low", "high"]].isna().all(axis=None)


def test_the_command_resumes(bms_command, computed):
    line = "threshold benefit --between 0.5,2 --game weak-pd --mix C,D"
    line += " --network complete --steps 5 --out out"
    code, output, _ = bms_command(line)
    assert (code, "lives below benefit" in output) == (0, True)
    computed.clear()
    assert (bms_command(line)[1], computed) == (output, [])
    assert pd.read_csv("out/threshold.csv")["threshold"][0] == pytest.approx(1, abs=0.02)
    assert Path("out/threshold.png").exists()
    assert "another range" in bms_command(line.replace("0.5,2", "0.5,3"))[2]
    assert bms_command(f"{line} --overwrite --tolerance 1")[0] == 0
    assert [path.name for path in Path("out").glob("round-*")] == ["round-1"]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("size", (3, 9)), {}, "Unknown option 'size'"),
        (("R", (1, 1)), {}, "two different numbers"),
        (("R", (1, 2), "TFT"), {}, "not in the mix"),
        (("R", (1, 2)), {"mutation": 0.1}, "mutation"),
        (("R", (1, 2)), {"noise": [0, 0.1]}, "Only R may have several"),
        (("cost", (1, 2)), {}, "cost does not apply"),
    ],
)
def test_bad_searches(arguments, options, message, no_computing):
    with pytest.raises(bms.InputError, match=message):
        bms.extinction_threshold(MIXED, *arguments, **options)


@pytest.mark.parametrize("memory", [0, 0.1])
def test_a_window_is_reported_as_one(memory):
    config = bms.Config(
        game="weak-pd", benefit=1.05, mix="C,D", neighborhood=4, size=60, memory=memory
    ).replace(timing="asynchronous", imitation="fermi")
    with pytest.warns(bms.BMSWarning, match="2 thresholds.* in a window from temperature = "):
        table = bms.extinction_threshold(
            config, "temperature", (0.01, 2), steps=2000, seed=1, tolerance=0.07
        )
    assert table["lives"].tolist() == ["above", "below"]
    assert table["high"][0] < 0.3 < table["low"][1]
    assert table.eval("ci_low <= low and high <= ci_high").all()


@pytest.mark.parametrize("runs", [2, 5, 40])
@pytest.mark.parametrize("own_thresholds", [True, False])
def test_the_interval_covers_a_known_threshold(runs, own_thresholds):
    """A run either has a threshold of its own, or lives by a new chance at each value."""
    chance, values, covered, several = np.random.default_rng(1), np.linspace(-12, 11, 33), 0, 0
    widths = []
    for _ in range(400):
        alive = values[:, None] < chance.logistic(size=(1 if own_thresholds else 33, runs))
        low, high = crossings.interval(values, alive, lives_below=True)
        covered += low <= 0 <= high
        widths.append(high - low)
        several += len(crossings.spans(alive)) > 1
    assert covered >= 0.94 * 400
    assert runs < 5 or np.median(widths) < 8  # two runs may leave the whole range open
    assert runs < 5 or several < 0.02 * 400


def test_a_search_resumes_with_other_runs(computed):
    config = bms.Config(game="weak-pd", mix="C,D", size=8, imitation="fermi", memory=0.5, benefit=1)
    plan = {"steps": 30, "seed": 1, "tolerance": 0.01}

    def search(runs, out):
        return bms.extinction_threshold(config, "benefit", (0.5, 2), runs=runs, out=out, **plan)

    few, many = search(2, "out"), search(9, "out")
    assert few["threshold"][0] != many["threshold"][0]
    pd.testing.assert_frame_equal(many, search(9, None))
    computed.clear()
    pd.testing.assert_frame_equal(few, search(2, "out"))
    assert computed == []
