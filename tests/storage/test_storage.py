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
    path.write_text(json.dumps(manifest | {"format_version": 99}))
    with pytest.raises(bms.InputError, match=r"newer format version 99.*Upgrade"):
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


@pytest.mark.parametrize("name", ["run-2026-12-19T12:30", "s3:x", "a [1] 100%"])
def test_a_folder_may_have_any_name(result, name):
    result.save(name)
    assert bms.load(name).frequencies.equals(result.frequencies)
    bms.sweep(out=name, noise=[0, 0.1], size=5, steps=1, runs=1, overwrite=True)
    assert len(bms.load(name).summary()) == 32


def test_a_tilde_is_the_home_folder_in_every_path(bms_command, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    Path("home").mkdir()
    Path("home/e.toml").write_text('initial = "~/start.csv"\nout = "~/sweep"\nruns = 1\nsteps = 1')
    bms.write_lattice("~/start.csv", [["TFT"] * 3] * 3)
    flags = "--initial=~/start.csv --out=~/run --animate=~/film.gif --steps 2 --runs 1"
    assert [bms_command(line)[0] for line in (f"run {flags}", "batch ~/e.toml")] == [0, 0]
    bms.load("~/run").animate("~/again.gif")
    assert {"film.gif", "again.gif", "run", "sweep"} < {p.name for p in Path("home").iterdir()}
    assert list(Path().iterdir()) == [Path("home")]
