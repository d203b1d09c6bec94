"""Helpers that several test files share."""

import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

import bms_mesa as bms
from bms_mesa.compiling.notices import COMPILING

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
BMS = [sys.executable, "-m", "bms_mesa"]
ALLD, PAVLOV, TFT, ALLC = 0, 9, 10, 15


def assert_same_state(first, second):
    for one, other in zip(first, second, strict=True):
        np.testing.assert_array_equal(one, other)
    for own in ("rule_state", "shared", "link_state"):
        np.testing.assert_equal(getattr(first, own, {}), getattr(second, own, {}))
    assert getattr(first, "rewired", None) == getattr(second, "rewired", None)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.01)


@contextmanager
def running(command, **options):
    """A process that is gone when the block ends."""
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def python(*arguments, **options):
    """The output of a Python process that must succeed."""
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def as_if_compiled(errors):
    """What a command prints, whichever tests have filled the cache before."""
    return errors.replace(f"{COMPILING}\n", "")


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def same_on_both_engines(config, steps=5):
    fast, agents = (bms.simulate(config, steps, 2, seed=1, engine=e) for e in ("fast", "agents"))
    pd.testing.assert_frame_equal(fast.frequencies, agents.frequencies, check_exact=True)
    assert_same_state(fast.state(1), agents.state(1))
    return fast
