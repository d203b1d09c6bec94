"""Which settings can run side by side, and how. Asking does not load Numba.

Run r has the same draws in every setting. If settings differ only in payoffs or temperature, they
pick the same cells and neighbors. `lanes` then runs 64 of them at once. For two strategies that
compare with one of a few neighbors, the tables of `batched` do that faster.
"""

from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import has_plain_links
from bms_mesa.fast.paths import BIT_PLANES, path_for
from bms_mesa.games.families import PARAMETERS, PublicGoods
from bms_mesa.runs.state import Initial
from bms_mesa.scoring.groups import Groups
from bms_mesa.user_code.own_code import own_code

FEW_NEIGHBORS, MOST_IN_A_LANE = 8, 2**16 - 2  # neighbors
_TABLE_BYTES, _CACHE_BYTES, _LANE_BYTES = 100_000_000, 8_000_000, 500_000_000
_COMPARING = "fermi", "proportional"


class BatchKind(NamedTuple):
    """Settings with equal values of this can share a batch."""

    common: tuple[object, ...]
    codes: tuple[int, ...]
    in_lanes: bool
    most: int  # settings at once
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


def has_few_situations(config: Config, codes: tuple[int, ...]) -> bool:
    population, degrees = config.population, config.population.possible_degrees or (0,)
    has_few = 0 < degrees[0] <= degrees[-1] <= FEW_NEIGHBORS and len(degrees) <= 4
    return has_few and len(codes) == 2 and not population.all_linked


def _by_tables(config: Config, codes: tuple[int, ...]) -> tuple[int, float] | None:
    """How many settings they hold, and their seconds; or None if they cannot take this one."""
    population, in_groups = config.population, isinstance(config.played, PublicGoods)
    degrees = population.possible_degrees or (0,)
    if not has_few_situations(config, codes) or config.imitation not in _COMPARING:
        return None
    if in_groups and (len(degrees) > 1 or not _sums_are_exact(config)):
        return None
    if degrees[-1] > 4 and (in_groups or len(degrees) > 1):  # they would outgrow the cache
        return None
    entries, seconds = (256, 24e-9) if degrees[-1] > 4 else (64, 12e-9)
    rows = 4 * sum(degrees) ** 2
    if in_groups:
        entries, rows, seconds = 2 * entries, 2 * entries, 2 * seconds
    return min(64, _TABLE_BYTES // (8 * entries * rows)), seconds


@cache
def _has_avx512() -> bool:
    from llvmlite.binding import get_host_cpu_features

    with suppress(RuntimeError):  # LLVM cannot tell on some machines
        return bool(get_host_cpu_features().get("avx512f"))
    return False


def _seconds_in_lanes(config: Config, codes: tuple[int, ...]) -> float | None:
    """Or None if they cannot take this setting."""
    population, in_groups = config.population, isinstance(config.played, PublicGoods)
    compares, roles = config.imitation in _COMPARING, len(codes) if config.pairwise else 2
    if not compares and config.imitation not in ("best", "death-birth", "roulette"):
        return None
    if (population.all_linked and (in_groups or not compares)) or (
        in_groups and config.imitation == "best"
    ):
        return None
    widest = population.widest
    if population.possible_degrees is None:  # a hub of a scale-free network stays far below this
        widest = min(widest, int(10 * population.mean_degree * population.cells**0.5))
    size = population.cells * (48 + 128 * (roles - 1))
    if not 2 <= len(codes) <= 4 or widest > MOST_IN_A_LANE or size > _LANE_BYTES:
        return None
    links = 0 if population.all_linked else population.mean_degree
    scores = (2 if compares else links + 1) * (links + 1 if in_groups else 1)
    seconds = 15e-9 + (roles - 1) * (8e-9 * scores + 2e-9 * links)
    if not _has_avx512():
        seconds *= 2
    return seconds * (3 if size > _CACHE_BYTES else 1)


def batch_kind(config: Config, initial: Initial | None = None) -> BatchKind | None:
    if own_code(config) or not has_plain_links(config):
        return None
    if config.memory or path_for(config) is BIT_PLANES:
        return None
    codes, own = _codes(config, initial), {"game", "temperature", *PARAMETERS}
    shared = tuple((name, value) for name, value in config if name not in own)
    common = shared, isinstance(config.played, PublicGoods), config.pairwise, config.strategies
    if by_tables := _by_tables(config, codes):
        return BatchKind(common, codes, False, *by_tables)
    seconds = _seconds_in_lanes(config, codes)
    return BatchKind(common, codes, True, 64, seconds) if seconds else None
