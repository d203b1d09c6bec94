"""Nowak and May (1992), Nature 359, 826. It is also the rule of Fort and Sicardi's paper."""

from bms_mesa.cell import Cell
from bms_mesa.imitation.declaration import Parameters, Setting, built_in


def _parameters(setting: Setting) -> Parameters:
    return {"random_tie": setting.imitation_tie == "random"}


@built_in(only_copies=True, derive=_parameters, reads=("imitation_tie",))
def best(cell: Cell, random_tie: bool = False) -> int:
    """Copy the best scorer. A tie stays with the cell, or goes to the first or a random one."""
    top, strategy = cell.score, cell.strategy
    for other in cell.role_models:
        if other.score > top:
            top, strategy = other.score, other.strategy
    if random_tie and top > cell.score:
        tied = 0
        for other in cell.role_models:
            if other.score == top:
                tied += 1
        to_skip = int(cell.random() * tied)
        for other in cell.role_models:
            if other.score == top:
                if to_skip == 0:
                    return other.strategy
                to_skip -= 1
    return strategy
