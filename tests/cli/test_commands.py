import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
import psutil
import pytest

import bms_mesa as bms
from tests.support import BMS, ROOT, as_if_compiled, contents, python, running, wait_until

SMALL = "--size 8 --steps 5 --runs 2 --seed 1"


def test_run(bms_command):
    flags = "--payoffs R=1,S=0,T=4/3,P=0.5 --self-play --imitation Fermi --mix ALLC=1,TFT=2"
    code, output, errors = bms_command(f"run {flags} {SMALL} --snapshots 0:4:2 --animate a.gif")
    assert (code, errors) == (0, "")
    assert "[1,0,1,0] TFT" in output
    result = bms.load("results/run-1")
    options = {"self_play": True, "imitation": "fermi", "mix": {"ALLC": 1, "TFT": 2}, "size": 8}
    assert result.config == bms.Config(game=bms.Game(1, 0, "4/3", 0.5), **options)
    assert (
        bms.read_lattice("results/run-1/snapshots/step-4.npz")[0]
        == result.snapshots([4])[4].strategies
    ).all()
    assert all(map(Path.exists, map(Path, ("a.gif", "results/run-1/frequencies.png"))))


def test_a_starting_lattice_sets_the_size(bms_command):
    Path("grid.csv").write_text("TFT;TFT;ALLD\n" * 3, encoding="utf-16")
    assert bms_command("run --initial grid.csv --steps 0 --out out")[0] == 0
    assert bms.load("out").strategies[0].tolist() == [[10, 10, 0]] * 3


def test_the_scripts_are_the_commands():
    assert "95% interval" in python(ROOT / "run.py", *SMALL.split())
    assert "leader" in python(ROOT / "batch.py", "--noise", "0,0.1", *SMALL.split())


def test_batch_flags_override_the_file(bms_command):
    Path("e.toml").write_text('game = ["pd", "hero"]\nnoise = 0.5\nruns = 9\n')
    flags = "--noise 0:0.1:0.1 --mix TFT=1,ALLD=1 --mix uniform --self-play true,false"
    assert bms_command(f"batch e.toml {flags} {SMALL}")[0] == 0
    sweep = bms.load("results/e")
    assert (set(sweep.swept), len(sweep.settings), sweep.runs) == (
        {"game", "noise", "mix", "self_play"},
        16,
        2,
    )


def test_a_dry_run_writes_nothing(bms_command):
    code, output, _ = bms_command("batch --payoffs R=1,S=0,T=1:2:0.5,P=0 --dry-run")
    assert code == 0
    assert all(
        words in output for words in ("3 settings × 100 runs", "Disk: up to 48", "Estimated time")
    )
    assert not list(Path().iterdir())


def test_tournament(bms_command):
    output = bms_command("tournament --game pd --out out")[1]
    assert "Prisoner's Dilemma" in output
    assert output.splitlines()[3].split()[:4] == ["1", "[1,0,0,0]", "Grim", "14.831"]
    assert pd.read_csv("out/payoffs.csv", index_col=0).loc["DDDD", "CCCC"] == 1.333


def test_phase_and_invade(bms_command):
    assert bms_command(f"phase --S -1:2:1.5 --T -1:2:1 {SMALL} --out p")[0] == 0
    assert len(pd.read_csv("p/phase.csv")) == 12
    assert bms_command(f"invade --block 2 {SMALL} --out i")[0] == 0
    assert pd.read_csv("i/invasion-matrix.csv", index_col=0).shape == (16, 16)
    assert all(map(Path.exists, map(Path, ("p/phase.png", "i/invasion.png"))))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run --game chiken", "Did you mean 'chicken'"),
        ("run --noise 2", "from 0 to 1"),
        ("run --size 2", "at least 3"),
        ("run --size 1000000", "of memory"),
        ("run --runs many", "whole number"),
        ("run --steps 1.000", "ambiguous"),
        ("batch --size 1,000", "Did you mean 1000?"),
        ("batch --noise 0,01", "Did you mean 0.01?"),
        ("run --legend 0=D,1=C", "--initial, which is not given"),
        ("run --agent-class absent.py", "FILE.py:name"),
        ("run --payoffs R=1,S=0,T=nan,P=0", "finite"),
        ("run --game pd --payoffs R=1,S=0,T=2,P=0", "not both"),
        ("run --initial absent.csv", "Cannot read absent.csv"),
        ("run --snapshots 2000", "at most 1,000"),
        ("run --animate a.mp4", "must end in .gif"),
        ("run --animate mine/a.gif", "already exists"),
        ("run --out mine", "already holds files such as 'a.gif'"),
        ("run --out mine/a.gif", "is a file"),
        ("run --out mine/a.gif/below", "Cannot write"),
        ("batch --noise 0:1:0", "stride of 0"),
        ("batch --noise ,", "empty"),
        ("batch absent.toml", "Cannot read absent.toml"),
        ("batch --noise 0,1 --out mine", "already holds"),
        ("paper --figure 9", "Unknown figure '9'"),
        ("paper --out mine", "already holds"),
        ("phase --noise 0,0.1", "two options"),
        ("invade --block 0", "block must be"),
        ("tournament --noise -1", "from 0 to 1"),
        ("app --port 70000", "at most 65,535"),
    ],
)
def test_bad_input_gets_one_message_and_changes_nothing(bms_command, no_computing, line, message):
    Path("mine").mkdir()
    Path("mine/a.gif").write_text("mine")
    code, output, errors = bms_command(line)
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert message in errors
    assert contents(".") == {Path("mine/a.gif"): b"mine"}
    assert list(Path().iterdir()) == [Path("mine")]


@pytest.mark.parametrize("engine", ["fast", "agents"])
def test_ctrl_c_leaves_no_result_and_no_process(engine):
    """Uninterrupted, this would run for hours."""
    flags = f"run --steps 100000000 --every log --engine {engine} --workers 2 --out out"
    with running([*BMS, *flags.split()], stderr=subprocess.PIPE, text=True) as process:
        wait_until(Path("out").exists)
        time.sleep(2)
        children = psutil.Process(process.pid).children()
        process.send_signal(signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    assert (process.returncode, as_if_compiled(errors)) == (130, "Interrupted.\n")
    assert not Path("out").exists()
    wait_until(
        lambda: not any(c.is_running() and c.status() != psutil.STATUS_ZOMBIE for c in children)
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("batch --T 1,85", "For 1.85 write a point"),
        ("run --noise 0.1 --noise 0.2", "only the last counts"),
        ("run --temperature 2", "needs imitation 'fermi'"),
    ],
)
def test_suspicious_input_runs_with_one_warning(bms_command, line, message):
    code, _, errors = bms_command(f"{line} {SMALL}")
    assert (code, errors.count("\n"), errors[:8]) == (0, 1, "Warning:")
    assert message in errors


def test_other_spellings(bms_command):
    flags = '--game "Prisoner\'s Dilemma" --T 1.9 --neighbourhood von-neumann --mix C=0.9,D=0.1'
    assert bms_command(f"run {flags} {SMALL} --out out")[0] == 0
    assert bms.load("out").config == bms.Config(
        game=bms.Game(1, 0, 1.9, 0.5), neighborhood="von-neumann", mix="ALLC=0.9,ALLD=0.1", size=8
    )
    assert bms.Config(game="Hawk-Dove").game == "chicken"
