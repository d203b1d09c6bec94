"""The deterministic update: when a neighborhood counts as cooperating."""

from bms_mesa.rules.config import Config


def majority(config: Config, q: int) -> int:
    """A neighborhood of q counts as C if it has more cooperators than this."""
    return (q - 1) // 2 if config.majority_tie == "cooperating" else q // 2


def forced_defection(config: Config, q: int) -> int:
    """The number of cooperators at which a cell plays D whatever its strategy; −1 for none."""
    literal = config.majority_tie == "literal" and config.update == "deterministic"
    return q // 2 if literal and q % 2 == 0 else -1
