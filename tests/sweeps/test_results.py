from pathlib import Path

import mesa
import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms

SMALL = {"size": 8, "steps": 7, "runs": 3, "seed": 1, "every": 3}


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    options = {"game": ["pd", "hero"], "T": "1:1.5:0.5", "self_play": [False, True], "size": [6, 8]}
    return bms.sweep(out=tmp_path_factory.mktemp("sweep"), noise=0.1, **(SMALL | options))


def test_a_setting_has_the_rows_of_simulate(sweep):
    config = bms.Config(game=bms.Game(0.5, 1.333, 1.5, 0), self_play=True, size=8, noise=0.1)
    result = bms.simulate(config, 7, 3, 1, every=3)
    rows = bms.load(sweep.path).read(game="hero", T=1.5, self_play=True, size=8)
    pd.testing.assert_frame_equal(
        rows.drop(columns=sweep.swept), result.frequencies, check_exact=True
    )
    summary = sweep.summary().iloc[-16:].drop(columns=sweep.swept).set_index("strategy")
    pd.testing.assert_frame_equal(summary, result.summary())


def test_plain_pandas_reads_the_dataset(sweep):
    table = pd.read_parquet(sweep.path / "frequencies.parquet")
    assert [table[name].dtype.kind for name in ("T", "self_play", "size")] == ["f", "b", "i"]
    keys = [*sweep.swept, "run", "step"]
    pd.testing.assert_frame_equal(
        *(rows.sort_values(keys, ignore_index=True) for rows in (table, sweep.frequencies))
    )
    assert len(pd.read_csv(sweep.path / "summary.csv")) == 16 * 16


def test_reading_a_part(sweep):
    expected = sweep.frequencies.query("step == 7 and game == 'pd'").reset_index(drop=True)
    pd.testing.assert_frame_equal(sweep.read(last=True, game="PD"), expected, check_exact=True)
    with pytest.raises(bms.InputError, match="Accepted: 6, 8"):
        sweep.read(size=7)
    with pytest.raises(bms.InputError, match="Unknown swept option"):
        sweep.read(noise=0.1)


def test_agents_go_through_batch_run_and_give_the_same_table(monkeypatch):
    calls, batch_run = [], mesa.batch_run
    monkeypatch.setattr(mesa, "batch_run", lambda *a, **k: calls.append(a[0]) or batch_run(*a, **k))
    options = SMALL | {"noise": [0, 0.1], "mix": "TFT=1,ALLD=1,ALLC=1", "workers": 1}
    agents, fast = (bms.sweep(out=name, engine=name, **options) for name in ("agents", "fast"))
    assert set(calls) == {bms.BMSModel}
    pd.testing.assert_frame_equal(agents.frequencies, fast.frequencies, check_exact=True)


def test_a_label_stays_text_and_is_no_path():
    label = r"=SUM(A1) ../../x $\bad$ 実験"
    assert bms.sweep(out="out", label=label, noise=[0, 0.1], **SMALL).label == label
    assert set(pd.read_csv("out/summary.csv")["label"]) == {f"'{label}"}
    names = {"frequencies.parquet", "manifest.json", "summary.csv", "outcomes.csv", "sweep.png"}
    assert {path.name for path in Path("out").iterdir()} == names


@pytest.mark.parametrize(
    ("options", "panels"),
    [
        ({}, 1),
        ({"noise": [0, 0.01, 0.1]}, 1),
        ({"game": ["pd", "hero"], "runs": 1}, 1),
        ({"game": ["pd", "hero"], "noise": [0, 0.1], "self_play": [False, True]}, 4),
        ({"T": "1:2:0.2", "noise": "0:0.5:0.1"}, 3),
        ({"T": "1:2:0.2", "noise": "0:0.5:0.1", "game": ["pd", "hero", "chicken"]}, 3),
    ],
)
def test_the_plot_suits_the_axes(options, panels):
    """Maps are two panels and a color bar."""
    assert len(bms.sweep(out="out", **(SMALL | options)).plot().axes) == panels


def test_a_value_is_found_despite_rounding():
    sweep = bms.sweep(out="out", noise=np.arange(0, 0.35, 0.1), size=4, steps=1, runs=1)
    assert set(sweep.read(noise=0.3)["noise"]) == {0.30000000000000004}
