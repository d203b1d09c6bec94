"""From counts held in lanes to a row of the result."""

from bms_mesa.fast.circuits import Bits
from bms_mesa.fast.lanes import WIDTH, Words, store
from bms_mesa.machine.compiler import piece
from bms_mesa.rules import census

mean_payoff = piece(census.mean_payoff)


@piece
def store_tally(counts: Words, sums: Bits) -> None:
    """Write the 16 strategies' counts as the first 16 rows of lanes."""
    for high in range(4):
        for low in range(4):
            store(counts, WIDTH * (4 * high + low), sums[high][low])
