"""The one place that picks a path of the fast engine. Asking does not load Numba."""

from functools import lru_cache
from typing import NamedTuple

from bms_mesa.games.families import PARAMETERS
from bms_mesa.games.payoffs import Game
from bms_mesa.rules.config import READINGS, Config


class Path(NamedTuple):
    """Costs are rough, and size tasks and refuse what cannot fit."""

    name: str
    seconds: float  # for a cell's step
    bytes: int  # for a cell
    seconds_a_link: float = 0
    bytes_a_link: int = 0


PLANES = Path("planes", 0.25e-9, 8)
CELLS = Path("cells", 4e-9, 60)
DUEL = Path("duel", 5e-9, 70)  # a start with a third strategy takes the general path
GENERAL = Path("general", 6e-9, 70, 1e-9, 8)
BY_LOT = Path("general", 12e-9, 100, 2e-9, 8)  # the same, with fitness or a user's rule

_PAPER_RULE = {"game", *PARAMETERS, "neighborhood", "update", "noise", "size", "mix", "self_play"}
_PAPER_RULE |= {*READINGS, "temperature", "selection", "scoring"}
_SYNCHRONOUS = _PAPER_RULE | {"boundary", "imitation", "mutation", "memory"}
_DUEL = _PAPER_RULE - {"update", "noise"} | {"imitation", "timing"}


@lru_cache(maxsize=256)
def path_for(config: Config) -> Path:
    """An option that is not listed here leads to the general path, which has them all."""
    changed = config.changes().keys()
    if config.imitation not in ("best", "fermi", "proportional"):
        return BY_LOT
    if isinstance(config.played, Game) and changed <= _SYNCHRONOUS:
        if changed <= _PAPER_RULE and config.q in (4, 8):
            return PLANES
        return CELLS if config.q != 3 else GENERAL
    two = config.mix is not None and len(config.mix) <= 2
    compares = config.imitation in ("fermi", "proportional") and isinstance(config.played, Game)
    return DUEL if two and compares and changed <= _DUEL else GENERAL
