"""Users' games and schedules: what they compute, on both engines."""

import pickle

import numpy as np
import pandas as pd
import pytest

import bms_mesa as bms
from tests.support import same_on_both_engines
from tests.user_code import models
from tests.user_code.models import BUSY, CYCLE, PUNISHMENT

pytestmark = pytest.mark.xdist_group("own models")  # each process would compile them again
NETWORK = {"size": 100, "network": "random", "nodes": 30, "degree": 2}
BOTH = bms.BMSModel, bms.FastBMSModel


@pytest.mark.parametrize(
    "changes",
    [
        {},
        NETWORK | {"memory": 0.5, "mutation": 0.1, "update": "stochastic"},
        {"game": "pd", "imitation": "fermi", "boundary": "fixed"},
        {"timing": "synchronous", "payoff_timing": "previous", "imitation": "best"},
        {"size": 100, "network": "complete", "nodes": 9, "imitation": "death-birth"},
        {"size": 100, "network": "complete", "nodes": 9, "imitation": "roulette", "game": "pd"},
        {"game": "loners", "benefit": 1.2, "noise": 0, "imitation": "proportional"},
    ],
    ids=str,
)
def test_engines_agree_on_all_that_functions_can_do(changes):
    assert (
        same_on_both_engines(BUSY.replace(**changes))
        .frequencies["DDDD" if "benefit" not in changes else "D"]
        .nunique()
        > 1
    )


@pytest.mark.parametrize(
    ("config", "column", "value", "deviation"),
    [(PUNISHMENT, "D", 0.452, 0.0045), (CYCLE, "empty", 0.0914, 0.0028)],
)
def test_the_values_of_the_models_in_c(config, column, value, deviation):
    """Those are the means of 12 runs of benchmarks/baseline_models.c."""
    ours = bms.simulate(config, 2000, 4, seed=1, every=10).summary(transient=1000)
    assert ours.loc[column, "mean"] == pytest.approx(
        value, abs=4 * deviation * (1 / 4 + 1 / 12) ** 0.5
    )


@bms.schedule
def passing(world, by_turns=True):
    if by_turns:
        world.take_turns()
    else:
        world.take_round()


@pytest.mark.parametrize("timing", ["synchronous", "asynchronous"])
@pytest.mark.parametrize("engine", ["fast", "agents"])
def test_a_schedule_that_takes_one_pass_has_the_bits_of_that_timing(timing, engine):
    config = bms.Config(size=9, noise=0.1, imitation="fermi", memory=0.5, mutation=0.05)
    own = config.replace(timing=passing, by_turns=timing == "asynchronous")
    results = [
        bms.simulate(c, 8, seed=1, engine=engine) for c in (own, config.replace(timing=timing))
    ]
    assert results[0].frequencies.equals(results[1].frequencies)


def test_a_game_written_out_is_the_built_in_one():
    @bms.game(strategies="D,C")
    def weak(cell, benefit=1.5):
        return cell.count(1) * (1 if cell.strategy else benefit)

    matrix = bms.MatrixGame({"D": [0, 1.25], "C": [0, 1]})
    own, usual = bms.Config(game=weak, benefit=1.25, size=12), bms.Config(game=matrix, size=12)
    assert (own.benefit, own.replace(game="pd").benefit, own.replace(size=5).benefit) == (
        1.25,
        None,
        1.25,
    )
    ours, theirs = same_on_both_engines(own).frequencies, bms.simulate(usual, 5, 2, 1).frequencies
    assert ours.drop(columns="payoff").equals(theirs.drop(columns="payoff"))
    np.testing.assert_allclose(ours["payoff"], 8 * theirs["payoff"])  # for a cell, and for a game


def test_what_a_schedule_writes_holds_at_once():
    @bms.schedule(shared={"before": 0, "after": 0, "action": 0, "place": 0}, state={"x": np.eye(3)})
    def converting(world):
        cell, other = world.cell(0), world.cell(1)
        world.before = other.score
        cell.strategy = bms.ALLC
        world.after, world.action, world.place = other.score, cell.action, cell.column
        cell.swap(world.cell(5))
        world.place += 10 * world.cell(5).row + world.cell(5).column

    config = bms.Config(
        timing=converting, game="weak-pd", benefit=2, mix="D", opening="own", size=3
    )
    result = same_on_both_engines(config, 1)
    assert result.state().shared == {"before": 0, "after": 2, "action": 1, "place": 12}
    assert result.strategies[0].tolist() == [[0, 0, 0], [0, 0, 15], [0, 0, 0]]
    assert result.rule_state["x"][0].tolist() == [[0, 0, 0], [0, 1, 1], [0, 0, 1]]
    assert result.graph().nodes[1, 2] == {"strategy": "CCCC", "x": 1}


