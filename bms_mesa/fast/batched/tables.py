"""Each setting's rule as one bit of the words in a table.

A cell's *role* is its action, or between pairs its strategy. Whether it copies a neighbor depends
on the draw and on a few bits, the *key*: the two roles, and what each cell sees apart from the
other. All thresholds of all settings are sorted. Between two of them, a row of the table has for
each key the word of the settings that copy.
"""

from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from bms_mesa.arrays import Bytes, Floats, Indices, Ints
from bms_mesa.compiling.structs import UNUSED, Struct
from bms_mesa.compiling.vectors import aligned_zeros
from bms_mesa.configuration.config import Config
from bms_mesa.fast.adoption import adoption_thresholds
from bms_mesa.games.families import PublicGoods
from bms_mesa.scoring.choosing import scoring_for
from bms_mesa.scoring.groups import Groups
from bms_mesa.scoring.pairs import Pairs
from bms_mesa.scoring.totalistic import Totalistic
from bms_mesa.splitmix import CERTAIN, DIGITS

GUIDE_DIGITS = 14
_MOST_APART = 15  # contributors, between the groups of two cells that have four neighbors


class Tables(Struct):
    wide: bool  # cells have up to eight neighbors, and not four; never in groups
    in_groups: bool
    matched: bool  # roles are strategies, so only opposite roles matter and one is in the key
    bits: int  # of a key
    rows: Ints = UNUSED
    bounds: Ints = UNUSED  # the draws at which rows end
    guide: Indices = UNUSED  # by two classes of degree and a draw's top digits: at most its row
    doubtful: Bytes = UNUSED  # by row: rounding differs within a key, so each setting is worked out
    group_payoffs: Floats = UNUSED  # for that: by setting, role and contributors
    temperatures: Floats


def payoffs_by_role(config: Config, codes: tuple[int, ...], degree: int) -> Floats:
    """By [role, neighbors of role 1]; in groups, by [role, contributors to all one's groups]."""
    scoring, roles = scoring_for(config, config.population), np.arange(2)[:, None]
    if isinstance(scoring, Groups):
        totals = scoring.share(degree, 1) * np.arange((degree + 1) ** 2 + 1)
        return scoring.as_payoffs(totals - scoring.fee * (degree + 1) * roles, degree)
    if isinstance(scoring, Pairs):
        whole, n = scoring.tables.whole[np.ix_(codes, codes)], np.arange(degree + 1)
        totals = whole[:, 1:] * n + whole[:, :1] * (degree - n)
        if config.self_play:
            totals += whole.diagonal()[:, None]
        return scoring.as_payoffs(totals, degree)
    return Totalistic(config, config.population).by_action(degree)


def _key(own: Any, other: Any, role: int, their_role: int, shape: Tables) -> Ints:
    """The order of the bits is that of `imitation`. In groups, `own` is the difference."""
    if shape.in_groups:
        key = own | role << 5
    else:
        key = own & 3 | (other & 3) << 2 | role << 4 | (own >> 2) << 5 | (other >> 2) << 6
    return key if shape.matched else key | their_role << (shape.bits - 1)


def _thresholds(
    config: Config, codes: tuple[int, ...], degrees: tuple[int, ...], shape: Tables
) -> Ints:
    """The least and the most for each key. They differ only by rounding, and only in groups."""
    found = np.array(
        [np.full(1 << shape.bits, CERTAIN + 1), np.zeros(1 << shape.bits, dtype=np.int64)]
    )
    own, other = (payoffs_by_role(config, codes, degree) for degree in degrees)
    degree = max(degrees) if config.population.games_of_both else degrees[0]
    for role, theirs in ((0, 1), (1, 0)) if shape.matched else product((0, 1), repeat=2):
        if shape.in_groups:
            thresholds = adoption_thresholds(config, own[role], other[theirs], degree)
            mine, yours = np.indices(thresholds.shape)
            possible = abs(yours - mine) <= _MOST_APART
            keys = _key(yours - mine + _MOST_APART, 0, role, theirs, shape)[possible]
            thresholds = thresholds[possible]
        else:
            scores = own[role, theirs:][: degrees[0]], other[theirs, role:][: degrees[1]]
            thresholds = adoption_thresholds(config, *scores, degree)
            mine, yours = np.indices(thresholds.shape)
            keys = _key(mine, yours, role, theirs, shape)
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


def _aligned(parts: list[Ints]) -> Ints:
    words = aligned_zeros(sum(part.size for part in parts)).view(np.int64)
    np.concatenate(parts, out=words.reshape(-1, *parts[0].shape[1:]))
    return words


@lru_cache(maxsize=2)
def tables_of(configs: tuple[Config, ...], codes: tuple[int, ...], matched: bool) -> Tables:
    first, degrees = configs[0], configs[0].population.possible_degrees or ()
    wide, in_groups = degrees[-1] > 4, isinstance(first.played, PublicGoods)
    bits = (6 if in_groups else 5) + (2 if wide else 0) + (0 if matched else 1)
    temperatures = np.array([config.temperature for config in configs])
    tables = Tables(
        wide=wide, in_groups=in_groups, matched=matched, bits=bits, temperatures=temperatures
    )
    leading = np.arange(1 << GUIDE_DIGITS) << DIGITS - GUIDE_DIGITS
    rows, bounds, doubtful, guide, row_count = [], [], [], [], 0
    for pair in product(degrees, repeat=2):
        thresholds = np.array([_thresholds(config, codes, pair, tables) for config in configs])
        own_rows, own_bounds, own_doubts = _rows(thresholds)
        guide.append(row_count + np.searchsorted(own_bounds, leading, "right"))
        row_count += len(own_rows)
        rows.append(own_rows)
        bounds.append(own_bounds)
        doubtful.append(own_doubts)
    tables.rows, tables.bounds = _aligned(rows), np.concatenate(bounds)
    tables.guide, tables.doubtful = (
        np.concatenate(guide).astype(np.uint32),
        np.concatenate(doubtful),
    )
    tables.group_payoffs = np.ravel([payoffs_by_role(c, codes, degrees[0]) for c in configs])
    return tables
