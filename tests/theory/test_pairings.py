from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import bms_mesa as bms

ROUNDS = (1, 1), (1, 0), (0, 1), (0, 0)


def test_pairs_worked_on_paper():
    table = bms.tournament(bms.Game(R=3, S=0, T=5, P=1), exact=True)
    assert (table.loc["DDDD", "CCCC"], table.loc["CCCC", "DDDD"]) == (5, 0)
    # Two TFTs keep CC or DD, or alternate; two Pavlovs always find CC.
    assert table.loc["CDCD", "CDCD"] == Fraction(3 + 1 + 2 * Fraction(5, 2), 4)
    assert table.loc["CDDC", "CDDC"] == 3
    assert table.loc["CDDC", "DDDD"] == Fraction(1, 2)


def test_tfts_coefficients():
    assert (bms.tournament_coefficients().loc["CDCD"] * 12).tolist() == [61, 35, 35, 61]
    assert (bms.tournament_coefficients(0.1).sum(axis=1) == 16).all()


def test_noise_gives_the_stationary_distribution():
    table, payoffs = bms.tournament("pd", noise=0.1), [1, 0, 1.333, 0.5]
    for own, other in product(bms.STRATEGIES, repeat=2):
        chain = [
            [
                (0.9 if c == own.reply(a, b) else 0.1) * (0.9 if d == other.reply(b, a) else 0.1)
                for c, d in ROUNDS
            ]
            for a, b in ROUNDS
        ]
        expected = np.linalg.matrix_power(chain, 4096)[0] @ payoffs
        assert table.loc[own.letters, other.letters] == pytest.approx(expected)


def test_certain_noise_turns_each_strategy_into_its_opposite():
    assert (bms.tournament("pd", 1).to_numpy() == bms.tournament("pd").to_numpy()[::-1, ::-1]).all()


def test_the_exact_winners():
    winners = {game: bms.tournament_ranking(game).index[0] for game in bms.GAMES}
    assert list(winners.values()) == ["CDDD", "CDDC", "CDDC", "DCDC", "CCDC"]
    assert bms.tournament_ranking("chicken")["total"][:2].round(2).tolist() == [13.32, 13.17]
    assert bms.tournament_ranking("pd")["rank"][["DDCC", "CCDD"]].tolist() == [8, 8]


def test_who_outscores_whom_depends_only_on_t_against_s():
    above, below = bms.tournament_winners("pd"), bms.tournament_winners("hero")
    assert above.loc["DDDD", "CCCC"] == 1
    assert (above.loc["CDCD"] == 0).all()
    assert above.equals(bms.tournament_winners("leader"))
    assert above.equals(-below)
