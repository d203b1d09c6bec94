"""Szabó and Tőke (1998), Physical Review E 58, 69."""

from bms_mesa.cell import Cell
from bms_mesa.imitation.arithmetic import fermi as fermi_probability  # bms.fermi
from bms_mesa.imitation.declaration import built_in


@built_in(only_copies=True)
def fermi(cell: Cell, temperature: float = 0.1) -> int:
    """Copy a random role model, the more readily the higher its score."""
    other = cell.random_role_model()
    if other.strategy == cell.strategy:  # which spares computing the scores of a user's game
        return cell.strategy
    adopts = cell.random() < fermi_probability(other.score - cell.score, temperature)
    return other.strategy if adopts else cell.strategy
