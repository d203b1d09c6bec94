"""The kernels on other processors."""

import json
import os

from tests.support import DATA, ROOT, python

# The other rules add no vector code of their own.
SCRIPT = """
import json
from tests.pinned import RULES, fingerprint
rules = [r for r in RULES if r.get("imitation", "best") in ("best", "fermi", "proportional")]
print(json.dumps({str(rule): fingerprint(rule) for rule in rules}))
"""


def test_a_generic_processor_gives_the_pinned_bits(tmp_path):
    """No AVX2: on x86-64 this target has SSE2 only."""
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    environment = os.environ | generic | {"NUMBA_CACHE_DIR": str(tmp_path)}
    found = json.loads(python("-c", SCRIPT, env=environment, cwd=ROOT))
    assert len(found) > 40
    assert found.items() <= json.loads((DATA / "pinned-runs.json").read_text()).items()
