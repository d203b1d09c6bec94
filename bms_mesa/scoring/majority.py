"""The deterministic update: when a neighborhood counts as cooperating."""

import numpy as np

from bms_mesa.arrays import Bytes
from bms_mesa.configuration.config import Config
from bms_mesa.scoring.base import Scoring

FORCED = 4  # the cell plays D whatever its strategy


def majority(config: Config, q: int) -> int:
    """A neighborhood of q counts as C if it has more cooperators than this."""
    return (q - 1) // 2 if config.majority_tie == "cooperating" and q else q // 2


def forced_defection(config: Config, q: int) -> int:
    """The number of cooperators at which a cell plays D whatever its strategy; −1 for none."""
    literal = config.majority_tie == "literal" and config.update == "deterministic"
    return q // 2 if literal and q % 2 == 0 and q else -1


def replies(scoring: Scoring) -> Bytes:
    """For each situation, the bit of a strategy's code that answers it, or `FORCED`."""
    config, (base, q, n, action) = scoring.config, scoring.situations
    most, forced = np.zeros((2, len(base)), dtype=np.int64)
    for degree in scoring.degrees:
        most[degree], forced[degree] = majority(config, degree), forced_defection(config, degree)
    return np.where(n == forced[q], FORCED, 2 * action + (n > most[q])).astype(np.uint8)
