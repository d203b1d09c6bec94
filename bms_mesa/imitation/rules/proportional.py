"""Hauert and Doebeli (2004), Nature 428, 643; on networks, Santos and Pacheco (2005), Physical
Review Letters 95, 098104."""

from fractions import Fraction

from bms_mesa.cell import Cell
from bms_mesa.imitation.declaration import Parameters, Setting, built_in


def payoff_spread(setting: Setting) -> float:
    """The highest payoff of a game less the lowest, kept within the range of a float."""
    low, high = setting.payoff_range
    return max(float(min(high - low, Fraction(10**300))), 5e-324)


def _parameters(setting: Setting) -> Parameters:
    return {
        "spread": payoff_spread(setting),
        "extra_game": setting.self_play,
        "of_both": setting.population.games_of_both,
        "average": setting.scoring == "average",
    }


def games_compared(own: int, other: int, extra_game: bool, of_both: bool, average: bool) -> int:
    """The number of games that a difference in score is spread over, from two cells' degrees."""
    if average:
        return 1
    games = max(own, other) if of_both else own
    return games + 1 if extra_game else max(games, 1)


@built_in(only_copies=True, needs_bounds=True, derive=_parameters)
def proportional(
    cell: Cell,
    spread: float = 1.0,
    extra_game: bool = False,
    of_both: bool = True,
    average: bool = False,
) -> int:
    """Copy a random role model, in proportion to its lead as a share of the widest possible one."""
    other = cell.random_role_model()
    games = games_compared(cell.degree, other.degree, extra_game, of_both, average)
    adopts = cell.random() < (other.score - cell.score) / (games * spread)
    return other.strategy if adopts else cell.strategy
