"""How high a cell's score can get."""

from fractions import Fraction

from bms_mesa.configuration.config import Config
from bms_mesa.games.families import PublicGoods


def has_own_game(config: Config) -> bool:
    """Whether a cell has a game besides one for each neighbor."""
    return config.self_play or isinstance(config.played, PublicGoods)


def highest_payoff(config: Config) -> float:
    """No game pays more, and neither does having none."""
    return float(min(max(config.payoff_range[1], Fraction()), Fraction(10**300)))
