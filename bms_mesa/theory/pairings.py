"""The round-robin tournament of the 16 strategies, with no lattice, in exact fractions."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any

import pandas as pd

from bms_mesa.games.payoffs import PAYOFFS, Game, payoffs_of
from bms_mesa.games.strategies import LETTERS, STRATEGIES, C, D, Strategy
from bms_mesa.reading import values

Round = tuple[int, int]  # (own action, the other's)
Shares = tuple[Fraction, ...]  # of the rounds that earn R, S, T and P
ROUNDS: tuple[Round, ...] = ((C, C), (C, D), (D, C), (D, D))


def _cycle_shares(follow: Callable[[Round], Round]) -> Shares:
    """The limit cycle's shares, averaged over the four opening rounds."""
    shares = dict.fromkeys(ROUNDS, Fraction(0))
    for opening in ROUNDS:
        history = [opening]
        while (upcoming := follow(history[-1])) not in history:
            history.append(upcoming)
        cycle = history[history.index(upcoming) :]
        for played in cycle:
            shares[played] += Fraction(1, 4 * len(cycle))
    return tuple(shares.values())


def _determinant(rows: list[list[Fraction]]) -> Fraction:
    (a, b, c), (d, e, f), (g, h, i) = rows
    return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)


def _stationary_shares(follow: Callable[[Round], Round], noise: Fraction) -> Shares:
    """The stationary distribution of a chain M is proportional to the principal minors of I − M."""

    def chance(before: Round, after: Round) -> Fraction:
        errors = sum(meant != done for meant, done in zip(follow(before), after, strict=True))
        return noise**errors * (1 - noise) ** (2 - errors)

    matrix = {(a, b): int(a == b) - chance(a, b) for a, b in product(ROUNDS, repeat=2)}
    minors = [
        _determinant([[matrix[a, b] for b in ROUNDS if b != out] for a in ROUNDS if a != out])
        for out in ROUNDS
    ]
    return tuple(minor / sum(minors) for minor in minors)


def pair_shares(own: Strategy, other: Strategy, noise: Fraction) -> Shares:
    always_errs = int(noise == 1)  # as certain as no noise, so play runs into a cycle again

    def follow(last: Round) -> Round:
        return own.reply(*last) ^ always_errs, other.reply(last[1], last[0]) ^ always_errs

    return _stationary_shares(follow, noise) if 0 < noise < 1 else _cycle_shares(follow)


@lru_cache(maxsize=16)
def _all_shares(noise: Fraction) -> list[list[Shares]]:
    return [[pair_shares(own, other, noise) for other in STRATEGIES] for own in STRATEGIES]


def _shares(noise: Any) -> list[list[Shares]]:
    values.probability("noise", noise)
    return _all_shares(values.exact("noise", noise))


def _table(rows: list[list[Any]], columns: Any, exact: bool) -> pd.DataFrame:
    table = pd.DataFrame(rows, index=pd.Index(LETTERS, name="strategy"), columns=columns)
    return table if exact else table.astype(float)


def tournament(game: str | Game = "pd", noise: Any = 0, *, exact: bool = False) -> pd.DataFrame:
    """The row strategy's average payoff against the column's; with `exact`, as Fractions."""
    payoffs = payoffs_of(game).values
    rows = [[sum(map(Fraction.__mul__, pair, payoffs)) for pair in row] for row in _shares(noise)]
    return _table(rows, pd.Index(LETTERS, name="opponent"), exact)


def tournament_coefficients(noise: Any = 0) -> pd.DataFrame:
    """The Fractions by which R, S, T and P enter each strategy's total over all 16 opponents."""
    rows = [[sum(shares) for shares in zip(*row, strict=True)] for row in _shares(noise)]
    return _table(rows, list(PAYOFFS), exact=True)


def tournament_ranking(game: str | Game = "pd", noise: Any = 0) -> pd.DataFrame:
    """Best first. Strategies with exactly equal totals share a rank."""
    totals = tournament(game, noise, exact=True).sum(axis=1)
    ranks = [1 + sum(other > total for other in totals) for total in totals]
    names = [strategy.name for strategy in STRATEGIES]
    means = (totals / 16).astype(float)
    table = pd.DataFrame({"rank": ranks, "total": 16 * means, "mean": means, "name": names})
    return table.sort_values("rank", kind="stable")


def tournament_winners(game: str | Game = "pd", noise: Any = 0) -> pd.DataFrame:
    """1 where the row outscores the column, −1 where it is outscored, 0 for a tie.

    Only whether T is above or below S matters.
    """
    payoffs = tournament(game, noise, exact=True)
    lead = payoffs - payoffs.to_numpy().T
    return (lead > 0).astype(int) - (lead < 0).astype(int)


def formula(coefficients: Any) -> str:
    """A row of `tournament_coefficients`, like `2R + (55/12)T`."""
    terms = zip(coefficients, PAYOFFS, strict=True)
    return " + ".join(f"{_factor(factor)}{name}" for factor, name in terms if factor)


def _factor(factor: Fraction) -> str:
    if factor.denominator > 1000:
        return f"{float(factor):.4f}"
    return str(factor) if factor.denominator == 1 else f"({factor})"
