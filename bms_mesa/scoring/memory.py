"""The score that imitation compares when past rounds count too."""

import math
from fractions import Fraction

import numpy as np

from bms_mesa.configuration.config import Config
from bms_mesa.games.families import PublicGoods
from bms_mesa.games.payoffs import Game
from bms_mesa.scoring.bounds import has_bounds, has_extra_game
from bms_mesa.scoring.pairs import exact_matrix
from bms_mesa.scoring.units import game_counts, units_in_one

_LARGEST = Fraction(10**300)
_EXACT_BELOW = 2**48  # leaves a float five bits for the rounding errors of one step


def _finest(config: Config, limit: Fraction) -> Fraction:
    """The payoffs' common denominator. One that would be too large gives way to a power of 2."""
    game, extra_game = config.played, has_extra_game(config)
    if isinstance(game, PublicGoods):
        denominators = [game.multiplier.denominator * n for n in game_counts(config, True)]
    else:
        payoffs = sum(exact_matrix(config), ()) if config.pairwise else config.payoffs.values
        denominators = [payoff.denominator for payoff in payoffs]
    if config.scoring == "average":
        counts = game_counts(config, extra_game)
        denominators = [d * count for d in set(denominators) for count in counts]
    elif isinstance(game, Game) and not config.pairwise:
        return Fraction(math.lcm(*denominators))
    return units_in_one([*denominators, 1], 2**53 / (64 * limit), 64)


def score_grid(config: Config) -> float:
    """With memory, scores are rounded to multiples of 1/grid, so that equal sums tie.

    The grid holds the payoffs' common denominator and as many powers of the memory's as fit.
    Scores are exact for that many steps, and for good when the memory is 1. A user's game has no
    known denominator, and neither have weights. Their grid is 0, which rounds nothing.
    """
    weights = config.population.weights
    if not has_bounds(config) or (weights and (weights.whole != weights.units).any()):
        return 0.0
    memory, population = Fraction(str(config.memory)), config.population
    steps = 1 / max(1 - memory, Fraction(1, 2**20))
    games = min(population.widest, 64) if population.side is None else config.q
    largest = max(*map(abs, config.payoff_range), 10**20 / _LARGEST) * (games + 1) * steps
    grid = _finest(config, _EXACT_BELOW / largest)
    if 0 < memory < 1:
        for factor in (memory.denominator, 2):
            while largest * grid * factor < _EXACT_BELOW:
                grid *= factor
    while largest * grid > _EXACT_BELOW**2 or grid > _LARGEST:  # too fine to round anything
        grid /= _EXACT_BELOW
    return float(grid)


def remembered(payoff: float, past: float, memory: float, grid: float) -> float:
    """This round's payoff plus a share of the last score."""
    score = payoff + memory * past
    return float(np.rint(score * grid)) / grid if grid else score
