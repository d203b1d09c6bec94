"""Each setting's rule as one bit of the words in a table.

A cell's *role* is its action, or between pairs its strategy. Whether it copies a neighbor depends
on the draw and on a few bits, the *key*: the two roles, and what each cell sees apart from the
other. All thresholds of all settings are sorted. Between two of them, a row of the table has for
each key the word of the settings that copy.
"""

from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from bms_mesa.arrays import Bytes, Floats, Indices, Ints
from bms_mesa.fast.lanes import aligned_zeros
from bms_mesa.rules.adoption import adoption_thresholds
from bms_mesa.rules.config import Config
from bms_mesa.rules.scoring.choosing import scoring_for
from bms_mesa.rules.scoring.groups import Groups
from bms_mesa.splitmix import CERTAIN, DIGITS

GUIDE_DIGITS, RANK_BITS = 14, 6


class Tables(NamedTuple):
    wide: bool  # cells have up to eight neighbors, and not four
    in_groups: bool
    matched: bool  # roles are strategies, so only opposite roles matter and one is in the key
    bits: int  # of a key
    rows: Ints  # under `best`: by class of degree, rank bit, and role and count
    bounds: Ints  # the draws at which rows end
    guide: Indices  # by two classes of degree and a draw's leading digits: its row, or one before
    doubtful: Bytes  # by row: rounding differs within one key, so each setting is worked out
    group_payoffs: Floats  # for that: by setting, role and contributors
    temperatures: Floats


def payoffs_by_role(config: Config, codes: tuple[int, ...], degree: int) -> Floats:
    """By [role, neighbors of role 1]; in groups, by [role, contributors to all one's groups]."""
    scoring, roles = scoring_for(config, config.population), np.arange(2)[:, None]
    if isinstance(scoring, Groups):
        totals = scoring.share(degree, 1) * np.arange((degree + 1) ** 2 + 1)
        return scoring.as_payoffs(totals - scoring.fee * (degree + 1) * roles, degree)
    if config.pairwise:
        whole, n = scoring.tables.whole[np.ix_(codes, codes)], np.arange(degree + 1)
        totals = (
            whole[:, 1:] * n
            + whole[:, :1] * (degree - n)
            + config.self_play * whole.diagonal()[:, None]
        )
        return scoring.as_payoffs(totals, degree)
    return scoring.table[scoring.situations.base[degree] :][: 2 * degree + 2].reshape(-1, 2).T


def _key(own: Any, other: Any, role: int, their_role: int, shape: Tables) -> Any:
    """The order of the bits is that of `sides.imitation`. In groups, `own` is the difference."""
    if shape.in_groups:
        low, high = own & 31 | role << 5, own >> 5
    else:
        low, high = own & 3 | (other & 3) << 2 | role << 4, own >> 2 | other >> 2 << 1
    place = 5 + shape.in_groups
    return low | high << place | (0 if shape.matched else their_role << place + 2 * shape.wide)


def _thresholds(
    config: Config, codes: tuple[int, ...], degrees: tuple[int, int], shape: Tables
) -> Ints:
    """The least and the most for each key. They differ only by rounding, and only in groups."""
    found = np.array(
        [np.full(1 << shape.bits, CERTAIN + 1), np.zeros(1 << shape.bits, dtype=np.int64)]
    )
    own, other = (payoffs_by_role(config, codes, degree) for degree in degrees)
    degree = max(degrees) if config.population.games_of_both else degrees[0]
    for role, theirs in ((0, 1), (1, 0)) if shape.matched else product((0, 1), repeat=2):
        if shape.in_groups:
            thresholds, middle = (
                adoption_thresholds(config, own[role], other[theirs], degree),
                63 if shape.wide else 15,
            )
            mine, yours = np.indices(thresholds.shape)
            possible = abs(yours - mine) <= middle
            keys, thresholds = (
                _key(yours - mine + middle, 0, role, theirs, shape)[possible],
                thresholds[possible],
            )
        else:
            scores = own[role, theirs:][: degrees[0]], other[theirs, role:][: degrees[1]]
            thresholds = adoption_thresholds(config, *scores, degree)
            keys = _key(*np.indices(thresholds.shape), role, theirs, shape)  # type: ignore[call-arg]
        np.minimum.at(found[0], keys, thresholds)
        np.maximum.at(found[1], keys, thresholds)
    return np.minimum(found, found[1])


