"""The world, and its sequences of cells."""

from __future__ import annotations

import numpy as np

from bms_mesa.arrays import signed
from bms_mesa.compiling.splitmix import pick, splitmix, whole
from bms_mesa.fast.draws import purpose_key
from bms_mesa.fast.functions import faults
from bms_mesa.fast.functions.faults import (
    checked_code,
    checked_index,
    checked_number,
    nothing,
    require,
)
from bms_mesa.fast.functions.handles import NOTHING, Given, Handle, at
from bms_mesa.fast.functions.members.cell import Cell
from bms_mesa.fast.functions.members.drawing import draw
from bms_mesa.fast.plain import scheduled
from bms_mesa.fast.plain.rounds import take_round
from bms_mesa.fast.plain.turns import take_turns
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import CERTAIN


class World(Handle):
    @property
    def step(self) -> int:
        return self.world.clock.step

    @property
    def cells(self) -> AllCells:
        return at(self, 0)

    def cell_(self, index: Given) -> Cell:
        """Users write `cell`, which is taken here by the field of the handle."""
        return at(
            self, checked_index(self.world, index, self.world.adjacency.cells, faults.NO_CELL)
        )

    def share(self, strategy: Given) -> float:
        code = checked_code(self.world, strategy, faults.NO_STRATEGY)
        return self.world.census.counts[code] / self.world.adjacency.cells

    def random(self) -> float:
        return draw(self) / CERTAIN

    def random_cell(self) -> Cell:
        return at(self, pick(draw(self), self.world.adjacency.cells))

    def turns(self) -> Turns:
        progress = self.world.progress
        key = splitmix(purpose_key(progress.step_key, Purpose.SCHEDULED_TURNS), progress.turn_lists)
        progress.turn_lists += 1
        return at(self, signed(key))

    def shuffled(self) -> Shuffled:
        scheduled.shuffle(self.world)
        self.world.progress.shuffles += 1
        return at(self, self.world.progress.shuffles)

    def take_turns(self) -> None:
        scheduled.before_pass(self.world)
        take_turns(self.world)
        scheduled.after_pass(self.world)

    def take_round(self) -> None:
        scheduled.before_pass(self.world)
        take_round(self.world)
        scheduled.after_pass(self.world)

    def _read(self, place: int) -> float:
        return self.world.own.shared[place]

    def _write(self, place: int, value: Given) -> None:
        self.world.own.shared[place] = checked_number(self.world, value, faults.NO_SHARED, place)

    def _returned_nothing(self, value: Given) -> None:
        require(value.kind == NOTHING, self.world, faults.NEEDLESS_RESULT, value, 0)


class AllCells(Handle):
    def __len__(self) -> int:
        return self.world.adjacency.cells

    def _item(self, k: int) -> Cell:
        return at(self, k)


class Turns(Handle):
    """Its number is the key of its draws."""

    def __len__(self) -> int:
        return self.world.adjacency.cells

    def _item(self, k: int) -> Cell:
        return at(self, pick(whole(np.uint64(self.cell), k), self.world.adjacency.cells))


class Shuffled(Handle):
    """Its number says which shuffle it is."""

    def __len__(self) -> int:
        return self.world.adjacency.cells

    def _item(self, k: int) -> Cell:
        progress = self.world.progress
        require(progress.shuffles == self.cell, self.world, faults.SHUFFLED_AGAIN, nothing(), 0)
        return at(self, progress.order[k])
