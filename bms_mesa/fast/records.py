"""From counts held in lanes to a row of the result."""

from bms_mesa.arrays import Ints
from bms_mesa.fast.circuits import Bits
from bms_mesa.fast.lanes import WIDTH, store
from bms_mesa.machine.compiler import piece
from bms_mesa.rules.scoring import totalistic

COOPERATION, PAYOFF = 16, 17  # the columns after the 16 strategies, which the tuned paths have
mean_payoff = piece(totalistic.mean_payoff)


@piece
def store_tally(counts: Ints, sums: Bits) -> None:
    """Write the 16 strategies' counts as the first 16 rows of lanes."""
    for high in range(4):
        for low in range(4):
            store(counts, WIDTH * (4 * high + low), sums[high][low])
