import errno
import os
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pandas as pd
import pytest

import bms_mesa as bms
from tests.support import BMS, contents, running, wait_until

pytestmark = pytest.mark.usefixtures("unrendered")
SMALL = {"size": 8, "steps": 5, "runs": 3, "seed": 1, "noise": [0, 0.1]}
DATASET = Path("out/frequencies.parquet")


def parts():
    return sorted(DATASET.glob("[0-9a-f]*.parquet"))


def assert_equals_a_fresh_sweep(**options):
    fresh = bms.sweep(out="fresh", **options)
    pd.testing.assert_frame_equal(bms.load("out").frequencies, fresh.frequencies, check_exact=True)
    pd.testing.assert_frame_equal(
        pd.read_parquet(DATASET), pd.read_parquet("fresh/frequencies.parquet")
    )
    assert Path("out/summary.csv").read_bytes() == Path("fresh/summary.csv").read_bytes()


@pytest.mark.parametrize(
    ("more", "new_runs"),
    [
        ({}, 0),
        ({"runs": 5}, 4),
        ({"noise": [0.2, 0.1, 0]}, 3),
        ({"game": ["pd", "hero"]}, 6),
        ({"T": [1.333, 2]}, 6),
    ],
)
def test_only_what_is_new_is_computed(more, new_runs, computed):
    bms.sweep(out="out", **SMALL)
    computed.clear()
    bms.sweep(out="out", **(SMALL | more))
    assert len(computed) == new_runs
    assert_equals_a_fresh_sweep(**(SMALL | more))


@pytest.mark.parametrize(
    ("change", "difference"),
    [
        ({"seed": 2}, "seed is 1 there and 2 here"),
        ({"steps": 6}, "steps is 5 there and 6 here"),
        ({"runs": 2}, "runs is 3 there and 2 here"),
        ({"size": 9}, "size is 8 there and 9 here"),
        ({"game": "hero"}, ": game is pd there and hero here. Only"),
        ({"T": 2}, ": T is 1.333 there and 2 here. Only"),
        ({"noise": [0, 0.2]}, "noise is 0.0, 0.1 there and 0.0, 0.2 here"),
    ],
)
def test_a_different_experiment_is_refused(change, difference):
    bms.sweep(out="out", **SMALL)
    before = contents("out")
    with pytest.raises(bms.InputError, match=difference):
        bms.sweep(out="out", **(SMALL | change))
    assert contents("out") == before
    bms.sweep(out="out", overwrite=True, **(SMALL | change))
    assert_equals_a_fresh_sweep(**(SMALL | change))


@pytest.mark.parametrize("damage", ["truncate", "flip", "swap", "delete"])
def test_a_damaged_part_is_never_read_and_is_computed_again(damage, computed):
    bms.sweep(out="out", **SMALL)
    part, other = parts()
    content = part.read_bytes()
    flipped = content[:90] + bytes([content[90] ^ 1]) + content[91:]
    part.write_bytes({"truncate": content[:50], "flip": flipped}.get(damage, other.read_bytes()))
    if damage == "delete":
        part.unlink()
    with pytest.raises(bms.InputError, match=r"damaged|lacks 3 of its runs"):
        bms.load("out").read(last=True)
    computed.clear()
    bms.sweep(out="out", **SMALL)
    assert len(computed) == 3
    assert_equals_a_fresh_sweep(**SMALL)


def test_a_kill_while_a_column_is_added_doubles_no_row():
    bms.sweep(out="out", **SMALL)
    shutil.copytree(DATASET, "old")
    wider = SMALL | {"game": ["pd", "hero"]}
    rows = len(bms.sweep(out="out", **wider).frequencies)
    shutil.copytree("old", DATASET, dirs_exist_ok=True)
    assert len(bms.load("out").frequencies) == rows
    bms.sweep(out="out", **wider)
    assert_equals_a_fresh_sweep(**wider)


def test_a_full_disk_loses_nothing_finished(monkeypatch, computed):
    def fsync(descriptor):
        if parts():
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(bms.InputError, match=r"No space left.*same command continues"):
            bms.sweep(out="out", **SMALL)
    assert len(bms.load("out", partial=True).settings) == 1
    bms.sweep(out="out", **SMALL)
    assert_equals_a_fresh_sweep(**SMALL)


def test_kills_change_no_row_and_a_second_process_is_refused():
    """The seed is drawn by the first process."""
    command = [
        *BMS,
        "batch",
        "--noise",
        "0:0.29:0.01",
        "--runs",
        "32",
        "--every",
        "100",
        "--out",
        "out",
    ]
    command += ["--workers", "1"]  # so that it cannot finish between the kills
    options, moments = {"noise": "0:0.29:0.01", "runs": 32, "every": 100}, random.Random(1)
    finished = {}
    for ending in (signal.SIGKILL, signal.SIGINT, signal.SIGKILL):
        with running(command, stderr=subprocess.DEVNULL) as process:
            wait_until(lambda: len(parts()) > len(finished))  # noqa: B023
            process.send_signal(signal.SIGSTOP)
            with pytest.raises(bms.InputError, match="Another process"):
                bms.sweep(out="out", **options)
            process.send_signal(signal.SIGCONT)
            time.sleep(moments.uniform(0, 0.03))
            process.send_signal(ending)
            assert process.wait(60) in (-signal.SIGKILL, 130)
        now = {part: part.stat().st_mtime_ns for part in parts()}
        assert finished.items() <= now.items()
        finished = now
    seed = bms.sweep(out="out", **options).seed
    assert all(part.stat().st_mtime_ns == written for part, written in finished.items())
    assert_equals_a_fresh_sweep(seed=seed, **options)
