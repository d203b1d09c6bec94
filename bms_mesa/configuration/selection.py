"""Fitness, by which death-birth, roulette and birth-death choose. It must stay above 0."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from bms_mesa.errors import InputError
from bms_mesa.games.families import Played, PublicGoods
from bms_mesa.games.payoffs import Game
from bms_mesa.imitation.arithmetic import fitness
from bms_mesa.imitation.catalog import BY_FITNESS
from bms_mesa.user_code.own_code import own_code

if TYPE_CHECKING:
    from bms_mesa.configuration.config import Config
    from bms_mesa.populations.base import Population


def _lowest_payoff(config: Config, degree: Fraction, widest: Fraction) -> Fraction:
    game, games = config.played, degree + config.self_play
    if not degree:
        return Fraction()
    if isinstance(game, PublicGoods):  # a cooperator alone, in the largest groups
        games = degree + 1
        total = games * min(Fraction(), game.multiplier / (widest + 1) - 1)
        total = total if game.multiplier >= 0 else games * (game.multiplier - 1)
    elif isinstance(game, Game) and not config.pairwise:
        rows = (game.R, game.S), (game.P, game.T)
        total = min(degree * min(row) + config.self_play * row[0] for row in rows)
    else:
        total = games * config.payoff_range[0]
    return total / games if config.scoring == "average" else total


def _refuse_strong_selection(config: Config, degrees: Sequence[float], where: str) -> None:
    """For cells of these `degrees`, which ascend. Under weights, they are sums of those."""
    if config.imitation not in BY_FITNESS or not config.selection:
        return
    if not isinstance(config.played, Played):  # then a negative fitness is refused when it comes
        return
    least, most = Fraction(degrees[0]), Fraction(degrees[-1])
    lowest = min(_lowest_payoff(config, least, most), _lowest_payoff(config, most, most))
    if lowest < 0 and config.memory == 1:
        raise InputError(
            "With memory 1, negative payoffs add up without end, so fitness reaches 0 at any "
            "selection. Lower memory."
        )
    if lowest < 0:
        lowest /= 1 - Fraction(str(config.memory))
    if fitness(lowest, Fraction(str(config.selection))) > 0:  # type: ignore[arg-type]
        return
    limit = 1 / (1 - lowest)
    unit = Fraction(10) ** (math.ceil(math.log10(limit)) - 4)
    raise InputError(
        f"With selection {config.selection:g}, fitness could reach 0{where}, since a score can be "
        f"{float(lowest):.6g}. It must be below {float(limit):.6g}: the largest selection that "
        f"works, to four digits, is {float((math.ceil(limit / unit) - 1) * unit):.4g}."
    )


def refuse_for_network(config: Config, population: Population) -> None:
    """A random network's hubs are known only once a run has drawn it."""
    if config.imitation not in BY_FITNESS:
        return
    degrees: Sequence[float] = population.possible_degrees or (config.degree,)
    where = ""
    if population.weights:
        degrees = population.strengths.min(), population.strengths.max()
        where = f" at a node whose weights sum to {degrees[-1]:g}"
    elif population is not config.population:
        where = f" at a node of degree {degrees[-1]:,} in this network"
    draws_from_all = config.imitation == "birth-death" or config.role_models == "everyone"
    if draws_from_all and own_code(config).declared.changes_links:  # others check as they go
        degrees, where = (1, degrees[-1] + population.cells), " at a node that links to everyone"
    _refuse_strong_selection(config, degrees, where)
