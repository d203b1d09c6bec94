"""The kernels on other processors and in other installs."""

import os
import shutil

from tests.support import ROOT, python

PINNED = ["-m", "tests.pinned"]


def test_a_generic_processor_gives_the_pinned_bits(tmp_path):
    """No AVX2: on x86-64 this target has SSE2 only."""
    generic = {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "NUMBA_CACHE_DIR": str(tmp_path),
    }
    printed = python(*PINNED, env=os.environ | generic, cwd=ROOT)
    assert printed == (ROOT / "tests" / "data" / "pinned-runs.json").read_text()


def test_kernels_are_cached():
    script = (
        "import bms_mesa as bms; from bms_mesa.fast.planes.driver import _advance;"
        "bms.simulate(steps=1); print(len(_advance.stats.cache_misses))"
    )
    python("-c", script)
    assert python("-c", script) == "0\n"


def test_an_install_with_nowhere_to_cache_still_runs(tmp_path):
    """Files stand where the cache folders would go, which stops even root."""
    shutil.copytree(ROOT / "bms_mesa", "bms_mesa", ignore=shutil.ignore_patterns("__pycache__"))
    for blocked in (*(f"bms_mesa/fast/{part}__pycache__" for part in ("", "planes/")), "home"):
        (tmp_path / blocked).touch()
    home = dict.fromkeys(
        ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "home" / "x")
    )
    script = "import bms_mesa as bms; print(bms.__file__, bms.simulate(steps=2).frequencies.shape)"
    assert (
        python("-c", script, env=os.environ | home) == f"{tmp_path}/bms_mesa/__init__.py (3, 20)\n"
    )
    assert not list(tmp_path.rglob("*.nbi"))
