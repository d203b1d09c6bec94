"""Each lane's game: roughly, as rows of float32, and exactly, as the plain path has it."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from bms_mesa.arrays import Floats, Ints, Singles
from bms_mesa.compiling.rows import ROW
from bms_mesa.compiling.structs import UNUSED, Struct
from bms_mesa.configuration.config import Config
from bms_mesa.imitation.rules.proportional import payoff_spread
from bms_mesa.scoring.base import Scoring
from bms_mesa.scoring.groups import Groups
from bms_mesa.scoring.pairs import Pairs
from bms_mesa.scoring.totalistic import Totalistic

LOGIT_DIGITS = 12  # of a draw, which say between which two `logits` its own lies
_LARGEST, _LARGEST_WHOLE = 1e25, 2**22  # that a rough score may reach; and one that is exact


class Games(Struct):
    """A rough score is in the rule's own unit, such as the temperature. By [term, own role]:

    score = terms[0] × degree + terms[role] × count of each other role + terms[roles] for self-play
    """

    in_groups: bool  # then the terms are the multiplier and the fee
    terms: Singles
    largest: float  # no game adds more to a rough score
    always_doubtful: int  # the lanes whose rough scores are of no use
    logits: Floats
    entries: int = 0  # that each lane has in `tables` or `whole`
    tables: Floats = UNUSED  # this and the rest are by lane, and as in `Payoffs` and `Imitation`
    whole: Ints = UNUSED
    units: Floats = UNUSED
    fees: Ints = UNUSED
    temperatures: Floats
    spreads: Floats


def _payoffs_by_role(scoring: Scoring, codes: tuple[int, ...]) -> list[list[Fraction]]:
    if isinstance(scoring, Pairs):
        whole, units = scoring.tables.whole[np.ix_(codes, codes)].tolist(), scoring.tables.units
        return [[payoff / Fraction(units) for payoff in row] for row in whole]
    R, S, T, P = scoring.config.payoffs.values
    return [[P, T], [S, R]]


def _has_the_same_order(scoring: Scoring, whole: Floats) -> bool:
    if not isinstance(scoring, Totalistic):
        return False
    _, q, n, action = scoring.situations
    extra = scoring.config.self_play & (q > 0)
    totals = whole[action, 0] * (q - n) + whole[action, 1] * n + whole[action, action] * extra
    scores = totals / np.maximum(q + extra, 1) if scoring.average else totals
    ours, exact = (np.unique(values, return_inverse=True)[1] for values in (scores, scoring.table))
    return np.array_equal(ours, exact)


def _ranking_payoffs(scoring: Scoring, codes: tuple[int, ...]) -> Floats | None:
    """For `best`: small whole numbers that rank and tie all scores as the exact payoffs do."""
    payoffs, games = _payoffs_by_role(scoring, codes), scoring.degrees[-1] + 1
    room = _LARGEST_WHOLE // (games**2 if scoring.average else games)
    largest = max(abs(payoff) for row in payoffs for payoff in row) or Fraction(1)
    exact = math.lcm(*(payoff.denominator for row in payoffs for payoff in row))
    if exact * largest <= room:
        return np.array([[float(payoff * exact) for payoff in row] for row in payoffs])
    units = Fraction(room) / largest
    whole = np.array([[float(round(payoff * units)) for payoff in row] for row in payoffs])
    return whole if _has_the_same_order(scoring, whole) else None


def _unit_of_score(config: Config) -> float:
    if config.imitation == "fermi":
        return 1 / config.temperature
    return 1 / payoff_spread(config) if config.imitation == "proportional" else config.selection


def _terms(scoring: Scoring, codes: tuple[int, ...]) -> Floats | None:
    config = scoring.config
    if isinstance(scoring, Groups):
        return np.array([[float(config.multiplier or 0)], [1]]) * _unit_of_score(config)
    if config.imitation == "best":
        payoffs = _ranking_payoffs(scoring, codes)
    else:
        payoffs = np.array(_payoffs_by_role(scoring, codes), dtype=float) * _unit_of_score(config)
    if payoffs is None:
        return None
    return np.vstack([payoffs[:, 0], (payoffs - payoffs[:, :1]).T[1:], payoffs.diagonal()])


def _logits() -> Floats:
    counts = np.arange(2**LOGIT_DIGITS + 1)
    with np.errstate(divide="ignore"):
        return np.asarray(np.log(counts) - np.log(counts[::-1]))


def _add_exact_games(games: Games, scorings: Sequence[Scoring], codes: tuple[int, ...]) -> None:
    groups = [scoring for scoring in scorings if isinstance(scoring, Groups)]
    pairs = [scoring.tables for scoring in scorings if isinstance(scoring, Pairs)]
    if groups:
        games.whole = np.array([scoring.pot for scoring in groups])
        games.fees = np.array([scoring.fee for scoring in groups])
        games.units = np.array([float(scoring.units) for scoring in groups])
    elif pairs:
        games.whole = np.ravel([tables.whole[np.ix_(codes, codes)] for tables in pairs])
        games.units, games.entries = np.array([tables.units for tables in pairs]), len(codes) ** 2
    else:
        games.tables = np.ravel([s.table for s in scorings if isinstance(s, Totalistic)])
        games.entries = len(games.tables) // len(scorings)


def games_of(scorings: Sequence[Scoring], codes: tuple[int, ...]) -> Games:
    configs = [scoring.config for scoring in scorings]
    roles = len(codes) if configs[0].pairwise else 2
    terms, doubtful = np.zeros(((roles + 1) * roles, ROW)), 0
    for lane, scoring in enumerate(scorings):
        with np.errstate(all="ignore"):
            own = _terms(scoring, codes)
        if own is not None and (abs(own) < _LARGEST).all():
            terms[: own.size, lane] = own.ravel()
        else:
            doubtful |= 1 << lane
    games = Games(
        in_groups=isinstance(scorings[0], Groups),
        terms=terms.astype(np.float32).ravel(),
        largest=2 * abs(terms).max(),
        always_doubtful=int(np.uint64(doubtful).view(np.int64)),
        logits=_logits(),
        temperatures=np.array([config.temperature for config in configs]),
        spreads=np.array([payoff_spread(config) for config in configs]),
    )
    _add_exact_games(games, scorings, codes)
    return games
