"""Payoffs as whole numbers of a small unit, so that totals do not depend on the order of a sum."""

import math
from collections.abc import Iterable
from fractions import Fraction

from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import is_tallied


def units_in_one(denominators: Iterable[int], largest: Fraction, games: int) -> Fraction:
    """A multiple of as many of the denominators as fit, smallest first.

    Totals of `games` payoffs up to `largest` then fit in 62 bits, and those of up to 64 games are
    exact as floats. If a denominator does not fit, the unit is as small as that allows.
    """
    room = min(Fraction(2**53, min(games, 64)), Fraction(2**62, games))
    limit = room / max(largest, Fraction(1, 10**200))
    units, exact = 1, True
    for denominator in sorted(set(denominators)):
        fits = (wider := math.lcm(units, denominator)) <= min(room, limit)
        units, exact = wider if fits else units, exact and fits
    return Fraction(units) if exact else units * Fraction(2) ** math.floor(math.log2(limit / units))


def game_counts(config: Config, extra_game: bool) -> list[int]:
    """The numbers of games that cells may have. Where any may occur, the likely ones."""
    degrees = None if is_tallied(config) else config.population.possible_degrees
    return [degree + extra_game for degree in degrees or range(1, 64) if degree]
