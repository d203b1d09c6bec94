"""The kernels on other processors."""

import json
import os

from tests.support import DATA, ROOT, python

# The other rules add no vector code of their own.
SCRIPT = """
import json
import numpy as np
import bms_mesa as bms
from bms_mesa.fast import engine
from bms_mesa.fast.batches import batch_kind
from tests.pinned import RULES, fingerprint

loners = bms.Config(game="loners", benefit=1, size=12, timing="asynchronous", imitation="fermi")
many = tuple(loners.replace(benefit=1 + lane / 50) for lane in range(64))
lanes = engine.begin_batch(many, batch_kind(loners), 1, 0, None)
lanes.advance(4, np.array([4]), np.empty((5, 64, 1)), (0, 0))
for lane, config in enumerate(many):
    assert (lanes.state(lane).strategies == bms.simulate(config, 4, seed=1).strategies[0]).all()

rules = [r for r in RULES if r.get("imitation", "best") in ("best", "fermi", "proportional")]
rules = [r for r in rules if "recipe" not in r]
print(json.dumps({str(rule): fingerprint(rule) for rule in rules}))
"""


def test_a_generic_processor_gives_the_pinned_bits(tmp_path):
    """No AVX2: on x86-64 this target has SSE2 only."""
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    environment = os.environ | generic | {"NUMBA_CACHE_DIR": str(tmp_path)}
    found = json.loads(python("-c", SCRIPT, env=environment, cwd=ROOT))
    assert len(found) > 40
    assert found.items() <= json.loads((DATA / "pinned-runs.json").read_text()).items()
