"""The kernels on other processors."""

import os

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
