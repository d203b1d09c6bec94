"""A cell."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from bms_mesa.arrays import Floats, signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.functions import faults
from bms_mesa.fast.functions.faults import (
    checked_code,
    checked_index,
    checked_number,
    nothing,
    require,
)
from bms_mesa.fast.functions.handles import NOBODY, SCHEDULE, Given, Handle, at
from bms_mesa.fast.functions.members.drawing import draw
from bms_mesa.fast.functions.members.link import link_of, sequence_of
from bms_mesa.fast.plain import adjacency, payoffs, rewiring, scheduled, world as plain
from bms_mesa.fast.plain.counts import set_strategy, switch_action
from bms_mesa.populations.changing import MOST_WEIGHT
from bms_mesa.splitmix import CERTAIN

if TYPE_CHECKING:
    from bms_mesa.fast.functions.members.link import Link, Links, Neighbors, RoleModels
    from bms_mesa.fast.functions.members.world import World


@inline
def _any_neighbor(cell: Handle, links: plain.Adjacency) -> Any:
    """A cell without neighbors meets itself as others see it."""
    k = adjacency.any_link(links, cell.cell, draw(cell))
    if k == adjacency.NONE:
        return Handle(cell.world, cell.role, NOBODY, cell.cell, 0)
    return at(cell, adjacency.neighbor(links, cell.cell, k))


@inline
def _side(world: plain.World) -> int:
    require(world.adjacency.side > 0, world, faults.OFF_THE_LATTICE, nothing(), 0)
    return world.adjacency.side


@inline
def _state_seen_by(cell: Handle) -> Floats:
    return cell.world.cells.next_state if cell.cell == cell.caller else cell.world.cells.state


@subroutine
def _own_payoff_with(world: plain.World, cell: int, code: int) -> float:
    """The cell tries the strategy, and takes it back."""
    cells, held, switches = world.cells, signed(world.cells.strategies[cell]), False
    if world.payoffs.has_actions:
        switches = code >> payoffs.answering_bit(world, cell) & 1 != cells.actions[cell]
    set_strategy(world, cell, code)
    if switches:
        switch_action(world, cell)
    payoff = payoffs.own_payoff(world, cell)
    if switches:
        switch_action(world, cell)
    set_strategy(world, cell, held)
    return payoff


class Cell(Handle):
    @property
    def strategy(self) -> int:
        return signed(self.world.cells.strategies[self.cell])

    @strategy.setter
    def strategy(self, value: Given) -> None:
        code = checked_code(self.world, value, faults.NO_STRATEGY)
        scheduled.write_strategy(self.world, self.cell, code)

    @property
    def action(self) -> int:
        return signed(self.world.cells.actions[self.cell])

    @action.setter
    def action(self, value: Given) -> None:
        number = checked_number(self.world, value, faults.NO_ACTION, 0)
        require(number in (0.0, 1.0), self.world, faults.NO_ACTION, value, 0)
        if number != self.world.cells.actions[self.cell]:
            switch_action(self.world, self.cell)

    @property
    def score(self) -> float:
        return payoffs.score(self.world, self.cell, self.role == SCHEDULE or self.world.clock.live)

    @property
    def degree(self) -> int:
        return adjacency.degree(self.world.adjacency, self.cell)

    @property
    def index(self) -> int:  # type: ignore[override]
        return self.cell

    @property
    def row(self) -> int:
        return self.cell // _side(self.world)

    @property
    def column(self) -> int:
        return self.cell % _side(self.world)

    @property
    def step(self) -> int:
        return self.world.clock.step

    @property
    def world_(self) -> World:
        """Users write `world`, which is taken here by the field of the handle."""
        return at(self, 0)

    @property
    def neighbors(self) -> Neighbors:
        return sequence_of(self)

    @property
    def links(self) -> Links:
        return sequence_of(self)

    @property
    def role_models(self) -> RoleModels:
        return sequence_of(self)

    def role_model_weight(self, i: Given) -> float:
        links = self.world.role_models
        k = checked_index(self.world, i, adjacency.degree(links, self.cell), faults.NO_ROLE_MODEL)
        return adjacency.weight(links, self.cell, k) / links.units if links.is_weighted else 1.0

    def neighbor(self, i: Given) -> Cell:
        links = self.world.adjacency
        k = checked_index(self.world, i, adjacency.degree(links, self.cell), faults.NO_NEIGHBOR)
        return at(self, adjacency.neighbor(links, self.cell, k))

    def count(self, strategy: Given) -> int:  # type: ignore[override]
        links, strategies = self.world.adjacency, self.world.cells.strategies
        code, found = checked_code(self.world, strategy, faults.NO_STRATEGY), 0
        if links.complete:
            return self.world.census.counts[code] - signed(strategies[self.cell] == code)
        if self.world.cells.counts_around:
            return signed(self.world.cells.around[self.cell * self.world.payoffs.strategies + code])
        for k in short_range(0, adjacency.degree(links, self.cell)):
            found += signed(strategies[adjacency.neighbor(links, self.cell, k)] == code)
        return found

    def random_neighbor(self) -> Cell:
        return _any_neighbor(self, self.world.adjacency)

    def random_role_model(self) -> Cell:
        return _any_neighbor(self, self.world.role_models)

    def random_follower(self) -> Cell:
        return _any_neighbor(self, self.world.followers)

    def random_link(self) -> Link:
        k = adjacency.any_link(self.world.adjacency, self.cell, draw(self))
        require(k != adjacency.NONE, self.world, faults.NO_LINK, nothing(), 0)
        return link_of(self, self.cell, k)

    def random(self) -> float:
        return draw(self) / CERTAIN

    def payoff_with(self, strategy: Given) -> float:
        code = checked_code(self.world, strategy, faults.NO_STRATEGY)
        if self.world.payoffs.is_own:
            return _own_payoff_with(self.world, self.cell, code)
        return payoffs.payoff_with(self.world, self.cell, code)

    def imitate(self) -> None:
        scheduled.imitate(self.world, self.cell)

    def swap(self, other: Cell) -> None:
        scheduled.swap(self.world, self.cell, other.cell)

    def link_to(self, other: Cell) -> bool:
        is_new = rewiring.link(self.world, self.cell, other.cell)
        fits = self.world.rewiring.total_weight <= MOST_WEIGHT
        require(fits, self.world, faults.TOO_HEAVY, nothing(), 0)
        return is_new

    def unlink(self, other: Cell) -> bool:
        return rewiring.unlink(self.world, self.cell, other.cell)

    def _read(self, place: int) -> float:
        return _state_seen_by(self)[self.cell * self.world.cells.state_width + place]

    def _write(self, place: int, value: Given) -> None:
        may_write = self.role == SCHEDULE or self.cell == self.caller
        require(may_write, self.world, faults.NOT_OWN, value, place)
        number = checked_number(self.world, value, faults.NO_STATE, place)
        _state_seen_by(self)[self.cell * self.world.cells.state_width + place] = number

    def _all_state(self) -> Floats:
        return _state_seen_by(self)

    def _first_place(self) -> int:
        return self.cell * self.world.cells.state_width

    def _returned_strategy(self, value: Given) -> int:
        return checked_code(self.world, value, faults.RETURNED_NO_STRATEGY)

    def _returned_payoff(self, value: Given) -> float:
        payoff = checked_number(self.world, value, faults.NO_PAYOFF, 0)
        require(math.isfinite(payoff), self.world, faults.NO_PAYOFF, value, 0)
        return payoff
