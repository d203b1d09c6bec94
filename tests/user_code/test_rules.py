"""A user's own rule."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings, strategies as st

import bms_mesa as bms
from bms_mesa.compiling import fingerprint
from tests.settings import SEEDS, configs
from tests.support import ROOT, assert_same_state, python
from tests.user_code import released_rules as rules

pytestmark = pytest.mark.xdist_group("own rules")  # each process would compile them again
WEAK = bms.Config(game="weak-pd", benefit=1.02, mix="C,D", neighborhood=4, size=8)
REPUTABLE = f"{ROOT / 'tests' / 'user_code' / 'released_rules.py'}:reputable"
BONUS = 0.0


def bonus():
    return BONUS


@bms.rule
def fermi(cell, K=0.1):
    other = cell.random_neighbor()
    gain = other.score - cell.score + bonus()
    return other.strategy if cell.random() < bms.fermi(gain, K) else cell.strategy


@bms.rule(state={"tally": 1, "tried": 0.25})
def everything(cell, draws=3, *, eager=True):
    best = cell
    for i in range(cell.degree):
        if cell.neighbor(i).score + cell.neighbor(i).tally > best.score + best.tally:
            best = cell.neighbor(i)
    cell.tally = cell.tally / 2 + cell.action - best.action + best.degree / cell.step
    for _ in range(draws):
        cell.tally += cell.random() * cell.random_neighbor().tried
    cell.tried = cell.payoff_with(best.strategy) + cell.payoff_with(1) + best.tally
    return best.strategy if eager else cell.strategy


@pytest.mark.filterwarnings("ignore:.* has no effect here")
@settings(max_examples=200)
@given(configs(imitation=st.just(everything)), SEEDS)
def test_engines_agree_on_all_that_a_cell_offers(config, seed):
    agents, fast = (kind(config, run_seed=seed) for kind in (bms.BMSModel, bms.FastBMSModel))
    np.testing.assert_array_equal(agents.fast_forward(3), fast.fast_forward(3))
    assert_same_state(agents.state(), fast.state())


def test_fermis_rule_written_out_is_the_built_in_one():
    config = WEAK.replace(size=100, timing="asynchronous")
    own, usual = (bms.simulate(config.replace(imitation=i), 3000, 2, 1) for i in (fermi, "fermi"))
    pd.testing.assert_frame_equal(own.frequencies, usual.frequencies, check_exact=True)
    assert own.summary(1000).loc["CCCC", "mean"] == pytest.approx(0.397, abs=0.015)


@pytest.mark.parametrize("name", ["aspiration", "best_response", "reputable", "q_learning"])
def test_the_examples(name):
    config = WEAK.replace(imitation=getattr(rules, name))
    fast, agents = (bms.simulate(config, 10, 2, 1, engine=e) for e in ("fast", "agents"))
    pd.testing.assert_frame_equal(fast.frequencies, agents.frequencies, check_exact=True)
    assert fast.frequencies["CCCC"].nunique() > 5


def test_a_changed_global_is_a_changed_rule(monkeypatch):
    config = WEAK.replace(imitation=fermi, timing="asynchronous")
    before = bms.simulate(config, 5, seed=1)
    bms.sweep(config, K=[0.1], runs=1, steps=2, out="out")
    monkeypatch.setitem(globals(), "BONUS", -9.0)
    after, agents = (bms.simulate(config, 5, seed=1, engine=e) for e in ("fast", "agents"))
    assert after.frequencies.equals(agents.frequencies)
    assert not after.frequencies.equals(before.frequencies)
    with pytest.raises(bms.InputError, match="source of own fermi has changed"):
        bms.sweep(config, K=[0.1], runs=2, steps=2, out="out")
    with pytest.raises(bms.InputError, match="has changed since"):
        before.snapshots([1])


def test_a_global_that_changes_between_steps_reaches_both_models(monkeypatch):
    config = WEAK.replace(imitation=fermi, timing="asynchronous")
    models = [kind(config, run_seed=1) for kind in (bms.BMSModel, bms.FastBMSModel)]
    for bonus in (0.0, -9.0):
        monkeypatch.setitem(globals(), "BONUS", bonus)
        for model in models:
            model.step()
    assert_same_state(*(model.state() for model in models))


def test_a_global_with_an_attributes_name_is_not_part_of_the_rule(monkeypatch):
    result = bms.simulate(WEAK.replace(imitation=rules.reputable), 2, seed=1)
    monkeypatch.setattr(rules, "reputation", result.rule_state["reputation"], raising=False)
    assert_same_state(result.snapshots([2])[2], result.state())


@pytest.mark.parametrize("own", ["imitation", "agent_class"])
def test_a_sweep_that_counted_such_globals_resumes(own, monkeypatch):
    class Mine(bms.BMSAgent):
        def play(self):
            self.next_action = self.action

    plan = {own: fermi if own == "imitation" else Mine, "steps": 2, "seed": 1, "out": "out"}
    monkeypatch.setitem(globals(), "action", 3)  # and `fermi` is both a global and in bms.fermi
    with monkeypatch.context() as older:
        older.setattr(fingerprint, "globals_in", lambda code: fingerprint.EveryName())
        bms.sweep(WEAK, runs=1, **plan)
    parts = set(Path("out/frequencies.parquet").iterdir())
    monkeypatch.setitem(globals(), "strategy", "a later one")
    assert bms.sweep(WEAK, runs=2, **plan).frequencies["run"].nunique() == 2
    assert parts < set(Path("out/frequencies.parquet").iterdir())
    monkeypatch.setitem(globals(), "BONUS", 1.0)
    monkeypatch.setattr(Mine, "play", lambda self: None)
    with pytest.raises(bms.InputError, match="has changed"):
        bms.sweep(WEAK, runs=3, **plan)


def test_no_earlier_process_serves_another_rule():
    Path("mine.py").write_text(
        "import bms_mesa as bms, helper\n"
        "config = bms.Config(size=3, imitation=bms.rule(lambda cell: helper.code()))\n"
        "for helper.CODE in helper.CODES:\n"
        "    print(bms.simulate(config, 1).strategies.max())"
    )
    for codes in ([3], [12], [3, 12]):
        Path("helper.py").write_text(f"CODES = {codes}\ndef code():\n    return CODE")
        assert python("-B", "mine.py").split() == list(map(str, codes))


def test_state_and_source_are_kept_and_open_without_the_rule():
    result = bms.simulate(WEAK.replace(imitation=rules.reputable, weight=2), 6, 2, seed=1)
    last = result.frequencies.query("step == 6")["reputation"]
    np.testing.assert_allclose(result.rule_state["reputation"].mean(axis=(1, 2)), last)
    assert_same_state(result.snapshots([6], run=1)[6], result.state(1))
    assert bms.plots.lattice(result, color="reputation").figure.axes[1].get_ylabel() == "reputation"
    assert pickle.loads(pickle.dumps(result.config)) == result.config
    result.save("out")
    stored = bms.load("out")
    assert (stored.config, stored.config.weight) == (result.config, 2)
    assert "def reputable" in stored.config.rule.source
    assert_same_state(stored.state(), result.state())
    with pytest.raises(bms.InputError, match="has only its text"):
        stored.snapshots([1])

    Path("code.py").write_text("open('ran', 'w').close()")
    manifest = json.loads(Path("out/manifest.json").read_text())
    manifest["config"]["imitation"] = "code.py:anything"
    Path("out/manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(bms.InputError, match="never runs"):
        bms.load("out")
    assert not Path("ran").exists()


def test_parameters_are_options():
    plan = {"runs": 2, "steps": 4, "seed": 1, "out": "out"}
    done = bms.sweep(WEAK, imitation=[rules.reputable, "fermi"], weight="0:2:1", **plan)
    assert done.settings["weight"].fillna(-1).tolist() == [0, 1, 2, -1]
    alone = bms.simulate(WEAK.replace(imitation=rules.reputable, weight=2), 4, 2, 1).frequencies
    assert bms.load("out").read(weight=2)[alone.columns].equals(alone)
    assert done.outcomes(transient=1)["reputation"].notna().tolist() == [True] * 3 + [False]
    for call in (bms.Config, lambda **options: bms.sweep(out="other", **options)):
        with pytest.raises(bms.InputError, match="Did you mean 'weight'"):
            call(imitation=rules.reputable, wieght=1)


def test_flags_and_files(bms_command):
    common = "--mix C,D --size 6 --runs 2 --steps 3 --seed 1"
    line = f"--imitation {REPUTABLE} {common}"
    assert bms_command(f"run {line} --set weight=2 --snapshots 3 --out run")[0] == 0
    with np.load("run/snapshots/step-3.npz") as snapshot:
        assert (snapshot["state-reputation"] == bms.load("run").rule_state["reputation"][0]).all()
    assert bms_command(f"batch {line} --set weight=0,2 --out batch")[0] == 0
    assert bms_command(f"phase {line} --set weight=0,2 --noise 0,0.1 --out phase")[0] == 0
    Path("own.toml").write_text(f"imitation = '{REPUTABLE}'\nweight = [0, 2]")
    assert bms_command(f"batch own.toml {common} --out toml")[0] == 0
    expected = bms.load("run").frequencies
    for folder in ("batch", "toml"):
        assert bms.load(folder).read(weight=2)[expected.columns].equals(expected)
    assert "Write --noise" in bms_command(f"run {line} --set noise=0.1")[2]
    assert "Unknown option 'weight'" in bms_command("run --set weight=1")[2]


@pytest.mark.parametrize("kind", [bms.BMSModel, bms.FastBMSModel])
def test_a_models_state_can_be_set(kind):
    model = kind(WEAK.replace(imitation=rules.reputable), run_seed=1)
    model.rule_state = {"reputation": np.full((8, 8), 10)}
    model.step()
    assert model.rule_state["reputation"].min() == 9
    model.rule_state["reputation"][:] = 0
    with pytest.warns(bms.BMSWarning, match="model.rule_state is a copy"):
        model.step()
    with pytest.raises(bms.InputError, match="Did you mean 'reputation'"):
        model.rule_state = {"reputaton": 1}
