import pandas as pd
import pytest

import bms_mesa as bms
from bms_mesa.games.strategies import LETTERS

ALLC = [0.5, 0.995, 1, 0.5, 0.4, 0.3]
TABLE = pd.DataFrame(
    {"run": [0] * 3 + [1] * 3, "step": [0, 10, 20] * 2} | dict.fromkeys(LETTERS, 0.0)
)
TABLE = TABLE.assign(CCCC=ALLC, DDDD=[1 - share for share in ALLC])


def test_an_unfinished_run_is_censored_and_not_dropped():
    table = bms.fixation_times(TABLE.sample(frac=1, random_state=1)).sort_values("run")
    assert table[["step", "censored"]].to_numpy().tolist() == [[10, False], [20, True]]
    assert table["strategy"].fillna("none").tolist() == ["CCCC", "none"]
    assert bms.fixation_times(TABLE, threshold=1)["step"][0] == 20


def test_extinction_times():
    table = bms.extinction_times(TABLE).set_index(["run", "strategy"])
    assert len(table) == 32
    assert table.loc[0, "DDDD"].tolist() == [20, False]
    assert table.loc[1, "DDDD"].tolist() == [20, True]
    assert table.loc[1, "CDCD"].tolist() == [0, False]


def test_a_sweeps_settings_stay_apart():
    table = bms.fixation_times(bms.sweep(out="out", mix=["TFT=1", "uniform"], steps=2, runs=2))
    assert table["censored"].tolist() == [False, False, True, True]


def test_the_users_columns_name_runs_only_if_they_are_constant_in_each():
    assert len(bms.fixation_times(TABLE.assign(extra=range(6), late=TABLE["step"] > 5))) == 2
    both = pd.concat([TABLE.assign(variant=name, extra=range(6)) for name in "ab"])
    assert bms.fixation_times(both)["variant"].tolist() == ["a", "a", "b", "b"]
    with pytest.raises(bms.InputError, match="tells their runs apart"):
        bms.fixation_times(both.drop(columns="variant"))


def test_a_game_has_rows_only_for_its_own_strategies():
    sweep = bms.sweep(out="out", game="pd,rock-paper-scissors", size=4, steps=2, runs=1)
    assert bms.extinction_times(sweep).groupby("game").size().tolist() == [16, 3]
