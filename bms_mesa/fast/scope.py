"""Which of the two paths has a rule. Asking does not load Numba."""

from functools import lru_cache

from bms_mesa.rules.config import READINGS, Config

_PAPER_RULE = {"game", "neighborhood", "update", "noise", "size", "mix", "self_play"}
_PAPER_RULE |= {*READINGS, "temperature"}


@lru_cache(maxsize=64)
def fits_planes(config: Config) -> bool:
    """Whether the fast engine's tuned path has this rule. An option not listed turns it off."""
    return config.changes().keys() <= _PAPER_RULE
