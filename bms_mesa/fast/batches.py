"""Which settings can run as a batch, a bit of a word for each. Asking does not load Numba.

Run r has the same draws in every setting. If settings differ only in payoffs or temperature, they
pick the same cells and neighbors, and with two strategies one word holds a cell of 64 of them.
"""

from typing import NamedTuple

import numpy as np

from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import has_plain_links
from bms_mesa.fast.paths import BIT_PLANES, path_for
from bms_mesa.games.families import PARAMETERS, PublicGoods
from bms_mesa.runs.state import Initial
from bms_mesa.scoring.groups import Groups
from bms_mesa.user_code.own_code import own_code

_TABLE_BYTES = 100_000_000


class BatchKind(NamedTuple):
    """Settings with equal values of this can share a batch."""

    common: tuple[object, ...]
    codes: tuple[int, ...]
    most: int  # settings in a word
    seconds: float  # roughly, for a cell's step in all of them


def _codes(config: Config, initial: Initial | None) -> tuple[int, ...]:
    names = config.strategies.names
    mixed = {names.index(name) for name in config.mix or names}
    given = (
        mixed if initial is None else {*np.flatnonzero(np.bincount(initial[0].ravel())).tolist()}
    )
    return tuple(sorted(given | mixed if config.mutation else given))


def _sums_are_exact(config: Config) -> bool:
    game, q = Groups(config, config.population), config.population.widest
    return game.share(q, 1) * (q + 1) == game.share(q, q + 1)


def batch_kind(config: Config, initial: Initial | None = None) -> BatchKind | None:
    if own_code(config) or not has_plain_links(config):
        return None
    population, in_groups = config.population, isinstance(config.played, PublicGoods)
    degrees, codes = population.possible_degrees or (0,), _codes(config, initial)
    few_neighbors = 0 < degrees[0] <= degrees[-1] <= 8 and len(degrees) <= 4
    if len(codes) != 2 or not few_neighbors or population.all_linked or config.memory:
        return None
    if config.imitation not in ("best", "fermi", "proportional") or path_for(config) is BIT_PLANES:
        return None
    if in_groups and (
        config.imitation == "best" or len(degrees) > 1 or not _sums_are_exact(config)
    ):
        return None
    own = {"game", "temperature", *PARAMETERS}
    common = (
        *((k, v) for k, v in config if k not in own),
        in_groups,
        config.pairwise,
        config.strategies,
    )
    wide = degrees[-1] > 4
    if config.imitation == "best":
        seconds = 70e-9 if config.timing == "asynchronous" else 35e-9
        return BatchKind(common, codes, 64, 2 * seconds if wide else seconds)
    entries, seconds = (256, 24e-9) if wide else (64, 12e-9)
    rows = 4 * sum(degrees) ** 2
    if in_groups:
        entries, rows, seconds = 2 * entries, 2 * entries, 2 * seconds
    return BatchKind(common, codes, min(64, _TABLE_BYTES // (8 * entries * rows)), seconds)
