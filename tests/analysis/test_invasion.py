import numpy as np
import pytest
from scipy import stats

import bms_mesa as bms
from bms_mesa.intervals import share_interval


def test_one_step_of_a_lone_invader():
    """A lone defector converts its 8 neighbors, and a lone cooperator is lost."""
    table = bms.invade(bms.Config(size=9), steps=1, runs=10, seed=1, block=1)
    assert len(table) == 16 * 15
    pairs = table.set_index(["invader", "resident"])
    assert pairs.loc[("DDDD", "CCCC"), ["spreads", "share"]].tolist() == pytest.approx([1, 9 / 81])
    assert pairs.loc[("CCCC", "DDDD"), ["spreads", "share"]].tolist() == [0, 0]


@pytest.mark.parametrize("hits", [0, 3, 20])
def test_intervals_are_wilsons(hits):
    expected = stats.binomtest(hits, 20).proportion_ci(method="wilson")
    assert share_interval(np.arange(20) < hits)[1:] == pytest.approx(tuple(expected))


def test_the_block_must_leave_some_residents():
    with pytest.raises(bms.InputError, match="block must be at most 8"):
        bms.invade(bms.Config(size=9), block=9)
