import itertools
import os
import subprocess
from pathlib import Path

import pytest

import bms_mesa as bms
from bms_mesa.parallel import memory
from bms_mesa.reading import lists
from tests.support import BMS, python


@pytest.mark.parametrize(
    ("line", "file"),
    [
        ("0::/slurm/job_7/step_0", "slurm/job_7/memory.max"),
        ("4:cpu,memory:/slurm/job_7/step_0", "memory/slurm/job_7/memory.limit_in_bytes"),
        ("0::/", "memory.max"),
    ],
)
def test_a_limit_above_the_own_control_group_counts(line, file, monkeypatch, no_computing):
    Path("cgroup").write_text(f"1:name=systemd:/other\n{line}\n")
    for name, limit in (("slurm/job_7/step_0/memory.max", "max"), (file, "100000000")):
        Path("groups", name).parent.mkdir(parents=True, exist_ok=True)
        Path("groups", name).write_text(f"{limit}\n")
    monkeypatch.setattr(memory, "_OWN_GROUPS", Path("cgroup"))
    monkeypatch.setattr(memory, "_GROUPS", Path("groups"))
    with pytest.raises(bms.InputError, match="100 MB is available"):
        bms.simulate(bms.Config(size=10_000))


def test_turns_among_too_many_cells_are_refused_on_any_machine(monkeypatch, no_computing):
    monkeypatch.setattr(memory, "available_bytes", lambda: 10**15)
    duel = bms.Config(size=46_341, mix="C,D", imitation="fermi", timing="asynchronous")
    with pytest.raises(bms.InputError, match=r"2·10⁹ cells\. Lower size"):
        bms.simulate(duel)


def test_a_limit_on_the_address_space_counts():
    script = (
        "import resource, psutil, bms_mesa as bms; bms.simulate\n"
        "limit = psutil.Process().memory_info().vms + 10**9\n"
        "resource.setrlimit(resource.RLIMIT_AS, (limit, limit))\n"
        "try: bms.simulate(bms.Config(size=20_000))\n"
        "except bms.InputError as error: print(error)"
    )
    assert "B is available" in python("-c", script)


def test_a_disabled_compiler_is_named():
    line = [*BMS, "run", "--size", "4", "--steps", "1", "--runs", "1"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(line, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "NUMBA_DISABLE_JIT is set" in done.stderr


def test_ranges_are_counted_before_they_are_made(monkeypatch):
    monkeypatch.setattr(lists, "exact_text", None)
    for options in (
        {"noise": "0:1:2e-5", "memory": "0:1:2e-5"},
        {"noise": "0:1:2e-5,0:1:2e-5,0:1:2e-5"},
        {"size": range(10**30)},
        {"size": itertools.count(3)},
    ):
        with pytest.raises(bms.InputError, match="100,000"):
            bms.sweep(out="out", **options)
