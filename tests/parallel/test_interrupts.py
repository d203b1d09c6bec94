"""Ctrl-C, SIGTERM and kills at awkward moments."""

import os
import signal
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pytest

import bms_mesa as bms
from bms_mesa.parallel.progress import Meter
from bms_mesa.parallel.workers import Task, run_tasks
from bms_mesa.storage import replacing
from tests.support import BMS, as_if_compiled, running, wait_until


def workers_of(process):
    found = []
    for child in psutil.Process(process.pid).children():
        with suppress(psutil.NoSuchProcess):
            found += [child] if "--process-name" in child.cmdline() else []
    return found


def handles_ctrl_c(process):
    """True from early in Python's start, long before a worker is ready."""
    status = dict(
        line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines()
    )
    return (int(status["SigCgt"], 16) | int(status["SigIgn"], 16)) >> (signal.SIGINT - 1) & 1


@pytest.mark.skipif(not psutil.LINUX, reason="reads /proc")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_while_workers_start_prints_one_line(ending):
    """Terminals and batch systems signal the whole group. The lattice overfills a pipe."""
    bms.write_lattice("start.npz", np.zeros((300, 300), int))
    flags = "run --engine agents --workers 2 --initial start.npz --out out"
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with running([*BMS, *flags.split()], **options) as process:
        wait_until(lambda: sum(map(handles_ctrl_c, workers_of(process))) == 2)
        os.killpg(process.pid, ending)
        errors = process.communicate(timeout=60)[1]
    assert (process.returncode, as_if_compiled(errors)) == (130, "Interrupted.\n")
    assert not Path("out").exists()


def test_a_killed_worker_gets_a_message():
    doomed = Task(lambda watch: os.kill(os.getpid(), signal.SIGKILL), 1)
    with pytest.raises(bms.InputError, match="worker process was killed"):
        run_tasks([doomed], 100, "agents", 2, Meter("", 1, False), print)


def test_no_thread_outlives_interrupted_workers():
    """The thread that sends tasks holds semaphores, which an exit would report as leaked."""
    sending = threading.Event()

    class SlowToSend:
        def __reduce__(self):
            sending.set()
            time.sleep(0.5)
            return bytes, ()

    def tasks():
        yield Task(SlowToSend(), 1)
        sending.wait(60)
        raise KeyboardInterrupt

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        run_tasks(tasks(), 100, "agents", 2, Meter("", 1, False), print)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_between_the_old_result_and_the_new_loses_nothing(ending, monkeypatch):
    clear = replacing.clear

    def clear_and_interrupt(folder):
        clear(folder)
        signal.raise_signal(ending)

    bms.simulate(bms.Config(size=8), 1, seed=1).save("out")
    monkeypatch.setattr(replacing, "clear", clear_and_interrupt)
    previous = signal.signal(ending, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            bms.simulate(bms.Config(size=8), 1, seed=2).save("out", overwrite=True)
    finally:
        signal.signal(ending, previous)
    assert bms.load("out").seed == 2
