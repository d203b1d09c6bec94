"""What the tuned path reads: the rule as numbers, the order of the planes, and its scratch."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Ints, Words
from bms_mesa.fast.circuits import Bits
from bms_mesa.fast.draws import digit_masks
from bms_mesa.fast.lanes import WIDTH, load, load_beyond
from bms_mesa.machine.compiler import piece
from bms_mesa.rules.config import Config
from bms_mesa.rules.majority import forced_defection, majority
from bms_mesa.rules.randomness import threshold
from bms_mesa.rules.scoring.totalistic import payoff_table

# Actions and strategies have two copies each: a step reads one and writes the other.
ACTIONS, STRATEGIES, RANKS, PLANES = 0, 2, 10, 15
RANK_BITS = 5
PENDING = 32  # steps whose counts are gathered before they are written out


class PlaneRule(NamedTuple):
    moore: bool
    stochastic: bool
    majority: int  # a neighborhood with more cooperators than this counts as C
    literal: bool
    previous: bool
    self_play: bool
    noisy: bool
    noise: Words
    cells: int
    payoffs: Floats
    rank_tables: Ints  # [rank bit, part]: which of `Workspace.functions` is that part's truth table


class Workspace(NamedTuple):
    run_keys: Words  # for each lane
    columns: Words  # for each lane, how far it lies east of the first
    one_word: Words
    inside_rows: Words
    inside_columns: Words
    cells: Words  # for each lane, how many it holds
    living: Ints  # how many strategies may be left, and then their codes
    functions: Words  # scratch: the 16 functions of two bits
    counts: Ints  # scratch: 18 rows of lanes for each pending step


@piece
def action_plane(step: int) -> int:
    return ACTIONS + (step & 1)


@piece
def strategy_plane(step: int) -> int:
    return STRATEGIES + 4 * (step & 1)


@piece
def four_planes(words: Words | Ints, at: int, plane: int) -> Bits:
    return (
        load(words, at),
        load_beyond(words, at, plane),
        load_beyond(words, at, 2 * plane),
        load_beyond(words, at, 3 * plane),
    )


def _rank_tables(config: Config) -> NDArray[np.int64]:
    """For each rank bit: truth tables over the count's low bits, as `rounds.rank` needs."""
    totals = payoff_table(config)[config.q]
    ranks = np.searchsorted(np.unique(totals[:, : config.q + 1]), totals)
    plain, with_four, acting, with_both = ranks[:, :8].reshape(4, 4)
    with_eight = [*ranks[:, 8] ^ ranks[[0, 1], [0, 1]], 0, 0]
    changes = plain ^ with_four, plain ^ acting, plain ^ with_four ^ acting ^ with_both, with_eight
    parts = np.array([plain, *changes])
    bits = parts >> np.arange(RANK_BITS)[:, None, None] & 1
    return WIDTH * (bits << np.arange(4)).sum(axis=2)


@lru_cache(maxsize=64)
def plane_rule(config: Config) -> PlaneRule:
    return PlaneRule(
        moore=config.q == 8,
        stochastic=config.update == "stochastic",
        majority=majority(config, config.q),
        literal=forced_defection(config, config.q) >= 0,
        previous=config.payoff_timing == "previous",
        self_play=config.self_play,
        noisy=config.noise > 0,
        noise=digit_masks(threshold(config.noise)),
        cells=config.population.cells,
        payoffs=np.array(config.payoffs.values, dtype=float),
        rank_tables=_rank_tables(config),
    )
