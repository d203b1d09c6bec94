"""Which settings can run side by side, a bit of a word for each. Asking does not load Numba.

Run r has the same draws in every setting. If settings differ only in payoffs or temperature, they
pick the same cells and neighbors, and with two strategies one word holds a cell of 64 of them.
"""

from typing import Any, NamedTuple

import numpy as np

from bms_mesa.fast.scope import PLANES, path_for
from bms_mesa.games.families import PARAMETERS, PublicGoods
from bms_mesa.rules.config import Config
from bms_mesa.rules.scoring.groups import Groups
from bms_mesa.rules.state import Initial

_TABLE_BYTES = 100_000_000


class Sharing(NamedTuple):
    """Settings with equal values of this can run side by side."""

    common: tuple[Any, ...]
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


def sharing_of(config: Config, initial: Initial | None = None) -> Sharing | None:
    population, in_groups = config.population, isinstance(config.played, PublicGoods)
    degrees, codes = population.possible_degrees or (0,), _codes(config, initial)
    few_neighbors = 0 < degrees[0] <= degrees[-1] <= 8 and len(degrees) <= 4
    if len(codes) != 2 or not few_neighbors or population.all_linked or config.memory:
        return None
    if config.imitation not in ("best", "fermi", "proportional") or path_for(config) is PLANES:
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
    wide, turns = degrees[-1] > 4, config.timing == "asynchronous"
    if config.imitation == "best":
        return Sharing(common, codes, 64, (1 + wide) * (70e-9 if turns else 35e-9))
    entries = (64 << 2 * wide) << in_groups
    rows = entries if in_groups else 4 * sum(degrees) ** 2
    most = min(64, _TABLE_BYTES // (8 * entries * rows))
    return Sharing(common, codes, most, (1 + wide) * (1 + in_groups) * 12e-9)
