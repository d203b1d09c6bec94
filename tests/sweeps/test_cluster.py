"""A real scheduler and real workers, as processes of their own on 127.0.0.1."""

import json
import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest
from distributed import Client

import bms_mesa as bms
from tests.support import BMS, running, wait_until
from tests.user_code.released_rules import reputable

DASK = [sys.executable, "-m", "dask"]
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
OWN = bms.Config(imitation=reputable, size=4)
OTHER_PYTHON = f"""__version__ = {bms.__version__!r}
import platform
platform.python_version_tuple = lambda: ("3", "99", "0")"""
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
COMMAND = [*BMS, "batch", "--noise", "0:0.29:0.01", "--runs", "24", "--every", "100", "--seed", "1"]


@pytest.fixture
def scheduler():
    file = Path("scheduler.json")
    with running(
        [*DASK, "scheduler", *LOCAL, "--port", "0", "--scheduler-file", file], **QUIET
    ) as process:
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        process.address = json.loads(file.read_text())["address"]
        yield process


@contextmanager
def worker(address, name, **environment):
    """In a folder of its own, from which the sweep's relative path leads nowhere."""
    Path(name).mkdir(exist_ok=True)
    command = [
        *DASK,
        "worker",
        address,
        *LOCAL,
        "--nthreads",
        "1",
        "--no-nanny",
        "--local-directory",
        ".",
    ]
    with running(command, cwd=name, env=os.environ | environment, **QUIET) as process:
        yield process


def wait_for_workers(address, count):
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(count, timeout=120)


def finished_parts():
    return len(list(Path("out/frequencies.parquet").glob("[0-9a-f]*")))


def test_a_sweep_outlives_a_worker_and_equals_a_local_one(scheduler):
    with worker(scheduler.address, "one") as doomed, worker(scheduler.address, "two"):
        wait_for_workers(scheduler.address, 2)
        with running(
            [*COMMAND, "--out", "out", "--scheduler", scheduler.address], **QUIET
        ) as sweep:
            wait_until(lambda: finished_parts() >= 3)
            doomed.kill()
            at_the_kill = finished_parts()
            assert sweep.wait(240) == 0
        assert finished_parts() > at_the_kill
        with Client(scheduler.address, set_as_default=False) as client:
            remote = bms.phase(client=client, S=[0, 1], T=[1, 2], steps=5, seed=1)
            contests = bms.fixation_probability(OWN, client=client, runs=50, seed=1)
    pd.testing.assert_frame_equal(contests, bms.fixation_probability(OWN, runs=50, seed=1))
    pd.testing.assert_frame_equal(remote, bms.phase(S=[0, 1], T=[1, 2], steps=5, seed=1))
    local = bms.sweep(out="local", noise="0:0.29:0.01", runs=24, every=100, seed=1)
    pd.testing.assert_frame_equal(bms.load("out").frequencies, local.frequencies, check_exact=True)
    assert not list(Path().glob("[ot]*/out"))


def test_a_lost_scheduler_ends_the_sweep_with_a_message(scheduler):
    command = [*COMMAND, "--out", "out", "--scheduler", scheduler.address]
    with running(command, stderr=subprocess.PIPE, text=True) as sweep:
        assert "no workers" in sweep.stderr.readline()
        scheduler.kill()
        errors = sweep.communicate(timeout=120)[1]
    assert sweep.returncode == 2
    assert "scheduler was lost" in errors
    assert "Traceback" not in errors


def test_a_worker_with_another_version_is_named(scheduler):
    Path("old").mkdir()
    Path("old/bms_mesa.py").write_text('__version__ = "0.0.1"')
    with worker(scheduler.address, "old", PYTHONPATH=str(Path("old").absolute())):
        wait_for_workers(scheduler.address, 1)
        with pytest.raises(bms.InputError, match=r"tcp://127.0.0.1:\d+ has bms-mesa 0.0.1"):
            bms.sweep(out="out", noise=[0, 0.1], client=scheduler.address)
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("package", "message"),
    [
        ('__version__ = "0.0.1"', "has bms-mesa 0.0.1"),
        ("import absent", "no working bms-mesa"),
        (OTHER_PYTHON, "has Python 3.99"),
    ],
)
def test_a_worker_that_joins_later_is_checked_too(scheduler, package, message):
    Path("late").mkdir()
    Path("late/bms_mesa.py").write_text(package)
    command = [*COMMAND, "--out", "out", "--scheduler", scheduler.address]
    with running(command, stderr=subprocess.PIPE, text=True) as sweep:
        assert "no workers" in sweep.stderr.readline()
        with worker(scheduler.address, "late", PYTHONPATH=str(Path("late").absolute())):
            errors = sweep.communicate(timeout=120)[1]
    assert sweep.returncode == 2
    assert message in errors


def test_enough_is_queued_for_an_adaptive_cluster_to_grow(scheduler):
    """This is the number that `cluster.adapt()` asks the scheduler for."""
    command = [*COMMAND, "--out", "out", "--scheduler", scheduler.address]
    with running(command, **QUIET), Client(scheduler.address, set_as_default=False) as client:
        wait_until(lambda: client.sync(client.scheduler.adaptive_target) > 1, 60)


def test_an_agent_class_reaches_a_worker_that_cannot_import_it(scheduler):
    Path("mine.py").write_text(
        "import bms_mesa as bms\nclass Still(bms.BMSAgent):\n    def imitate(self): pass"
    )
    options = {"agent_class": "mine.py:Still", "noise": [0, 0.1], "size": 5, "steps": 3, "runs": 2}
    with worker(scheduler.address, "one"):
        rows = bms.sweep(out="out", client=scheduler.address, seed=1, **options).frequencies
    pd.testing.assert_frame_equal(rows, bms.sweep(out="local", seed=1, **options).frequencies)
    assert (rows.groupby("run")["DDDD"].nunique() == 1).all()


def test_an_unreachable_scheduler():
    with socket.socket() as closed:  # ours, and not listening
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        done = subprocess.run([*COMMAND, "--scheduler", address], capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: Cannot reach a Dask scheduler")


def test_a_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(bms.InputError, match="needs the extra 'cluster'"):
        bms.sweep(out="out", noise=[0], client="unused")
