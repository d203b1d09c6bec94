"""A small version of each recipe, on both engines. The larger ones check what is known."""

import importlib

import pytest

import bms_mesa as bms
from recipes import cycle, mean_field, teachers, two_layers
from tests.support import ROOT, same_on_both_engines

NAMES = sorted(file.stem for file in ROOT.glob("recipes/*.py"))
pytestmark = pytest.mark.xdist_group("own models")  # whose parts are typed by then


def small(name):
    config = importlib.import_module(f"recipes.{name}").config
    if name == "two_layers":
        return config.replace(**two_layers.layers(4))
    if config.network == "lattice":
        return config.replace(size=8)
    return config.replace(nodes=min(config.nodes, 40))


@pytest.mark.parametrize("name", NAMES)
def test_a_recipe_has_the_same_bits_on_both_engines_and_a_page(name):
    rows = same_on_both_engines(small(name)).frequencies.drop(columns=["run", "step"])
    assert rows.nunique().max() > 2
    assert f"recipes/{name}.py" in (ROOT / "docs" / "recipes" / f"{name}.md").read_text("utf-8")


def test_hauert_and_szabos_two_layers():
    """Their 0.4027 is from a side of 1,000."""
    config = two_layers.config.replace(**two_layers.layers(100))
    result = bms.simulate(config, 4000, 2, seed=1, every=20)
    assert result.outcomes(2000)["cooperation"][0] == pytest.approx(0.4027, abs=0.015)


def test_poor_teachers_raise_cooperation():
    config = teachers.config.replace(size=50, benefit=1.1)
    without, with_some = (
        bms.simulate(config.replace(poor=poor), 2000, 2, 1, every=20).outcomes(1000)["cooperation"][
            0
        ]
        for poor in (0, 0.6)
    )
    assert with_some > without + 0.2


def test_the_mean_field_smooths_nowak_and_mays_plateaus():
    def shares(field):
        configs = (mean_field.config.replace(b=b, field=field, size=50) for b in (1.51, 1.55, 1.59))
        return {bms.simulate(c, 99, 1, seed=1).frequencies["C"].iloc[-1] for c in configs}

    assert (len(shares(0)), len(shares(1))) == (1, 3)


@pytest.mark.parametrize(("diffusion", "lost"), [(1e-4, False), (2e-3, True)])
def test_mobility_ends_the_cycle(diffusion, lost):
    """Reichenbach and others' M is 2 × mobility / N, and their generation 2 + mobility steps."""
    mobility = diffusion * 30**2 / 2
    config, steps = cycle.config.replace(size=30, mobility=mobility), int(30**2 * (2 + mobility))
    last = bms.simulate(config, steps, 8, seed=1, every=steps).frequencies.query("step > 0")
    assert ((last[["rock", "scissors", "paper"]].min(axis=1) == 0).mean() > 0.5) == lost