def test_turns_are_drawn_with_replacement_and_a_shuffle_without():
    @bms.schedule(strategies="only", state={"turns": 0, "places": 0})
    def counting(world):
        for cell in world.turns():
            cell.turns += 1
        for place, cell in enumerate(world.shuffled()):
            cell.places += place

    once = same_on_both_engines(bms.Config(timing=counting, size=40), 1).state().rule_state
    assert (once["turns"] == 0).mean() == pytest.approx(np.exp(-1), abs=0.04)
    assert sorted(once["places"].flat) == list(range(1600))
    often = bms.simulate(bms.Config(timing=counting, size=3), 20_000, seed=1).state().rule_state
    np.testing.assert_allclose(often["places"] / 20_000, 4, atol=0.08)


@pytest.mark.parametrize(
    "first", [{"b": 2, "a": 1, "c": 3}, pd.Series([3, 1, 2], [*"cab"]), [1, 2, 3]]
)
def test_a_first_value_for_each_cell(first):
    import networkx as nx

    rule = bms.rule(lambda cell: cell.strategy, state={"x": first})
    model = bms.BMSModel(network=nx.path_graph("abc"), imitation=rule)
    assert model.rule_state["x"].tolist() == [1, 2, 3]
    with pytest.raises(bms.InputError, match="The state x must"):
        bms.BMSModel(imitation=rule)


@pytest.mark.parametrize("kind", BOTH)
def test_a_model_can_be_steered_and_copied(kind):
    model = kind(BUSY, run_seed=1)
    model.step()
    model.shared = {"pot": 7}
    twin = pickle.loads(pickle.dumps(model))
    assert twin.shared == {"pot": 7} and twin.rule_state["q"].shape == (5, 5, 2, 3)
    np.testing.assert_array_equal(twin.fast_forward(2), model.fast_forward(2))
    assert list(model.datacollector.model_vars)[-3:] == ["wealth", "seen", "pot"]
    with pytest.raises(bms.InputError, match="Did you mean 'pot'"):
        model.shared = {"pots": 1}


def test_fixation_under_own_functions():
    config = BUSY.replace(size=3, noise=0)
    with pytest.warns(bms.BMSWarning, match="undecided"):
        fast, agents = (
            bms.fixation_probability(config, runs=40, steps=1, seed=1, engine=engine)
            for engine in ("fast", "agents")
        )
    pd.testing.assert_frame_equal(fast, agents)
    assert fast["lost"][0] > 0 and np.isnan(fast["exact"][0])


def test_a_users_name_wins_over_a_later_one():
    @bms.rule(state={"index": 2.0, "count": 3.0, "world": 4.0})
    def older(cell, opening=0.5, temperature=7, weighted=True, shared=1):
        cell.index = cell.count * cell.world + opening + temperature + weighted + shared
        return cell.strategy

    config = bms.Config(size=3).replace(imitation=older)
    assert (config.opening, config.temperature, config.shared) == (0.5, 7, 1)
    assert bms.Config(**config.options()) == config
    assert same_on_both_engines(config.replace(opening=0.25), 1).frequencies["index"][1] == 21.25
    swept = bms.sweep(imitation=older, size=3, opening=[0, 1], steps=1, runs=1, out="out")
    assert bms.load(swept.path).outcomes()[["opening", "index"]].to_numpy().tolist() == [
        [0, 21],
        [1, 22],
    ]


def test_functions_share_their_parameters():
    config = BUSY.replace(tax=0.3)
    assert config.replace(game="pd").replace(game=models.busy_game) == config
    assert {function.values["tax"] for function in (config.game, config.rule, config.timing)} == {
        0.3
    }


def test_a_matrix_says_which_strategies_cooperate():
    matrix = bms.MatrixGame({"a": [1, 0, 0], "b": [0, 1, 0], "c": [0, 0, 1]}, cooperating="A,b")
    result = same_on_both_engines(bms.Config(game=matrix, size=6))
    np.testing.assert_allclose(result.frequencies["cooperation"], 1 - result.frequencies["c"])
    result.save("out")
    assert bms.load("out").config.game.cooperating == ("a", "b")
