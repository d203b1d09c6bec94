"""The endless game between two memory-one strategies, in exact fractions."""

import math
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product

from bms_mesa.games.payoffs import Game
from bms_mesa.games.strategies import Strategy
from bms_mesa.games.strategy_sets import Member, StrategySet

Shares = tuple[Fraction, ...]  # of the rounds CC, CD, DC and DD, which earn R, S, T and P
Matrix = tuple[tuple[Fraction, ...], ...]
_ROUNDS = range(4)
_SEEN_BY_THE_OTHER = (0, 2, 1, 3)


@cache
def _forests(trees: int) -> list[tuple[list[tuple[int, int]], list[int]]]:
    """The ways to lead each round to one of so many roots: the steps, and each round's root."""
    found = []
    for following in product(_ROUNDS, repeat=4):
        steps, roots = [(a, b) for a, b in enumerate(following) if a != b], list(_ROUNDS)
        for _ in _ROUNDS:
            roots = [following[root] for root in roots]
        if len(steps) == 4 - trees and all(following[root] == root for root in roots):
            found.append((steps, roots))
    return found


def pair_shares(own: Shares, other: Shares, noise: Fraction) -> Shares:
    """The long-run share of each round, averaged over the four openings.

    By the Markov chain tree theorem (Leighton and Rivest, 1986), the share of round b from opening
    a is the weight of the forests that lead a to b, among the forests with the fewest trees.
    """
    erring = [p * (1 - noise) + (1 - p) * noise for p in (*own, *other)]
    unit = math.lcm(*(p.denominator for p in erring))
    chances = [int(p * unit) for p in erring]
    chain = [
        [a * b for a in (mine, unit - mine) for b in (theirs, unit - theirs)]
        for mine, theirs in ((chances[r], chances[4 + _SEEN_BY_THE_OTHER[r]]) for r in _ROUNDS)
    ]
    weights = [0] * 4
    for trees in range(1, 5):
        for steps, roots in _forests(trees):
            if weight := math.prod(chain[a][b] for a, b in steps):
                for root in roots:
                    weights[root] += weight
        if any(weights):
            break
    return tuple(Fraction(weight, sum(weights)) for weight in weights)


def _chances(strategy: Member) -> Shares:
    return tuple(map(Fraction, strategy)) if isinstance(strategy, Strategy) else strategy.chances


@lru_cache(maxsize=16)
def all_shares(strategies: StrategySet, noise: Fraction) -> list[list[Shares]]:
    """By [own strategy][the other's]."""
    chances = [_chances(member) for member in strategies]
    rows: list[list[Shares]] = []
    for code, own in enumerate(chances):
        mirrored = [tuple(row[code][r] for r in _SEEN_BY_THE_OTHER) for row in rows]
        rows.append(mirrored + [pair_shares(own, other, noise) for other in chances[code:]])
    return rows


@lru_cache(maxsize=16)
def pair_payoffs(game: Game, strategies: StrategySet, noise: Fraction) -> Matrix:
    """The row strategy's mean payoff against the column's."""
    return tuple(
        tuple(sum(map(Fraction.__mul__, shares, game.values), Fraction()) for shares in row)
        for row in all_shares(strategies, noise)
    )
