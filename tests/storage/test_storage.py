import json
from pathlib import Path

import pandas as pd
import pytest

import bms_mesa as bms
from tests.support import contents


@pytest.fixture(scope="module")
def result():
    config = bms.Config(game=bms.Game(1, 0, "4/3", 0), mix="TFT=1,ALLD=2", size=8, noise=0.1)
    return bms.simulate(config, steps=5, runs=2, seed=2**64 - 1)


def test_a_saved_result_loads_whole(result):
    result.save("deep/out")
    loaded = bms.load("deep/out")
    pd.testing.assert_frame_equal(loaded.frequencies, result.frequencies, check_exact=True)
    assert (loaded.config, loaded.seed, loaded.version) == (
        result.config,
        2**64 - 1,
        bms.__version__,
    )
    assert (loaded.strategies == result.strategies).all()
    assert (loaded.actions == result.actions).all()
    assert pd.read_csv("deep/out/summary.csv")["strategy"][3] == "DDCC"


def test_overwrite_replaces_only_what_bms_wrote(result):
    bms.sweep(out="out", noise=[0, 0.1], size=5, steps=1, runs=1)
    Path("out/notes.txt").write_text("mine")
    before = contents("out")
    with pytest.raises(bms.InputError, match="already holds other results"):
        result.save("out")
    assert contents("out") == before
    result.save("out", overwrite=True)
    assert bms.load("out").seed == result.seed
    assert Path("out/notes.txt").read_text() == "mine"
    assert not Path("out/sweep.png").exists()


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_save_leaves_things_as_they_were(result, monkeypatch, failure):
    def fail(*arguments):
        raise failure

    result.save("old")
    before = contents(".")
    monkeypatch.setattr("bms_mesa.plots.figures.save_figure", fail)
    for folder in ("old", "new/deep"):
        with pytest.raises((KeyboardInterrupt, bms.InputError)):
            result.save(folder, overwrite=True)
    assert contents(".") == before
    assert not Path("new").exists()


@pytest.mark.parametrize("name", ["frequencies.parquet", "lattices.npz", "manifest.json"])
def test_a_truncated_file_is_named(result, name):
    result.save("out")
    path = Path("out", name)
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(bms.InputError, match=f"{name}.*truncated"):
        bms.load("out")


def test_other_folders_are_refused(result):
    with pytest.raises(bms.InputError, match="is not a folder"):
        bms.load("out")
    result.save("out")
    path = Path("out/manifest.json")
    manifest = json.loads(path.read_text())
    path.write_text(json.dumps(manifest | {"format_version": 2}))
    with pytest.raises(bms.InputError, match=r"newer format version 2.*Upgrade"):
        bms.load("out")
    del manifest["seed"]
    path.write_text(json.dumps(manifest))
    with pytest.raises(bms.InputError, match="'seed' is missing"):
        bms.load("out")


def test_a_manifest_cannot_make_overwrite_reach_outside_its_folder(result):
    Path("out").mkdir()
    Path("mine.txt").write_text("mine")
    files = ["../mine.txt", str(Path("mine.txt").absolute()), ""]
    manifest = {"format_version": 1, "kind": "result", "files": files}
    Path("out/manifest.json").write_text(json.dumps(manifest))
    result.save("out", overwrite=True)
    assert Path("mine.txt").exists()
