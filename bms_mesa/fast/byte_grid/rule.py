"""A `Config` as the numbers and tables that this path reads, and the arrays it writes."""

from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Bytes, Floats, Ints, Words
from bms_mesa.configuration.config import Config
from bms_mesa.fast.sliced import Sliced
from bms_mesa.imitation.rules.proportional import payoff_spread
from bms_mesa.runs.randomness import mutants, threshold
from bms_mesa.scoring.memory import score_grid
from bms_mesa.scoring.totalistic import payoff_table

BEST, FERMI, PROPORTIONAL = range(3)
_IMITATIONS = {"best": BEST, "fermi": FERMI, "proportional": PROPORTIONAL}
BLOCK = 1024  # cells that imitation takes at a time, so that its scratch stays in the cache


class GridRule(NamedTuple):
    stochastic: bool
    previous: bool
    self_play: bool
    average: bool
    totals: Floats  # [18·degree + 9·action + cooperators]; −∞ off the lattice, where degree is 0
    payoffs: Floats
    memory: float
    grid: float
    imitation: int
    random_tie: bool
    temperature: float
    spread: float
    mutation: int
    mutants: Bytes


class Arrays(NamedTuple):
    """Flat arrays as `layout` describes, and scratch."""

    strategies: Bytes
    next_strategies: Bytes
    actions: Bytes
    cooperators: Bytes  # among the neighbors
    scores: Floats
    majority: Bytes  # a neighborhood with more cooperators than this counts as C
    forced: Bytes  # with just this many, the cell plays D; 15 for never
    drawn: Bytes  # three leading digits of the neighborhood's draw, and the noise above them
    places: Words
    flips: Sliced
    draws: Ints  # this and the next three hold one block
    gains: Floats  # under `best`, masks pass through it as words
    picks: Bytes
    entries: Bytes  # of `GridRule.totals`
    counts: Ints


def grid_rule(config: Config) -> GridRule:
    totals = payoff_table(config)
    totals[0] = -np.inf
    return GridRule(
        stochastic=config.update == "stochastic",
        previous=config.payoff_timing == "previous",
        self_play=config.self_play,
        average=config.scoring == "average",
        totals=totals.ravel(),
        payoffs=np.array(config.payoffs.values, dtype=float),
        memory=config.memory,
        grid=score_grid(config),
        imitation=_IMITATIONS[str(config.imitation)],
        random_tie=config.imitation_tie == "random",
        temperature=config.temperature,
        spread=payoff_spread(config),
        mutation=threshold(config.mutation),
        mutants=mutants(config),
    )
