"""Cases that can be checked on paper. Each runs on both engines."""

import numpy as np
import pytest

import bms_mesa as bms
from bms_mesa.games.strategies import C, D
from bms_mesa.populations.lattice import OFFSETS
from tests.support import ALLC, ALLD, PAVLOV, TFT

pytestmark = pytest.mark.parametrize("engine", ["fast", "agents"])
CENTER = (3, 3)
DEFECTORS = [0, 2, 4, 6, 8, 10, 12, 14]  # strategies that play D after (D, D)


def run(engine, strategies, actions, steps=1, runs=1, **options):
    config = bms.Config(size=len(strategies), **options)
    return bms.simulate(
        config, steps, runs, 1, engine=engine, initial=(strategies, actions), workers=1
    )


def filled(value, center=None, size=7):
    grid = np.full((size, size), value)
    grid[size // 2, size // 2] = value if center is None else center
    return grid


def next_action(engine, strategy, own, cooperators, **options):
    actions = filled(D, own)
    for down, right in OFFSETS[:cooperators]:
        actions[3 + down, 3 + right] = C
    return run(engine, filled(strategy), actions, **options).actions[0][CENTER]


def test_majority_decides_what_the_neighborhood_counts_as(engine):
    assert [next_action(engine, TFT, D, n) for n in (3, 5)] == [D, C]
    assert [next_action(engine, TFT, D, n, neighborhood="von-neumann") for n in (2, 3)] == [D, C]


def test_half_cooperating_neighborhood(engine):
    assert next_action(engine, TFT, C, 4) == D
    assert next_action(engine, PAVLOV, D, 4) == C
    assert next_action(engine, TFT, D, 4, majority_tie="cooperating") == C


def test_literal_tie_forces_defection_without_noise(engine):
    assert next_action(engine, ALLC, C, 4, majority_tie="literal") == D
    assert next_action(engine, ALLD, C, 4, majority_tie="literal", noise=1) == D
    assert next_action(engine, ALLD, C, 5, majority_tie="literal", noise=1) == C


def test_stochastic_update_follows_the_share_of_cooperators(engine):
    """In stripes, a cell in a row of C has 2 cooperating neighbors, and the others have 6."""
    stripes = np.tile([[C], [D]], (20, 40))
    actions = run(engine, np.full((40, 40), TFT), stripes, runs=4, update="stochastic").actions
    assert [actions[:, 0::2].mean(), actions[:, 1::2].mean()] == pytest.approx(
        [0.25, 0.75], abs=0.03
    )


def test_lone_defector_converts_its_neighbors_but_not_their_actions(engine):
    """It earns 8T = 10.664, against 7 and 8. Of the 392 games it is in 16: 8 T and 8 S."""
    result = run(engine, filled(ALLC, ALLD), filled(C))
    assert (result.strategies[0, 2:5, 2:5] == ALLD).all()
    last = result.frequencies.iloc[-1]
    assert (last["DDDD"], last["cooperation"]) == (9 / 49, 48 / 49)
    assert last["payoff"] == pytest.approx((376 + 8 * 1.333) / 392)


def test_a_tie_keeps_the_own_strategy(engine):
    strategies = np.random.default_rng(0).choice(DEFECTORS, (7, 7))
    for tie in ("nearest", "random"):
        assert (
            run(engine, strategies, filled(D), imitation_tie=tie).strategies == strategies
        ).all()


def tie_among(first):
    """The center plays C and earns least. Neighbors from `first` on play D, and tie at the top."""
    strategies = filled(ALLC)
    for (down, right), code in list(zip(OFFSETS, DEFECTORS, strict=True))[first:]:
        strategies[3 + down, 3 + right] = code
    return strategies, filled(D), bms.Game(R=0, S=0, T=1, P=1)


@pytest.mark.parametrize("first", range(8))
def test_ties_go_north_west_east_south_and_then_to_the_corners(engine, first):
    assert OFFSETS == ((-1, 0), (0, -1), (0, 1), (1, 0), (-1, -1), (-1, 1), (1, -1), (1, 1))
    strategies, actions, game = tie_among(first)
    assert run(engine, strategies, actions, game=game).strategies[0][CENTER] == DEFECTORS[first]


def test_random_ties_have_no_preferred_direction(engine):
    strategies, actions, game = tie_among(4)
    result = run(engine, strategies, actions, runs=200, game=game, imitation_tie="random")
    codes, counts = np.unique(result.strategies[:, 3, 3], return_counts=True)
    assert codes.tolist() == DEFECTORS[4:]
    assert abs(counts - 50).max() < 25


def test_previous_timing_compares_the_round_before(engine):
    """All played C in round 0, so the defector's gain shows only at step 2."""
    result = run(engine, filled(ALLC, ALLD), filled(C), steps=2, payoff_timing="previous")
    assert result.frequencies["DDDD"].tolist() == [1 / 49, 1 / 49, 9 / 49]


def test_the_lattice_wraps_unless_its_edges_are_fixed(engine):
    """With fixed edges the corner's defector earns 3T < 4, its neighbors 4, 4 and 7."""
    strategies = filled(ALLC)
    strategies[0, 0] = ALLD
    assert run(engine, strategies, filled(C)).strategies[0, -1, -1] == ALLD
    assert (run(engine, strategies, filled(C), boundary="fixed").strategies == ALLC).all()


def test_self_play_adds_a_game(engine):
    """With T = 1.1 the defector's 8.8 beats 8, but not the 9 of self-play two cells away."""
    game = bms.Game(R=1, S=0, T=1.1, P=0)
    for self_play, defectors in ((False, 9), (True, 1)):
        result = run(engine, filled(ALLC, ALLD), filled(C), game=game, self_play=self_play)
        assert (result.strategies == ALLD).sum() == defectors


@pytest.mark.parametrize(
    ("options", "chance"),
    [
        ({"imitation": "fermi", "temperature": 4}, 1 / (1 + np.exp(-1))),
        ({"imitation": "proportional"}, 4 / (4 * 2)),
        ({"imitation": "proportional", "self_play": True}, 4 / (5 * 2)),
    ],
)
def test_pairwise_imitation_has_its_probability(engine, options, chance):
    """On a checkerboard each C earns 0 and each of its four neighbors 4T = 4."""
    board = np.indices((40, 40)).sum(axis=0) % 2
    game = bms.Game(R=-1, S=0, T=1, P=-1)
    result = run(
        engine, board * ALLC, board, runs=5, game=game, neighborhood="von-neumann", **options
    )
    assert (result.strategies[:, board == C] == ALLD).mean() == pytest.approx(chance, abs=0.03)


def test_mutants_come_evenly_from_the_mix(engine):
    grid = np.zeros((60, 60), dtype=int)
    last = run(engine, grid, grid, mutation=0.4, mix="TFT=9,ALLC=1").frequencies.iloc[-1]
    assert last[["DDDD", "CDCD", "CCCC"]].tolist() == pytest.approx([0.6, 0.2, 0.2], abs=0.03)


def test_memory_carries_a_share_of_the_score(engine):
    kind = {"fast": bms.FastBMSModel, "agents": bms.BMSModel}[engine]
    model = kind(size=7, memory=0.5, initial=(filled(ALLC), filled(C)))
    model.fast_forward(3)
    assert (model.state().scores == 8 + 4 + 2).all()


def test_asynchronous_turns_are_drawn_with_replacement(engine):
    """A cell plays only when it is picked, which misses a share 1/e of them."""
    result = run(engine, np.full((60, 60), ALLC), np.full((60, 60), D), timing="asynchronous")
    assert result.actions.mean() == pytest.approx(1 - np.exp(-1), abs=0.025)
