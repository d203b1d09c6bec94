from pathlib import Path

import pandas as pd
import pytest

import bms_mesa as bms
from bms_mesa.parallel import workers

SOURCE = """
import bms_mesa as bms
CONTENT = 5
class Loyal(bms.BMSAgent):
    def imitate(self):
        if self.payoff < CONTENT or self.random.random() < 0.1:
            super().imitate()
"""
CONFIG = bms.Config(size=6, noise=0.1)
PLAN = {"steps": 4, "runs": 2, "seed": 1}


def from_a_notebook(source=SOURCE):
    exec(source, names := {"__name__": "__main__"})
    return names["Loyal"]


def test_workers_run_a_class_that_they_cannot_import(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_PROCESSES", 0)
    result = bms.simulate(CONFIG, **PLAN, agent_class=from_a_notebook(), workers=2)
    model = bms.BMSModel(CONFIG, run_seed=1, run=1, agent_class=from_a_notebook())
    model.fast_forward(4)
    assert (result.strategies[1] == model.strategies).all()
    assert (result.snapshots([4], run=1)[4].strategies == model.strategies).all()
    assert (result.strategies != bms.simulate(CONFIG, **PLAN).strategies).any()


def test_a_class_that_cannot_travel_says_so(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_PROCESSES", 0)
    locked = from_a_notebook(SOURCE + "    lock = __import__('threading').Lock()")
    with pytest.raises(bms.InputError, match=r"^The class Loyal refers to .* workers=1\.$"):
        bms.simulate(CONFIG, **PLAN, agent_class=locked, workers=2)


def test_a_stored_result_names_the_class_and_opens_without_it(bms_command):
    Path("mine.py").write_text(SOURCE)
    flags = "--size 6 --steps 4 --runs 2 --out out --agent-class mine.py:Loyal"
    assert "Loyal agents" in bms_command(f"run {flags}")[1]
    assert "class Loyal" in Path("out/manifest.json").read_text()
    Path("mine.py").unlink()
    stored = bms.load("out")
    assert (stored.agent_class, stored.engine, len(stored.summary())) == ("Loyal", "agents", 16)
    with pytest.raises(bms.InputError, match="needs the class Loyal"):
        stored.snapshots([1])
    with pytest.raises(bms.InputError, match="fast engine has no agents"):
        bms.simulate(agent_class=from_a_notebook(), engine="fast")


@pytest.mark.parametrize("edit", [("0.1", "0.2"), ("CONTENT = 5", "CONTENT = 6")])
def test_a_sweep_resumes_only_with_the_same_class(edit, computed):
    def sweep(agent_class, **changes):
        return bms.sweep(CONFIG, out="out", agent_class=agent_class, **(PLAN | changes))

    sweep(from_a_notebook(), runs=1)
    rows = sweep(from_a_notebook()).frequencies
    assert [run for _, run in computed] == [0, 1]
    expected = bms.simulate(CONFIG, **PLAN, agent_class=from_a_notebook()).frequencies
    pd.testing.assert_frame_equal(rows, expected, check_exact=True)
    assert bms.load("out").agent_class == "Loyal"
    with pytest.raises(bms.InputError, match="source of Loyal has changed"):
        sweep(from_a_notebook(SOURCE.replace(*edit)))
    with pytest.raises(bms.InputError, match="Loyal there and BMSAgent here"):
        sweep(None)
