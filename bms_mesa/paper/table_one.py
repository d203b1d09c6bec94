"""Table 1 as the paper prints it, beside the exact one."""

import re
from fractions import Fraction
from importlib.resources import files

import pandas as pd

from bms_mesa.games.payoffs import GAMES, PAYOFFS
from bms_mesa.theory.pairings import formula, tournament_coefficients, tournament_ranking

TOLERANCE = 0.011  # the printed numbers have two decimals, some rounded and some cut off
_EXCHANGED = {"leader": "hero", "hero": "leader"}


def printed_table() -> pd.DataFrame:
    """From Fort and Sicardi (2007), errors included."""
    with files(__package__).joinpath("table1-printed.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, index_col="strategy")


def coefficients_of(text: str) -> list[Fraction]:
    """Read a printed formula such as `8(T+P)` or `(55/24)R+2S`."""
    found = dict.fromkeys(PAYOFFS, Fraction(0))
    for factor, names in re.findall(r"\(?([\d/]+)\)?(\([RSTP+]+\)|[RSTP])", text):
        found |= dict.fromkeys(re.findall("[RSTP]", names), Fraction(factor))
    return list(found.values())


def with_the_two_errors() -> pd.DataFrame:
    """The totals with each coefficient cut to a whole number, and Leader and Hero exchanged."""
    cut = tournament_coefficients().map(int)
    totals = {
        name: cut @ [float(p) for p in GAMES[_EXCHANGED.get(name, name)].values] for name in GAMES
    }
    return pd.DataFrame(totals)


def comparison() -> pd.DataFrame:
    """For each strategy: both formulas, and for each game the printed and the exact total."""
    printed, exact = printed_table(), tournament_coefficients()
    table = pd.DataFrame({"formula_printed": printed["formula"]})
    table["formula_exact"] = exact.apply(formula, axis=1)
    table["formula_agrees"] = [
        coefficients_of(text) == list(exact.loc[letters])
        for letters, text in printed["formula"].items()
    ]
    for name in GAMES:
        table[f"{name}_printed"] = printed[name]
        table[f"{name}_exact"] = tournament_ranking(name)["total"]
    return table


def findings() -> dict[str, object]:
    """The counts and the winners that the report states."""
    table, printed = comparison(), printed_table()[list(GAMES)]
    exact = pd.DataFrame({name: table[f"{name}_exact"] for name in GAMES})
    return {
        "formulas": int(table["formula_agrees"].sum()),
        "differing": int(((printed - exact).abs() > TOLERANCE).to_numpy().sum()),
        "explained": int(((printed - with_the_two_errors()).abs() <= TOLERANCE).to_numpy().sum()),
        "winners": {name: (printed[name].idxmax(), exact[name].idxmax()) for name in GAMES},
    }