def _rows(thresholds: Ints) -> tuple[Ints, Ints, Bytes]:
    """From [setting, least or most, key]."""
    bounds = np.unique(np.append(thresholds[thresholds > 0], CERTAIN))
    least, most = np.searchsorted(bounds, thresholds, "right").swapaxes(0, 1)
    ending = np.zeros((len(bounds) + 1, thresholds.shape[2]), dtype=np.int64)
    for setting, ends in enumerate(least):
        ending[ends, np.arange(len(ends))] |= np.int64(1) << setting
    doubts = np.bincount(least.ravel(), minlength=len(ending)) - np.bincount(
        most.ravel(), minlength=len(ending)
    )
    rows = np.bitwise_or.accumulate(ending[:0:-1])[::-1]
    return rows, bounds, (doubts.cumsum()[:-1] > 0).astype(np.uint8)


def _rank_rows(
    configs: tuple[Config, ...], codes: tuple[int, ...], degrees: tuple[int, ...]
) -> Ints:
    rows = np.zeros((len(degrees), RANK_BITS, 2, 16), dtype=np.int64)
    for setting, config in enumerate(configs):
        payoffs = [payoffs_by_role(config, codes, degree) for degree in degrees]
        levels = np.unique(np.concatenate(payoffs, axis=1))
        for row, own in zip(rows, payoffs, strict=True):
            bits = np.searchsorted(levels, own) >> np.arange(RANK_BITS)[:, None, None] & 1
            row[:, :, : own.shape[1]] |= bits << setting
    return rows


def _aligned(parts: list[Ints]) -> Ints:
    words = aligned_zeros(sum(part.size for part in parts)).view(np.int64)
    np.concatenate(parts, out=words.reshape(-1, *parts[0].shape[1:]))
    return words


@lru_cache(maxsize=2)
def tables_of(configs: tuple[Config, ...], codes: tuple[int, ...], matched: bool) -> Tables:
    first, degrees = configs[0], configs[0].population.possible_degrees
    wide, in_groups = degrees[-1] > 4, isinstance(scoring_for(first, first.population), Groups)
    none = (
        np.zeros(1, np.int64),
        np.zeros(1, np.int64),
        np.zeros(1, np.uint32),
        np.zeros(1, np.uint8),
    )
    bits, temperatures = 6 + in_groups + 2 * wide - matched, [c.temperature for c in configs]
    shape = Tables(wide, in_groups, matched, bits, *none, np.zeros(1), np.array(temperatures))
    if first.imitation == "best":
        return shape._replace(rows=_aligned([_rank_rows(configs, codes, degrees)]))
    pairs = product(degrees, repeat=2)
    parts = [
        _rows(np.array([_thresholds(c, codes, pair, shape) for c in configs])) for pair in pairs
    ]  # type: ignore[arg-type]
    rows, bounds, doubtful = map(list, zip(*parts, strict=True))
    leading, starts = (
        np.arange(1 << GUIDE_DIGITS) << DIGITS - GUIDE_DIGITS,
        np.cumsum([0, *map(len, bounds)]),
    )
    guide = [
        start + np.searchsorted(own, leading, "right")
        for start, own in zip(starts, bounds, strict=False)
    ]
    payoffs = [payoffs_by_role(config, codes, degrees[0]) for config in configs]
    return shape._replace(
        rows=_aligned(rows),
        bounds=np.concatenate(bounds),
        guide=np.concatenate(guide).astype(np.uint32),
        doubtful=np.concatenate(doubtful),
        group_payoffs=np.ravel(payoffs),
    )
