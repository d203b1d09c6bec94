"""What this path reads: the rule as numbers, the order of the planes, and its scratch."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Floats, Ints, Words
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.hints import opaque
from bms_mesa.compiling.vectors import WIDTH, load, load_beyond
from bms_mesa.configuration.config import Config
from bms_mesa.fast.circuits import Bits
from bms_mesa.fast.sliced import Sliced
from bms_mesa.scoring.majority import forced_defection, majority
from bms_mesa.scoring.totalistic import payoff_table

# Strategies have two copies: a step reads one and writes the other. The planes from `RANKS` on are
# what a cell makes of its neighbors' actions: its payoff's rank, whether they count as
# cooperating, and whether it must defect.
ACTIONS, STRATEGIES, RANKS, MOOD, FORCED, PLANES = 0, 1, 9, 14, 15, 16
PENDING = 32  # steps whose counts are gathered before they are written out


class PlaneRule(NamedTuple):
    moore: bool
    stochastic: bool
    literal: bool
    previous: bool
    self_play: bool
    fine: bool  # whether ranks need their lowest bit, as those of some games do
    cells: int
    payoffs: Floats
    tables: Ints  # for each plane from `RANKS` on, the five of `Workspace.functions` that make it


class Workspace(NamedTuple):
    run_keys: Words  # for each lane
    columns: Words  # for each lane, how far it lies east of the first
    one_word: Words
    inside_rows: Words
    inside_columns: Words
    cells: Words  # for each lane, how many it holds
    living: Ints  # how many strategies may be left, and then their codes
    functions: Words  # scratch: the 16 functions of two bits
    flips: Sliced
    wins: Words  # scratch of `imitation`


@inline
def strategy_plane(step: int) -> int:
    return STRATEGIES + 4 * (step & 1)


@inline
def four_planes(words: Words | Ints, at: int, plane: int) -> Bits:
    return (
        load(words, at),
        load_beyond(words, at, plane),
        load_beyond(words, at, 2 * plane),
        load_beyond(words, at, 3 * plane),
    )


@inline
def five_planes(words: Words, at: int, plane: int) -> Bits:
    return *four_planes(words, at, plane), load_beyond(words, at, 4 * plane)


@inline
def rank_at(words: Words, at: int, plane: int) -> Bits:
    return five_planes(words, opaque(at + RANKS * plane), plane)


def _ranks(config: Config) -> Ints:
    """The order of the payoffs by [action, cooperators], doubled if it has at most 16 steps.

    A neighborhood is all C, or all D, or has a C beside a D. So its best payoff has a floor, and
    those under the floor need not be told apart.
    """
    q, totals = config.q, payoff_table(config)[config.q]
    defecting, cooperating = totals[:, : q + 1]
    floor = min(cooperating[q], defecting[0], max(cooperating[:q].min(), defecting[1:].min()))
    totals = np.where(totals < floor, -np.inf, totals)
    levels = np.unique(totals[:, : q + 1])
    ranks = np.searchsorted(levels, totals).clip(max=len(levels) - 1)
    return 2 * ranks if len(levels) <= 16 else ranks


def _truth_tables(values: Ints) -> Ints:
    """For each bit of `values[action, cooperators]`: tables over the count's two low bits."""
    plain, with_four, acting, with_both = values[:, :8].reshape(4, 4)
    with_eight = [*values[:, 8] ^ values[[0, 1], [0, 1]], 0, 0]
    changes = plain ^ with_four, plain ^ acting, plain ^ with_four ^ acting ^ with_both, with_eight
    bits = np.array([plain, *changes]) >> np.arange(PLANES - RANKS)[:, None, None] & 1
    return WIDTH * (bits << np.arange(4)).sum(axis=2).ravel()


@lru_cache(maxsize=64)
def plane_rule(config: Config) -> PlaneRule:
    ranks, n = _ranks(config), np.arange(9)
    mood, forced = n > majority(config, config.q), n == forced_defection(config, config.q)
    return PlaneRule(
        moore=config.q == 8,
        stochastic=config.update == "stochastic",
        literal=forced_defection(config, config.q) >= 0,
        previous=config.payoff_timing == "previous",
        self_play=config.self_play,
        fine=bool((ranks & 1).any()),
        cells=config.population.cells,
        payoffs=np.array(config.payoffs.values, dtype=float),
        tables=_truth_tables(ranks | mood << MOOD - RANKS | forced << FORCED - RANKS),
    )
