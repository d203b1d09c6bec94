"""What every later version owes its users. Add to the files in data/; never change them."""

import inspect
import json
import shutil

import networkx as nx
import pandas as pd
import pytest
import typer

import bms_mesa as bms
from bms_mesa.cli.program import program
from bms_mesa.configuration.config import DEFAULTS
from bms_mesa.model.base import LatticeModel
from tests import pinned
from tests.support import DATA, assert_same_state
from tests.user_code.released_models import CIRCLES, OWN, WEIGHTED
from tests.user_code.released_rules import reputable

PINNED = json.loads((DATA / "pinned-runs.json").read_text())


@pytest.mark.parametrize("engine", ["fast", "agents"])
@pytest.mark.parametrize("rule", pinned.RULES, ids=str)
def test_a_seed_keeps_its_results(rule, engine):
    assert pinned.fingerprint(rule, engine) == PINNED[str(rule)]


def test_a_result_in_format_1_opens_whole():
    stored = bms.load(DATA / "format-1" / "result")
    assert stored.config == bms.Config(game=bms.Game(1, 0, "4/3", 0.5), noise=0.1, size=6)
    assert (stored.seed, stored.steps, stored.runs, stored.every) == (7, 10, 3, 4)
    again = bms.simulate(stored.config, 10, 3, 7, every=4, initial=stored.initial)
    pd.testing.assert_frame_equal(stored.frequencies, again.frequencies, check_exact=True)
    assert (stored.strategies == again.strategies).all()
    assert (stored.actions == again.actions).all()


def test_a_sweep_in_format_1_opens_whole_and_resumes(computed):
    stored = bms.load(DATA / "format-1" / "sweep")
    shutil.copytree(stored.path, "copy")
    options = {"game": ["pd", "hero"], "noise": [0, 0.1], "size": 6, "steps": 10, "every": 4}
    extended = bms.sweep(out="copy", runs=4, **options)
    assert [run for _, run in computed] == [3] * 4
    fresh = bms.sweep(out="fresh", runs=4, seed=7, **options).frequencies
    pd.testing.assert_frame_equal(extended.frequencies, fresh, check_exact=True)
    pd.testing.assert_frame_equal(stored.frequencies, fresh.query("run < 3").reset_index(drop=True))


FRIENDS = nx.Graph([("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Ann"), ("Cy", "Di"), ("Di", "Ed")])
MATRIX = bms.MatrixGame({"hawk": {"hawk": -1, "dove": 2}, "dove": {"hawk": 0, "dove": 1}})
SWEEP_2 = {"game": MATRIX, "network": [FRIENDS, "ring"], "nodes": 8, "steps": 10, "every": 4}


def test_a_result_in_format_2_opens_whole():
    stored = bms.load(DATA / "format-2" / "result")
    assert (stored.config.rule.name, stored.config.weight) == ("reputable", 2)
    assert "def reputable" in stored.config.rule.source
    assert nx.utils.edges_equal(stored.graph().edges, FRIENDS.edges)
    again = bms.simulate(stored.config.replace(imitation=reputable, weight=2), 10, 3, 7, every=4)
    pd.testing.assert_frame_equal(stored.frequencies, again.frequencies, check_exact=True)
    assert_same_state(stored.state(2), again.state(2))


def test_a_sweep_in_format_2_opens_whole_and_resumes(computed):
    stored = bms.load(DATA / "format-2" / "sweep")
    shutil.copytree(stored.path, "copy")
    extended = bms.sweep(out="copy", runs=4, **SWEEP_2)
    assert [run for _, run in computed] == [3] * 2
    fresh = bms.sweep(out="fresh", runs=4, seed=7, **SWEEP_2).frequencies
    pd.testing.assert_frame_equal(extended.frequencies, fresh, check_exact=True)
    pd.testing.assert_frame_equal(stored.frequencies, fresh.query("run < 3").reset_index(drop=True))


def test_a_result_in_format_3_opens_whole():
    stored, again = bms.load(DATA / "format-3" / "result"), bms.simulate(OWN, 10, 3, 7, every=4)
    assert "def meeting" in stored.config.timing.source and stored.config.b == 1.5
    pd.testing.assert_frame_equal(stored.frequencies, again.frequencies, check_exact=True)
    assert_same_state(stored.state(2), again.state(2))
    assert nx.utils.graphs_equal(stored.graph(2), again.graph(2))
    assert stored.frequencies["links_made"].max() > 0


def test_a_sweep_of_own_functions_in_format_3_opens_whole():
    stored = bms.load(DATA / "format-3" / "own-sweep").read(b=2)
    again = bms.simulate(OWN.replace(b=2), 10, 3, 7, every=4).frequencies
    pd.testing.assert_frame_equal(stored[again.columns], again, check_exact=True)


def test_a_sweep_in_format_3_opens_whole_and_resumes(computed):
    stored, plan = bms.load(DATA / "format-3" / "sweep"), {"role_models": CIRCLES, "steps": 10}
    shutil.copytree(stored.path, "copy")
    extended = bms.sweep(WEIGHTED, out="copy", runs=4, **plan)
    assert [run for _, run in computed] == [3] * 2
    fresh = bms.sweep(WEIGHTED, out="fresh", runs=4, seed=7, **plan).frequencies
    pd.testing.assert_frame_equal(extended.frequencies, fresh, check_exact=True)
    pd.testing.assert_frame_equal(stored.frequencies, fresh.query("run < 3").reset_index(drop=True))


def _parameters(function):
    if not inspect.isfunction(function):
        return ""
    parameters = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=inspect.Parameter.empty) for parameter in parameters]
    return str(inspect.Signature(bare))


def public_surface():
    import bms_mesa.app

    for module in (bms, bms.plots, bms_mesa.app):
        for name in module.__all__:
            thing = getattr(module, name)
            yield f"{module.__name__}.{name}{_parameters(thing)}"
    for kind in (bms.Result, bms.Sweep, bms.Strategy, bms.BMSAgent, LatticeModel):
        for name, member in vars(kind).items():
            if not name.startswith("_") and name != "observables":  # newer Mesa adds that one
                yield f"{kind.__name__}.{name}{_parameters(member)}"
    yield from (f"Config({name}={value!r})" for name, value in DEFAULTS.items())
    for name, command in typer.main.get_command(program).commands.items():
        for parameter in command.params:
            yield from (f"bms {name} {flag}" for flag in parameter.opts + parameter.secondary_opts)


def test_the_public_names_and_flags_are_the_listed_ones():
    """A line there may gain a keyword with a default, and nothing else."""
    assert sorted(public_surface()) == (DATA / "public-surface.txt").read_text().splitlines()
