"""Cases of the other games that can be checked on paper."""

from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms
from tests.support import ALLC, ALLD

both_models = pytest.mark.parametrize("kind", [bms.BMSModel, bms.FastBMSModel])


def scores(kind, start, **options):
    """After one step, with a memory of 1, a cell's score is its first payoff."""
    model = kind(memory=1, initial=(start, None), run_seed=1, **options)
    model.step()
    return model.state().scores


@pytest.mark.parametrize(
    ("options", "payoffs"),
    [
        ({"game": "weak-pd", "benefit": 1.1}, (1, 0, 1.1, 0)),
        ({"game": "snowdrift", "cost": "1/3"}, (1, "2/3", "4/3", 0)),
        ({"game": "donation", "benefit": 5}, (4, -1, 5, 0)),
        ({"game": "donation", "cost": 0.02}, (1, -0.02, 1.02, 0)),
        ({"game": "donation", "benefit": 3, "cost": 2}, (1, -2, 3, 0)),
    ],
)
def test_a_familys_payoffs(options, payoffs):
    assert bms.Config(**options).payoffs == bms.Game(*payoffs)


@both_models
def test_public_goods_around_a_lone_defector(kind):
    """A full group pays 4 − 1, and one with the defector 3.2, less 1 for a cooperator."""
    start = np.full((7, 7), ALLC)
    start[3, 3] = ALLD
    found = scores(kind, start, game="public-goods", multiplier=4, neighborhood=4, size=7)
    assert [found[3, 3], found[3, 4], found[2, 2], found[3, 5], found[0, 0]] == [
        16,
        13.4,
        13.4,
        14.2,
        15,
    ]


@both_models
def test_loners_on_a_path(kind):
    options = {"game": "loners", "benefit": 1.5, "network": nx.path_graph(4)}
    assert scores(kind, list("CCDL"), **options).tolist() == [1, 1, 1.8, 0.3]
    assert scores(kind, list("CCDL"), scoring="average", **options).tolist() == [1, 0.5, 0.9, 0.3]


@both_models
def test_pairs_get_the_tournaments_payoffs(kind):
    table, start = bms.tournament("pd", 0.1), ["CDCD", "DDDD", "CDDC"]
    options = {"interaction": "pairwise", "noise": 0.1, "network": nx.path_graph(3)}
    expected = [
        table.loc["CDCD", "DDDD"],
        table.loc["DDDD", start[::2]].sum(),
        table.loc["CDDC", "DDDD"],
    ]
    assert scores(kind, start, **options) == pytest.approx(expected, abs=1e-6)


def test_pairwise_cooperation_is_the_share_of_c_moves():
    config = bms.Config(interaction="pairwise", noise=0.1, network=nx.path_graph(3))
    result = bms.simulate(config, 0, initial=(["ALLC", "ALLD", "ALLC"], None))
    assert (result.frequencies["cooperation"][0], result.actions) == (pytest.approx(0.5), None)


def test_equal_totals_tie_in_any_order():
    """As floats, 0.1 + 0.2 + 0.3 is above 0.3 + 0.2 + 0.1."""
    row = {"x": 0, "y": 0, "a": 0.1, "b": 0.2, "c": 0.3}
    game = bms.MatrixGame({name: row if name in "xy" else dict.fromkeys(row, 0) for name in row})
    graph = nx.Graph([(0, 1), (0, 2), (0, 3), (0, 4), (1, 5), (1, 6), (1, 7)])
    result = bms.simulate(bms.Config(game=game, network=graph), 1, initial=(list("xyabccba"), None))
    assert result.strategies[0, :2].tolist() == [0, 1]


def test_press_and_dysons_extortioner():
    strategies = {"Extort": ("11/13", "1/2", "7/26", 0), "GTFT": (1, "1/3", 1, "1/3")}
    strategies |= {"ALLC": "ALLC", "Random": (0.5,) * 4, "Pavlov": "Pavlov"}
    table = bms.tournament(bms.Game(3, 0, 5, 1), strategy_set=strategies, exact=True)
    assert (table.loc["Extort"] - 1 == 3 * (table["Extort"] - 1)).all()
    assert (table.loc["Extort", "ALLC"], table.loc["ALLC", "Extort"]) == (
        Fraction(41, 11),
        Fraction(21, 11),
    )


def test_columns_and_starts_follow_the_names():
    config = bms.Config(interaction="pairwise", strategy_set="ALLD,GTFT=(1,1/3,1,1/3)", size=3)
    Path("start.csv").write_text("gtft,GTFT,D\n" * 3)
    result = bms.simulate(config, 0, initial="start.csv")
    assert list(result.frequencies)[2:] == ["ALLD", "GTFT", "cooperation", "payoff"]
    assert result.summary()["mean"].tolist() == [1 / 3, 2 / 3]
    assert bms.Config(**config.options()) == config
    assert config.strategies.colors[0] == bms.plots.COLORS[0]
    assert (
        bms.simulate(bms.Config(game="rock-paper-scissors"), 1)
        .frequencies["cooperation"]
        .isna()
        .all()
    )


def test_a_sweep_of_games_with_different_strategies():
    options = {"game": ["weak-pd", "loners"], "benefit": [1.1, 1.2], "mix": "C,D", "size": 6}
    table = bms.sweep(out="out", steps=2, runs=1, seed=1, **options).frequencies
    assert table["benefit"].dtype == float
    assert table.groupby("game")[["CCCC", "C"]].count().to_numpy().tolist() == [[0, 6], [6, 0]]
    assert len(pd.read_parquet("out/frequencies.parquet")) == 12


def test_other_games_in_phase_diagrams_and_invasion():
    small = {"steps": 5, "runs": 2, "seed": 1}
    table = bms.phase(
        game="loners", benefit=[1.1, 2], temperature=[0.1, 1], imitation="fermi", size=8, **small
    )
    assert set(table["leader"]) <= set("CDL")
    assert bms.plots.phase(table).legends
    table = bms.invade(bms.Config(game="rock-paper-scissors", size=15), **small).query(
        "spreads == 1"
    )
    assert table[["invader", "resident"]].to_numpy().tolist() == [
        ["rock", "scissors"],
        ["paper", "rock"],
        ["scissors", "paper"],
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"game": "public-goods"}, "needs multiplier.*--multiplier 4"),
        ({"game": "donation"}, "needs benefit or cost"),
        ({"benefit": 2}, "benefit does not apply to the game pd"),
        ({"game": "weak-pd", "benefit": 2, "T": 3}, "T does not apply"),
        ({"game": "public-goods", "multiplier": 3, "self_play": True}, "no self_play"),
        ({"game": "public-goods", "multiplier": 3, "imitation": "proportional"}, "no proportional"),
        ({"game": "public-goods", "multiplier": 3, "interaction": "pairwise"}, "no pairwise"),
        ({"game": "rock-paper-scissors", "noise": 0.1}, "noise does not apply"),
        ({"game": "rock-paper-scissors", "mix": "C,D"}, "Accepted: rock, paper, scissors"),
        ({"interaction": "pairwise", "update": "stochastic"}, "update does not apply"),
        ({"strategy_set": "TFT,ALLD"}, "needs interaction 'pairwise'"),
        ({"interaction": "pairwise", "strategy_set": "TFT"}, "2 to 64"),
        ({"interaction": "pairwise", "strategy_set": "TFT,X=(1,2,1,1)"}, "from 0 to 1"),
        ({"mix": "C=0,9,D=0,1"}, "Cannot read mix"),
    ],
)
def test_bad_games_are_named(options, message):
    with pytest.raises(bms.InputError, match=message):
        bms.Config(**options)
