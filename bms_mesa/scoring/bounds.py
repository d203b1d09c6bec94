"""How high a cell's score can get."""

from fractions import Fraction

from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import role_models_of
from bms_mesa.games.families import PublicGoods
from bms_mesa.user_code.functions import Function


def has_extra_game(config: Config) -> bool:
    """Whether a cell has a game besides one for each neighbor."""
    return config.self_play or isinstance(config.played, PublicGoods)


def highest_payoff(config: Config) -> float:
    """No game pays more, and neither does having none."""
    return float(min(max(config.payoff_range[1], Fraction()), Fraction(10**300)))


def has_bounds(config: Config) -> bool:
    """Whether the game is built in, so that the range of its payoffs is known."""
    return config.played is not None and not isinstance(config.played, Function)


def uses_lottery(config: Config) -> bool:
    """Whether a parent is drawn from the whole population, by `model/lottery.py`."""
    copied = role_models_of(config) or config.population
    by_fitness = config.imitation in ("death-birth", "roulette") and copied.all_linked
    return has_bounds(config) and (by_fitness or config.imitation == "birth-death")
