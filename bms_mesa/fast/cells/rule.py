"""A `Config` as the numbers and tables that the general path reads, and the arrays it writes."""

from typing import Any, NamedTuple

import numpy as np

from bms_mesa.fast.draws import digit_masks
from bms_mesa.fast.lanes import Words
from bms_mesa.rules.adoption import payoff_spread
from bms_mesa.rules.census import float_payoffs
from bms_mesa.rules.config import Config
from bms_mesa.rules.randomness import mutants, threshold
from bms_mesa.rules.scoring import payoff_table, score_grid

BEST, FERMI, PROPORTIONAL = range(3)
_IMITATIONS = {"best": BEST, "fermi": FERMI, "proportional": PROPORTIONAL}
BLOCK = 1024  # cells that imitation takes at a time, so that its scratch stays in the cache


class CellRule(NamedTuple):
    asynchronous: bool
    stochastic: bool
    noise: int
    noise_digits: Words
    previous: bool
    self_play: bool
    totals: Any  # [18·degree + 9·action + cooperators]; −∞ off the lattice, where degree is 0
    payoffs: Any
    memory: float
    grid: float
    imitation: int
    random_tie: bool
    temperature: float
    spread: float
    mutation: int
    mutants: Any


class Cells(NamedTuple):
    """Flat arrays as `layout` describes, and scratch."""

    strategies: Any
    next_strategies: Any
    actions: Any
    cooperators: Any  # among the neighbors
    scores: Any
    majority: Any  # a neighborhood with more cooperators than this counts as C
    forced: Any  # with just this many, the cell plays D; 15 for never
    drawn: Any  # three leading digits of the neighborhood's draw, and the noise above them
    places: Words
    draws: Any  # this and the next three hold one block
    gains: Any
    picks: Any
    entries: Any  # of `CellRule.totals`
    counts: Any


def cell_rule(config: Config) -> CellRule:
    totals = payoff_table(config).copy()
    totals[0] = -np.inf
    return CellRule(
        asynchronous=config.timing == "asynchronous",
        stochastic=config.update == "stochastic",
        noise=threshold(config.noise),
        noise_digits=digit_masks(threshold(config.noise)),
        previous=config.payoff_timing == "previous",
        self_play=config.self_play,
        totals=totals.ravel(),
        payoffs=float_payoffs(config),
        memory=config.memory,
        grid=score_grid(config),
        imitation=_IMITATIONS[config.imitation],
        random_tie=config.imitation_tie == "random",
        temperature=config.temperature,
        spread=payoff_spread(config),
        mutation=threshold(config.mutation),
        mutants=mutants(config.mix),
    )
