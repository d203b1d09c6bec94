"""Each built-in rule is one function. Whatever stands in for it has its bits."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import bms_mesa as bms
from bms_mesa.fast import engine
from bms_mesa.fast.plain import assembly
from bms_mesa.fast.plain.driver import PlainRun
from bms_mesa.fast.start import first_state
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.runs.randomness import population_of_run, run_keys
from tests.support import ROOT, python

NETWORK = bms.Config(network="random", nodes=300, degree=3, noise=0.1)  # some have no neighbors


def rows(config):
    key = run_keys(1, 0)[0]
    run = PlainRun(config, key, first_state(config, key, None), population_of_run(config, key))
    return engine.measure_steps(run, range(20), len(config.measures))


@pytest.mark.parametrize("timing", ["synchronous", "asynchronous"])
@pytest.mark.parametrize("name", assembly.SHORTCUTS)
def test_a_shortcut_has_the_bits_of_the_compiled_definition(name, timing, monkeypatch):
    config = NETWORK.replace(imitation=name, timing=timing, selection=0.5, imitation_tie="random")
    by_shortcut = rows(config)
    monkeypatch.delitem(assembly.SHORTCUTS, name)
    np.testing.assert_array_equal(rows(config), by_shortcut)
    assert len(np.unique(by_shortcut[:, 0])) > 2


def test_the_papers_rule_in_the_agents_stages_is_the_definition():
    own = bms.rule(BUILT_IN["best"].function)
    by_stages, by_function = (
        bms.simulate(NETWORK.replace(imitation=rule), 10, seed=1, engine="agents")
        for rule in ("best", own)
    )
    assert by_stages.frequencies.equals(by_function.frequencies)


def test_a_new_rule_is_one_file():
    shutil.copytree(ROOT / "bms_mesa", "bms_mesa")
    Path("bms_mesa/imitation/rules/voter.py").write_text(
        "from bms_mesa.imitation.declaration import built_in\n"
        "@built_in(only_copies=True)\n"
        "def voter(cell):\n"
        "    return cell.random_role_model().strategy\n"
    )
    script = """
import bms_mesa as bms
config = bms.Config(imitation="Voter", size=8)
fast, agents = (bms.simulate(config, 9, seed=1, engine=e).frequencies for e in ("fast", "agents"))
print(fast.equals(agents), fast["CCCC"].nunique() > 1)
"""
    assert python("-c", script) == "True True\n"
