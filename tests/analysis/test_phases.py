import pandas as pd
import pytest

import bms_mesa as bms

pytestmark = pytest.mark.usefixtures("unrendered")
SMALL = {"size": 10, "steps": 10, "runs": 2, "seed": 1}
PLANE = {"S": "-0.5:0.5:0.5", "T": "1.01:1.1:0.01"}


@pytest.mark.parametrize("rule", [{}, {"timing": "asynchronous", "mutation": 0.1}])
def test_each_ranking_is_computed_once_and_nothing_changes(rule, computed):
    table = bms.phase(**PLANE, **SMALL, **rule)
    assert len(computed) == 2 * table.attrs["computed"] < len(table)
    every_point = bms.sweep(out="all", R=1, P=0, T=PLANE["T"], S=PLANE["S"], **SMALL, **rule)
    pd.testing.assert_frame_equal(table, every_point.outcomes(), check_exact=True)


@pytest.mark.parametrize("rule", [{"imitation": "fermi"}, {"memory": 0.5}])
def test_other_rules_compute_every_point(rule):
    assert bms.phase(**PLANE, **SMALL, **rule).attrs["computed"] == 30


def test_a_finer_grid_reuses_the_stored_runs(computed):
    coarse = bms.phase(out="out", S=[0, 0.5], T="1:2:0.5", **SMALL).attrs["computed"]
    computed.clear()
    table = bms.phase(out="out", S=[0, 0.5], T="1:2:0.05", **SMALL)
    assert len(computed) == 2 * (table.attrs["computed"] - coarse)
    pd.testing.assert_frame_equal(pd.read_csv("out/phase.csv"), table)
    with pytest.raises(bms.InputError, match="steps is 10 there and 11 here"):
        bms.phase(out="out", S=[0, 0.5], T="1:2:0.05", **(SMALL | {"steps": 11}))


def test_any_two_options():
    table = bms.phase(game=["pd", "hero"], noise=[0, 0.1], **SMALL)
    assert list(table)[:3] == ["game", "noise", "leader"]
    with pytest.raises(bms.InputError, match=r"two options.*got noise"):
        bms.phase(noise=[0, 0.1])
