import numpy as np

import bms_mesa as bms
from bms_mesa.paper import table_one


def test_two_errors_give_all_80_printed_numbers():
    printed = table_one.printed_table()[list(bms.GAMES)].to_numpy()
    exact = bms.tournament_coefficients().astype(float).to_numpy()

    def matches(coefficients, games):
        payoffs = np.array([bms.GAMES[game].values for game in games], dtype=float)
        return (abs(coefficients @ payoffs.T - printed) <= 0.011).sum()

    exchanged = ["pd", "chicken", "stag-hunt", "hero", "leader"]
    assert matches(np.floor(exact), exchanged) == 80
    assert matches(np.floor(exact), bms.GAMES) < 80
    assert matches(exact, exchanged) < 80
    assert matches(exact, bms.GAMES) == 80 - 52


def test_only_tfts_formula_is_misprinted():
    table = table_one.comparison()
    assert table.index[~table["formula_agrees"]].tolist() == ["CDCD"]
    assert table.loc["CDCD", "formula_printed"] == table.loc["CDDC", "formula_printed"]
