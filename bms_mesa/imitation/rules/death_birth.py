"""Ohtsuki, Hauert, Lieberman and Nowak (2006), Nature 441, 502."""

from bms_mesa.cell import Cell
from bms_mesa.errors import InputError
from bms_mesa.imitation.arithmetic import fitness
from bms_mesa.imitation.declaration import built_in


def fitness_of(cell: Cell, selection: float) -> float:
    value = fitness(cell.score, selection)
    if value < 0:
        raise InputError("A score is too low for this selection: the fitness is negative.")
    return value


@built_in(only_copies=True)
def death_birth(cell: Cell, selection: float = 0.01) -> int:
    """The cell dies, and its role models compete for its place by weight times fitness."""
    total = 0.0
    for i, other in enumerate(cell.role_models):
        total += cell.role_model_weight(i) * fitness_of(other, selection)
    if total == 0:
        return cell.random_role_model().strategy
    point, reached, parent = cell.random() * total, 0.0, cell
    for i, parent in enumerate(cell.role_models):
        reached += cell.role_model_weight(i) * fitness_of(parent, selection)
        if reached > point:
            break
    return parent.strategy
