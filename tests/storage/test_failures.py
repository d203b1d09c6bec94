"""Whatever fails after the computing, a whole result remains."""

import builtins
import errno
import fcntl
import io
import json
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import warnings
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest
from filelock import SoftFileLease

import bms_mesa as bms
from bms_mesa.storage import locks
from bms_mesa.storage.folders import claim
from tests.support import BMS, as_if_compiled, running, wait_until

SMALL = {"size": 4, "steps": 2, "runs": 1}
OPERATIONS = [(os, name) for name in "replace rename unlink rmdir mkdir link open fsync".split()]  # noqa: SIM905
OPERATIONS += [(io, "open"), (builtins, "open"), (fcntl, "flock")]


class Killed(BaseException):
    """Every operation after it fails too, so no cleaning up takes effect."""


@pytest.fixture
def quick_figures(unrendered, monkeypatch, tmp_path):
    monkeypatch.setattr(bms.Result, "figure", lambda self: None)
    monkeypatch.setattr(bms.Sweep, "plot", lambda self, transient: None)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def failing_at(number, kill, action):
    """Whether the action got as far as that file operation, and its error's text."""
    calls = count()
    reached = []

    def guarded(operation):
        def call(*arguments, **keywords):
            if next(calls) == number or (kill and reached):
                reached.append(True)
                raise Killed if kill else OSError(errno.EACCES, "Permission denied")
            return operation(*arguments, **keywords)

        return call

    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for module, name in OPERATIONS:
            patch.setattr(module, name, guarded(getattr(module, name)))
        try:
            action()
        except (bms.InputError, Killed) as error:
            return bool(reached), str(error) or "killed"
    return bool(reached), ""


def whole_seed(folder):
    """The seed of what the folder holds, once all of it has been read."""
    with warnings.catch_warnings(), suppress(bms.InputError):
        warnings.simplefilter("ignore", bms.BMSWarning)
        stored = bms.load(folder)
        return stored.seed if len(stored.frequencies) else None


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("kill", [False, True], ids=["error", "kill"])
@pytest.mark.parametrize("old", [None, 1], ids=["save", "overwrite"])
@pytest.mark.parametrize("kind", ["run", "sweep"])
def test_a_failure_at_each_file_operation(kind, old, kill, quick_figures, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda file: None)  # it can still fail, but need not wait
    computed = []
    result = bms.simulate(bms.Config(size=4), 2, seed=2)

    def write(where):
        if kind == "sweep":
            bms.sweep(out=where, noise=[0, 0.1], seed=2, workers=1, overwrite=True, **SMALL)
            return
        with claim(where, overwrite=True) as folder:  # as `bms run` does
            computed.append(True)
            result._store(folder)

    write("warm")
    bms.simulate(bms.Config(size=4), 2, seed=1).save("old")
    seen = set()
    for number in count():
        computed.clear()
        out = f"out-{number}"
        if old:
            shutil.copytree("old", out)
        reached, error = failing_at(number, kill, lambda: write(out))  # noqa: B023
        seed = whole_seed(out)
        seen.add(seed)
        assert seed in ((old, 2) if error else (2,))
        if computed and seed != 2 and not kill:
            assert whole_seed(re.search(r"data is in (\S+) instead", error)[1]) == 2
        if not kill:  # this process still holds the lock of one that it calls killed
            write(out)
            assert whole_seed(out) == 2
            assert {"manifest.json", "summary.csv"} < {entry.name for entry in Path(out).iterdir()}
            assert not list(Path(out).glob("*bms*"))
        if not reached:
            break
    assert number > 25
    assert seen == {old, 2}


def test_a_file_that_excel_holds(quick_figures, monkeypatch, bms_command):
    def refusing(operation):
        def call(*paths, **more):
            if Path(paths[-1]).absolute() == Path("out/summary.csv").absolute():
                raise PermissionError(errno.EACCES, "Permission denied", str(paths[-1]))
            return operation(*paths, **more)

        return call

    command = "run --size 4 --steps 2 --runs 1 --out out --overwrite --seed"
    bms_command(f"{command} 1")
    with monkeypatch.context() as patch:
        for name in ("unlink", "replace"):
            patch.setattr(os, name, refusing(getattr(os, name)))
        code, _, errors = bms_command(f"{command} 2")
        assert (code, whole_seed("out")) == (2, 2)
        assert re.search("summary.csv.*new result is whole", errors)
    assert "already holds other results" in bms_command("run --out out")[2]
    assert json.loads(Path("out/manifest.json").read_text())["seed"] == 2


def test_an_interrupted_overwrite_keeps_the_old_sweep_and_resumes(quick_figures, monkeypatch):
    options = SMALL | {"noise": [0, 0.1]}
    bms.sweep(out="out", seed=1, **options)
    with monkeypatch.context() as patch, suppress(ZeroDivisionError):
        patch.setattr("bms_mesa.sweeps.running.run_tasks", lambda *arguments: 1 / 0)
        bms.sweep(out="out", seed=2, overwrite=True, **options)
    with pytest.warns(bms.BMSWarning, match="old result"):
        assert bms.load("out").seed == 1
    assert bms.load("out", partial=True).seed == 2
    assert bms.sweep(out="out", **options).seed == bms.load("out").seed == 2


def test_a_figure_that_fails_costs_only_the_figure(monkeypatch):
    monkeypatch.setattr(bms.Result, "figure", lambda self: 1 / 0)
    with pytest.warns(bms.BMSWarning, match="data is saved in out.*ZeroDivisionError"):
        bms.simulate(bms.Config(size=4), 2, seed=1).save("out")
    assert (whole_seed("out"), Path("out/summary.csv").exists()) == (1, True)


@pytest.mark.parametrize(
    ("command", "figure"), [("run", "frequencies"), ("phase --S 0:1:1 --T 1:2:1", "phase")]
)
def test_commands_draw_whatever_the_matplotlib_settings(command, figure):
    Path("matplotlibrc").write_text("figure.autolayout: True\ntext.usetex: True\n")
    flags = f"{command} --size 4 --steps 2 --runs 1 --out out"
    environment = os.environ | {"MPLBACKEND": "an-absent-backend"}
    done = subprocess.run([*BMS, *flags.split()], env=environment, capture_output=True, text=True)
    assert (done.returncode, as_if_compiled(done.stderr)) == (0, "")
    assert Path(f"out/{figure}.png").exists()


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS])
def test_a_file_system_without_locks(number, monkeypatch, quick_figures):
    def flock(*arguments):
        raise OSError(number, os.strerror(number))

    def sweep():
        return bms.sweep(out="out", noise=[0], **SMALL)

    monkeypatch.setattr(fcntl, "flock", flock)
    sweep()
    holder = (
        "import time; from bms_mesa.storage import folders, locks\n"
        "locks._has_locks = lambda folder: False\n"
        "with folders.claim('out', True): time.sleep(600)"
    )
    lock = Path("out/.bms-lock")
    with running([BMS[0], "-c", holder]):
        wait_until(lambda: lock.exists() and lock.read_text())
        with pytest.raises(bms.InputError, match=r"Another process.*out/\.bms-lock"):
            sweep()
    assert lock.exists()
    sweep()
    monkeypatch.setattr(locks, "_LEASE_SECONDS", 0.5)
    with SoftFileLease(lock, lease_duration=0.5):
        of_another_machine = lock.read_text().replace(socket.gethostname(), "elsewhere")
    lock.write_text(of_another_machine)
    with pytest.raises(bms.InputError, match="expires within a minute"):
        sweep()
    os.utime(lock, (time.time() - 61,) * 2)
    assert len(sweep().settings) == 1
