"""The score that imitation compares when past rounds count too."""

import math
from fractions import Fraction

import numpy as np

from bms_mesa.rules.config import Config

_LARGEST = Fraction(10**300)
_EXACT_BELOW = 2**48  # leaves a float five bits for the rounding errors of one step


def score_grid(config: Config) -> float:
    """With memory, scores are rounded to multiples of 1/grid, so that equal sums tie.

    The grid holds the payoffs' common denominator and as many powers of the memory's as fit.
    Scores are exact for that many steps, and for good when the memory is 1.
    """
    payoffs = config.payoffs.values
    memory = Fraction(str(config.memory))
    grid = Fraction(math.lcm(*(payoff.denominator for payoff in payoffs)))
    steps = 1 / max(1 - memory, Fraction(1, 2**20))
    largest = max(*(abs(payoff) for payoff in payoffs), 10**20 / _LARGEST) * (config.q + 1) * steps
    for factor in (memory.denominator, 2) if 0 < memory < 1 else ():
        while largest * grid * factor < _EXACT_BELOW:
            grid *= factor
    while largest * grid > _EXACT_BELOW**2 or grid > _LARGEST:  # too fine to round anything
        grid /= _EXACT_BELOW
    return float(grid)


def remembered(payoff: float, past: float, memory: float, grid: float) -> float:
    """This round's payoff plus a share of the last score."""
    return np.rint((payoff + memory * past) * grid) / grid
