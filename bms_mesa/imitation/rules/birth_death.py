"""Lieberman, Hauert and Nowak (2005), Nature 433, 312.

Here a turn does not begin at a random cell. The engine draws a parent from the whole population in
proportion to fitness, by the lottery in `model/lottery.py`, and asks where its offspring goes.
"""

from bms_mesa.cell import Cell
from bms_mesa.imitation.declaration import built_in


@built_in(only_copies=True, needs_bounds=True, reads=("selection",))
def birth_death(parent: Cell) -> int:
    """The index of the cell that takes the parent's strategy."""
    return parent.random_follower().index
