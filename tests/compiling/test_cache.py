"""Whatever is in the cache, a kernel computes what its code says."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from bms_mesa.compiling.cache import digest_of
from bms_mesa.compiling.decorators import PartCompiler, inline, kernel
from bms_mesa.compiling.part_cache import PartCache
from bms_mesa.fast.bit_planes.driver import _advance
from tests.support import BMS, ROOT, python, running

SOURCE = """
FACTOR = 2
@inline
def helper(x): return FACTOR * x
@kernel
def compute(x): return helper(x) + 1
"""


@pytest.fixture(autouse=True)
def _own_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


def imported(source=SOURCE):
    """As a new process would have it."""
    names = {"kernel": kernel, "inline": inline, "__name__": "__main__"}
    exec(source, names)
    return names["compute"]


def files():
    return sorted(Path("bms-mesa").glob("*"))


def test_a_second_process_compiles_nothing(monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    script = (
        "import bms_mesa as bms; from bms_mesa.fast.bit_planes.driver import _advance;"
        "bms.simulate(steps=1); print(len(_advance.stats.cache_misses))"
    )
    python("-c", script)
    assert python("-c", script) == "0\n"


@pytest.mark.parametrize(("old", "new"), [("FACTOR = 2", "FACTOR = 3"), ("R * x", "R * x + x")])
def test_an_edit_of_a_helper_or_a_global_is_compiled(old, new):
    assert [imported(text)(10) for text in (SOURCE, SOURCE.replace(old, new))] == [21, 31]
    again = imported()
    assert (again(10), len(again.stats.cache_hits)) == (21, 1)


def test_an_edit_after_the_import_does_not_file_old_code_under_the_new():
    head = "from bms_mesa.compiling.decorators import kernel, inline\n"
    Path("mine.py").write_text(head + SOURCE)
    edit = "import mine, pathlib; p = pathlib.Path('mine.py');"
    edit += "p.write_text(p.read_text().replace('= 2', '= 30'));"
    assert python("-B", "-c", f"{edit} print(mine.compute(10))") == "21\n"
    assert python("-B", "-c", "import mine; print(mine.compute(10))") == "301\n"


@pytest.mark.parametrize("damage", ["empty", "truncate", "flip", "swap"])
def test_a_bad_file_costs_a_compilation(damage):
    first = imported()
    first(1), first(1.0)
    one, other = (file.read_bytes() for file in files())
    for file, content, twin in zip(files(), (one, other), (other, one), strict=True):
        flipped = content[:900] + bytes([content[900] ^ 1]) + content[901:]
        file.write_bytes(
            {"empty": b"", "truncate": content[:99], "flip": flipped}.get(damage, twin)
        )
    second, third = imported(), imported()
    assert (second(10), second(0.25), len(second.stats.cache_hits)) == (21, 1.5, 0)
    assert (third(10), len(third.stats.cache_hits)) == (21, 1)


@pytest.mark.parametrize("module", [numba, np])
def test_an_upgrade_is_compiled_again(module, monkeypatch):
    imported()(1)
    monkeypatch.setattr(module, "__version__", "99.0")
    again = imported()
    assert (again(10), len(again.stats.cache_hits)) == (21, 0)


def test_libraries_outside_site_packages_change_no_digest(monkeypatch):
    usual = digest_of((_advance, PartCompiler, PartCache))
    for name, module in list(sys.modules.items()):
        if name.split(".")[0] in ("llvmlite", "numba", "numpy"):
            monkeypatch.setitem(vars(module), "__file__", "/elsewhere/module.py")
    assert digest_of((_advance, PartCompiler, PartCache)) == usual


def test_simultaneous_first_runs_on_mixed_processors():
    Path("mine.py").write_text(
        "from bms_mesa.compiling.decorators import kernel, inline\n" + SOURCE
    )
    check = "import mine; assert (mine.compute({0}), mine.compute({1})) == (2*{0} + 1, 2*{1} + 1)"
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    with (
        running([sys.executable, "-c", check.format(3, 0.25)]) as one,
        running([sys.executable, "-c", check.format(0.25, 3)]) as two,
        running([sys.executable, "-c", check.format(0.25, 3)], env=generic) as three,
    ):
        assert [process.wait(120) for process in (one, two, three)] == [0, 0, 0]
    assert len(files()) == 4
    python("-c", check.format(3, 0.25) + "; assert not mine.compute.stats.cache_misses")


def test_a_full_disk_leaves_no_file_and_stops_nothing(monkeypatch):
    def write_half(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert (imported()(10), files()) == (21, [])


def test_an_install_with_nowhere_to_cache_still_runs(tmp_path, monkeypatch):
    """Files stand where the cache folders would go, which stops even root."""
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    shutil.copytree(ROOT / "bms_mesa", "bms_mesa", ignore=shutil.ignore_patterns("__pycache__"))
    Path("bms_mesa/__pycache__").touch()
    Path("home").touch()
    home = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home" / "x"))
    script = f"from bms_mesa.compiling.decorators import *\n{SOURCE}\nprint(compute(10))"
    assert python("-c", script, env=os.environ | home) == "21\n"
    assert not list(tmp_path.rglob("*.kernel"))


def test_a_command_says_that_it_compiles_and_the_next_compiles_nothing(tmp_path):
    command = [*BMS, "run", "--size", "8", "--steps", "1", "--runs", "1", "--opening", "own"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    runs = (
        subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
        for _ in range(2)
    )
    assert ["Compiling" in run.stderr for run in runs] == [True, False]
