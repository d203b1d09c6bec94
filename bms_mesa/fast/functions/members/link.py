"""A link, and what a cell has one of for each of its links."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bms_mesa.arrays import Floats, signed
from bms_mesa.compiling.decorators import inline
from bms_mesa.fast.functions import faults
from bms_mesa.fast.functions.faults import checked_number, nothing, require
from bms_mesa.fast.functions.handles import SCHEDULE, Given, Handle, at, marked
from bms_mesa.fast.plain.adjacency import NONE, degree, link_between, neighbor, weight

if TYPE_CHECKING:
    from bms_mesa.fast.functions.members.cell import Cell


@inline
def link_of(handle: Handle, cell: int, k: int) -> Any:
    """Its mark has the other cell in its upper half, and which neighbor that was in the lower."""
    return marked(handle, cell, neighbor(handle.world.adjacency, cell, k) << 32 | k)


@inline
def _which(link: Handle) -> int:
    """Of the cell's neighbors, as they are now."""
    if not link.world.rewiring.is_on:
        return link.mark & 0xFFFFFFFF
    k = link_between(link.world.adjacency, link.cell, link.mark >> 32)
    require(k != NONE, link.world, faults.LINK_IS_GONE, nothing(), 0)
    return k


@inline
def _first_place(link: Handle) -> int:
    world = link.world
    return (signed(world.adjacency.first[link.cell]) + _which(link)) * world.link_state.width


@inline
def _state_seen_by(link: Handle) -> Floats:
    state = link.world.link_state
    return state.next_values if link.cell == link.caller else state.values


@inline
def sequence_of(cell: Handle) -> Any:
    """Its mark is how often the cell's links have changed so far."""
    rewiring = cell.world.rewiring
    return marked(cell, cell.cell, rewiring.changes[cell.cell] if rewiring.is_on else 0)


@inline
def _require_unchanged(sequence: Handle) -> None:
    is_same = sequence_of(sequence).mark == sequence.mark
    require(is_same, sequence.world, faults.LINKS_CHANGED, nothing(), 0)


@inline
def _require_same_role_models(sequence: Handle) -> None:
    if sequence.world.rewiring.moves_role_models:
        _require_unchanged(sequence)


class Link(Handle):
    @property
    def other(self) -> Cell:
        return at(self, self.mark >> 32)

    @property
    def weight(self) -> float:
        return weight(self.world.adjacency, self.cell, _which(self)) / self.world.adjacency.units

    @property
    def back(self) -> Link:
        other = self.mark >> 32
        k = link_between(self.world.adjacency, other, self.cell)
        return marked(self, other, self.cell << 32 | k & 0xFFFFFFFF)

    def _read(self, place: int) -> float:
        return _state_seen_by(self)[_first_place(self) + place]

    def _write(self, place: int, value: Given) -> None:
        may_write = self.role == SCHEDULE or self.cell == self.caller
        require(may_write, self.world, faults.NOT_OWN_LINK, value, place)
        number = checked_number(self.world, value, faults.NO_LINK_STATE, place)
        _state_seen_by(self)[_first_place(self) + place] = number


class Links(Handle):
    def _check(self) -> None:
        _require_unchanged(self)

    def __len__(self) -> int:
        _require_unchanged(self)
        return degree(self.world.adjacency, self.cell)

    def _item(self, k: int) -> Link:
        return link_of(self, self.cell, k)


class Neighbors(Handle):
    def _check(self) -> None:
        _require_unchanged(self)

    def __len__(self) -> int:
        _require_unchanged(self)
        return degree(self.world.adjacency, self.cell)

    def _item(self, k: int) -> Cell:
        return at(self, neighbor(self.world.adjacency, self.cell, k))


class RoleModels(Handle):
    def _check(self) -> None:
        _require_same_role_models(self)

    def __len__(self) -> int:
        _require_same_role_models(self)
        return degree(self.world.role_models, self.cell)

    def _item(self, k: int) -> Cell:
        return at(self, neighbor(self.world.role_models, self.cell, k))
