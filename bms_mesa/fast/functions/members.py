"""What a compiled function sees of a cell. `model/cells.py` has the same for the agents.

Numba compiles each member with a `Handle` as `self`. `views` reads the annotations.
"""

from __future__ import annotations

from typing import Any

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.splitmix import splitmix, whole
from bms_mesa.fast.draws import purpose_key
from bms_mesa.fast.functions import faults
from bms_mesa.fast.functions.faults import Mistake, checked_code, note
from bms_mesa.fast.functions.handles import NOBODY, REAL, TRUTH, WHOLE, Given, Handle
from bms_mesa.fast.plain import adjacency, payoffs
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import CERTAIN


@inline
def at(handle: Handle, cell: int) -> Any:
    """The handle of another cell, for the same caller."""
    return Handle(handle.world, handle.caller, signed(cell))


@inline
def draw(handle: Handle) -> int:
    clock = handle.world.clock
    number = clock.drawn
    clock.drawn = number + 1
    if number < 2:
        return clock.second_draw if number else clock.first_draw
    return whole(splitmix(purpose_key(clock.key, Purpose.FURTHER), clock.turn), number)


@inline
def _any_neighbor(cell: Handle) -> Any:
    """A cell without neighbors meets itself as others see it."""
    links = cell.world.adjacency
    other = adjacency.any_neighbor(links, cell.cell, draw(cell))
    caller = cell.caller if adjacency.degree(links, cell.cell) else NOBODY
    return Handle(cell.world, caller, other)


class Cell(Handle):
    @property
    def strategy(self) -> int:
        return signed(self.world.cells.strategies[self.cell])

    @property
    def action(self) -> int:
        return signed(self.world.cells.actions[self.cell])

    @property
    def score(self) -> float:
        return payoffs.score(self.world, self.cell, self.world.clock.live)

    @property
    def degree(self) -> int:
        return adjacency.degree(self.world.adjacency, self.cell)

    @property
    def index(self) -> int:  # type: ignore[override]
        return self.cell

    @property
    def step(self) -> int:
        return self.world.clock.step

    @property
    def neighbors(self) -> Neighbors:
        return at(self, self.cell)

    @property
    def role_models(self) -> Neighbors:
        return at(self, self.cell)

    def neighbor(self, i: Given) -> Cell:
        degree = adjacency.degree(self.world.adjacency, self.cell)
        if i.kind not in (WHOLE, TRUTH) or not 0 <= i.whole < degree:
            note(self.world, faults.NO_NEIGHBOR, i, degree)
            raise Mistake
        return at(self, adjacency.neighbor(self.world.adjacency, self.cell, i.whole))

    def random_neighbor(self) -> Cell:
        return _any_neighbor(self)

    def random_role_model(self) -> Cell:
        return _any_neighbor(self)

    def random(self) -> float:
        return draw(self) / CERTAIN

    def payoff_with(self, strategy: Given) -> float:
        code = checked_code(self.world, strategy, faults.NO_STRATEGY)
        return payoffs.payoff_with(self.world, self.cell, code)

    def _state(self, place: int) -> float:
        cells = self.world.cells
        state = cells.next_state if self.cell == self.caller else cells.state
        return state[self.cell * cells.state_width + place]

    def _set_state(self, place: int, value: Given) -> None:
        cells = self.world.cells
        if self.cell != self.caller:
            note(self.world, faults.NOT_OWN, value, place)
            raise Mistake
        if value.kind not in (WHOLE, REAL, TRUTH):
            note(self.world, faults.NO_NUMBER, value, place)
            raise Mistake
        cells.next_state[self.cell * cells.state_width + place] = value.real

    def _returned_strategy(self, value: Given) -> int:
        return checked_code(self.world, value, faults.RETURNED_NO_STRATEGY)


class Neighbors(Handle):
    def __len__(self) -> int:
        return adjacency.degree(self.world.adjacency, self.cell)

    def _item(self, k: int) -> Cell:
        return at(self, adjacency.neighbor(self.world.adjacency, self.cell, k))


VIEWS = {view.__name__: view for view in (Cell, Neighbors)}
