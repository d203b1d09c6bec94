import math

import numpy as np

from bms_mesa import Config, Game
from bms_mesa.games.strategies import C, D
from bms_mesa.imitation.arithmetic import fermi
from bms_mesa.scoring.memory import remembered, score_grid
from bms_mesa.scoring.totalistic import payoff_table


def test_three_tenths_tie_with_three_times_a_tenth():
    table = payoff_table(Config(game=Game(R=0.1, S=0, T=0.3, P=0)))
    assert table[8, C, 3] == table[8, D, 1]


def test_four_thirds_makes_a_tie_that_1_333_does_not():
    """In chicken, C among no cooperators earns 4, and D among three earns 3T."""
    decimal, third = (payoff_table(Config(game=Game(1, 0.5, T, 0)))[8] for T in (1.333, "4/3"))
    assert third[C, 0] == third[D, 3]
    assert decimal[C, 0] > decimal[D, 3]


def test_totals_closer_than_a_float_can_tell_do_not_tie():
    table = payoff_table(Config(game=Game(1, 0, "1.000000000000000000000001", 0)))
    assert table[8, D, 8] > table[8, C, 8]


def test_remembered_sums_tie_in_any_order():
    grid = score_grid(Config(game=Game(0.1, 0.2, 0.3, 0), memory=1))
    assert 0.1 + 0.2 != 0.3
    assert remembered(0.1, 0.2, 1, grid) == remembered(0.3, 0, 1, grid)


def test_fermi_is_the_logistic_function():
    for gain in np.linspace(-6, 6, 601).tolist():
        assert abs(fermi(gain, 0.1) - 1 / (1 + math.exp(-gain / 0.1))) < 1e-12
    assert fermi(1e100, 1e-300) == 1
