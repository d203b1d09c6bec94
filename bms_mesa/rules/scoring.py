"""A round's total payoff and the score that imitation compares."""

import math
from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bms_mesa.games.payoffs import Game
from bms_mesa.games.strategies import C, D
from bms_mesa.rules.config import Config
from bms_mesa.rules.geometry import degrees, neighbor_sum

_LARGEST = Fraction(10**300)
_EXACT_BELOW = 2**48  # leaves a float five bits for the rounding errors of one step


def total(game: Game, action: int, cooperators: int, q: int, self_play: bool) -> Fraction:
    """The exact payoff of one action against q neighbors."""
    if action == C:
        return (cooperators + self_play) * game.R + (q - cooperators) * game.S
    return cooperators * game.T + (q - cooperators + self_play) * game.P


def payoff_table(config: Config) -> NDArray[np.float64]:
    """Totals by [q, action, cooperators], as floats that compare just as the exact ones do."""
    return _payoff_table(config.payoffs, degrees(config), config.self_play)


@lru_cache(maxsize=256)
def _payoff_table(game: Game, qs: tuple[int, ...], self_play: bool) -> NDArray[np.float64]:
    totals = {
        (q, action, n): total(game, action, n, q, self_play)
        for q in qs
        for action in (D, C)
        for n in range(q + 1)
    }
    floats, last = {}, -math.inf
    for level in sorted(set(totals.values())):
        # Totals closer than a float can tell are moved apart, so that they do not tie.
        nearest = float(max(-_LARGEST, min(level, _LARGEST)))
        floats[level] = last = max(nearest, math.nextafter(last, math.inf))
    table = np.zeros((9, 2, 9))
    for index, level in totals.items():
        table[index] = floats[level]
    table.flags.writeable = False
    return table


def payoff_ranks(config: Config) -> NDArray[np.int64]:
    """The rank of each total, by [kind of cell, action, cooperators]; inner cells come last."""
    table = payoff_table(config)
    qs = degrees(config)
    levels = np.unique(np.concatenate([table[q, :, : q + 1].ravel() for q in qs]))
    ranks = np.zeros((len(qs), 2, 9), dtype=np.int64)
    for kind, q in enumerate(qs):
        ranks[kind, :, : q + 1] = np.searchsorted(levels, table[q, :, : q + 1])
    return ranks


def round_payoffs(config: Config, actions: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Each cell's total when the lattice plays `actions`."""
    q = neighbor_sum(config, np.ones_like(actions))
    return payoff_table(config)[q, actions, neighbor_sum(config, actions)]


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
