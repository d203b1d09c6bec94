"""The "imitation updating" of Ohtsuki, Hauert, Lieberman and Nowak (2006), Nature 441, 502."""

from bms_mesa.cell import Cell
from bms_mesa.imitation.declaration import built_in
from bms_mesa.imitation.rules.death_birth import fitness_of


@built_in(only_copies=True)
def roulette(cell: Cell, selection: float = 0.01) -> int:
    """Copy one of the cell and its role models, by weight times fitness. Its own weight is 1."""
    total = reached = fitness_of(cell, selection)
    for i, other in enumerate(cell.role_models):
        total += cell.role_model_weight(i) * fitness_of(other, selection)
    if total == 0:  # then all have the same chance
        stays = cell.random() * (len(cell.role_models) + 1) < 1
        return cell.strategy if stays else cell.random_role_model().strategy
    point, parent = cell.random() * total, cell
    for i, other in enumerate(cell.role_models):
        if reached > point:
            break
        parent = other
        reached += cell.role_model_weight(i) * fitness_of(other, selection)
    return parent.strategy
