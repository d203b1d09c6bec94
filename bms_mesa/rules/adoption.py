"""Probabilities of copying one neighbor. Both engines run these very functions."""

from fractions import Fraction

import numpy as np

from bms_mesa.arrays import Floats, Ints
from bms_mesa.games.families import PublicGoods
from bms_mesa.rules.config import Config
from bms_mesa.splitmix import CERTAIN


def fermi(gain: float, K: float) -> float:
    """1 / (1 + exp(−gain / K)), to within 1e-12.

    The exponential is a Taylor series of x/256, squared eight times. Unlike the C library's, it
    gives the same bits on every machine, and it vectorizes.
    """
    x = max(-40.0, min(40.0, -gain / K)) / 256
    square = x * x
    power = 1 + x + square * (1 / 2 + x * (1 / 6)) + square * square * (1 / 24 + x * (1 / 120))
    for _ in range(8):
        power *= power
    return 1 / (1 + power)


def proportional(gain: float, games: int, spread: float) -> float:
    """The gain as a share of the widest possible one; outside [0, 1] it acts as 0 or 1."""
    return gain / (games * spread)


def happens(draw: int, probability: float) -> bool:
    return draw < probability * CERTAIN


def payoff_spread(config: Config) -> float:
    """The highest payoff of a game less the lowest, kept within the range of a float."""
    low, high = config.payoff_range
    return max(float(min(high - low, Fraction(10**300))), 5e-324)


def games_compared(own: int, other: int, self_play: bool, of_both: bool, average: bool) -> int:
    """The number of games by which proportional imitation divides, from two cells' degrees."""
    return 1 if average else (max(own, other) if of_both else own) + self_play


def adoption_thresholds(config: Config, own: Floats, other: Floats, degree: int) -> Ints:
    """By [own score, the other's]: a lower draw copies. `degree` counts the games."""
    gains, places = np.unique(other - own[:, None], return_inverse=True)
    if config.imitation == "fermi":
        chances = np.array([fermi(gain, config.temperature) for gain in gains.tolist()])
    else:
        games = games_compared(degree, degree, config.self_play, False, config.scoring == "average")
        with np.errstate(over="ignore"):
            chances = np.asarray(proportional(gains, games, payoff_spread(config)))  # type: ignore[arg-type]
    thresholds = np.ceil(np.clip(chances, 0, 1) * CERTAIN).astype(np.int64)
    return thresholds[places].reshape(len(own), len(other))


def has_own_game(config: Config) -> bool:
    """Whether a cell has a game besides one for each neighbor."""
    return config.self_play or isinstance(config.played, PublicGoods)


def highest_payoff(config: Config) -> float:
    """No game pays more, and neither does having none."""
    return float(min(max(config.payoff_range[1], Fraction()), Fraction(10**300)))
