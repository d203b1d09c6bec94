from pathlib import Path

import pytest

import bms_mesa as bms
from bms_mesa.machine import memory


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
