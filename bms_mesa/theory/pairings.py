"""The round-robin tournament of memory-one strategies, with no lattice, in exact fractions.

`game` is a name or a `Game`. Further keywords are `strategy_set` and a family's parameters.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import pandas as pd

from bms_mesa.configuration.config import Config
from bms_mesa.errors import unknown
from bms_mesa.games.families import PARAMETERS
from bms_mesa.games.pairs import all_shares, pair_payoffs
from bms_mesa.games.payoffs import PAYOFFS, Game, Number
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet, read_strategy_set
from bms_mesa.reading import values


def _noise(noise: Number) -> Fraction:
    values.probability("noise", noise)
    return values.exact("noise", noise)


def _table(rows: Iterable[object], strategies: StrategySet, columns: Iterable[str]) -> pd.DataFrame:
    return pd.DataFrame(rows, index=pd.Index(strategies.names, name="strategy"), columns=columns)


def tournament(
    game: str | Game = "pd",
    noise: Number = 0,
    *,
    exact: bool = False,
    strategy_set: str | Mapping[str, object] | StrategySet | None = None,
    **parameters: Number,
) -> pd.DataFrame:
    """Let each pair of strategies play an endless game, without a lattice.

    Without noise, a payoff is the mean over the pair's limit cycle, averaged over the four possible
    first rounds. With noise it comes from the stationary distribution.

    Args:
        game: A `Game`, or the name of one.
        noise: The probability of playing the opposite of what the strategy says.
        exact: Whether to give Fractions in place of floats.
        strategy_set: Other memory-one strategies in place of the 16, as in `Config`.
        parameters: Those of a family of games, such as `benefit`.

    Returns:
        A DataFrame with the row strategy's mean payoff against the column's.

    Example:
        >>> print(bms.tournament("pd").loc["DDDD", "CCCC"])
        1.333
    """
    for name in parameters.keys() - {*PARAMETERS}:
        raise unknown("keyword", name, ("exact", "strategy_set", *PARAMETERS))
    strategies = read_strategy_set(strategy_set) or SIXTEEN
    rows = pair_payoffs(Config(game=game, **parameters).payoffs, strategies, _noise(noise))
    table = _table(rows, strategies, pd.Index(strategies.names, name="opponent"))
    return table if exact else table.astype(float)


def tournament_coefficients(
    noise: Number = 0, *, strategy_set: str | Mapping[str, object] | StrategySet | None = None
) -> pd.DataFrame:
    """Express each strategy's total in the tournament by the four payoffs.

    Args:
        noise: The probability of playing the opposite of what the strategy says.
        strategy_set: Other memory-one strategies in place of the 16, as in `Config`.

    Returns:
        A DataFrame of the Fractions by which R, S, T and P enter that total.

    Example:
        >>> print(bms.tournament_coefficients().loc["CDCD", "R"])
        61/12
    """
    strategies = read_strategy_set(strategy_set) or SIXTEEN
    rows = [list(map(sum, zip(*row, strict=True))) for row in all_shares(strategies, _noise(noise))]
    return _table(rows, strategies, list(PAYOFFS))


def tournament_ranking(game: str | Game = "pd", noise: Number = 0, **options: Any) -> pd.DataFrame:
    """Rank the strategies by their total in the tournament.

    Args:
        game: A `Game`, or the name of one.
        noise: The probability of playing the opposite of what the strategy says.
        options: `strategy_set`, and the parameters of a family of games.

    Returns:
        A DataFrame of `rank`, `total` and `mean`, best first. Equal totals share a rank.

    Example:
        >>> bms.tournament_ranking("pd").index[0]
        'CDDD'
    """
    totals = tournament(game, noise, exact=True, **options).sum(axis=1)
    ranks = [1 + sum(other > total for other in totals) for total in totals]
    names = [strategy.name for strategy in StrategySet.named(totals.index)]
    sums, means = totals.astype(float), (totals / len(totals)).astype(float)
    table = pd.DataFrame({"rank": ranks, "total": sums, "mean": means, "name": names})
    return table.sort_values("rank", kind="stable")


def tournament_winners(game: str | Game = "pd", noise: Number = 0, **options: Any) -> pd.DataFrame:
    """Say who outscores whom in the tournament. Only whether T is above S matters.

    Args:
        game: A `Game`, or the name of one.
        noise: The probability of playing the opposite of what the strategy says.
        options: `strategy_set`, and the parameters of a family of games.

    Returns:
        A DataFrame with 1 where the row outscores the column, −1 where it is outscored, and 0 for a
        tie.

    Example:
        >>> print(bms.tournament_winners("pd").loc["DDDD", "CCCC"])
        1
    """
    payoffs = tournament(game, noise, exact=True, **options)
    lead = payoffs - payoffs.to_numpy().T
    return (lead > 0).astype(int) - (lead < 0).astype(int)


def formula(coefficients: pd.Series) -> str:
    """A row of `tournament_coefficients`, like `2R + (55/12)T`."""
    terms = zip(coefficients, PAYOFFS, strict=True)
    return " + ".join(f"{_factor(factor)}{name}" for factor, name in terms if factor)


def _factor(factor: Fraction) -> str:
    if factor.denominator > 1000:
        return f"{float(factor):.4f}"
    return str(factor) if factor.denominator == 1 else f"({factor})"
