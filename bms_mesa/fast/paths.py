"""The one place that picks a path of the fast engine. Asking does not load Numba."""

from functools import lru_cache
from typing import NamedTuple

from bms_mesa.configuration.config import READINGS, Config
from bms_mesa.games.families import PARAMETERS
from bms_mesa.games.payoffs import Game
from bms_mesa.user_code.own_code import own_code


class Path(NamedTuple):
    """Costs are rough, and size tasks and refuse what cannot fit."""

    name: str
    seconds: float  # for a cell's step
    bytes: int  # for a cell
    seconds_a_link: float = 0
    bytes_a_link: int = 0


BIT_PLANES = Path("bit planes", 0.25e-9, 8)
BYTE_GRID = Path("byte grid", 4e-9, 60)
TWO_STRATEGIES = Path(
    "two strategies", 5e-9, 70
)  # a start with a third strategy takes the plain path
PLAIN = Path("plain", 6e-9, 70, 1e-9, 8)
PLAIN_AND_SLOW = Path("plain", 12e-9, 100, 2e-9, 8)  # the same, with fitness or a user's function

_PAPER_RULE = {"game", *PARAMETERS, "neighborhood", "update", "noise", "size", "mix", "self_play"}
_PAPER_RULE |= {*READINGS, "temperature", "selection", "scoring", "opening"}
_SYNCHRONOUS = _PAPER_RULE | {"boundary", "imitation", "mutation", "memory"}
_MONTE_CARLO = _PAPER_RULE - {"update", "noise"} | {"imitation", "timing"}


@lru_cache(maxsize=256)
def path_for(config: Config) -> Path:
    """An option that is not listed here leads to the plain path, which has them all."""
    changed = config.changes().keys()
    if own_code(config) or config.imitation not in ("best", "fermi", "proportional"):
        return PLAIN_AND_SLOW
    if isinstance(config.played, Game) and changed <= _SYNCHRONOUS:
        if changed <= _PAPER_RULE and config.q in (4, 8):
            return BIT_PLANES
        return BYTE_GRID if config.q != 3 else PLAIN
    two = config.mix is not None and len(config.mix) <= 2
    compares = config.imitation in ("fermi", "proportional") and isinstance(config.played, Game)
    return TWO_STRATEGIES if two and compares and changed <= _MONTE_CARLO else PLAIN
