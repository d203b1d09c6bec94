"""Making and cutting links. `populations/changing.py` is its twin.

    around:  | 3 7 9 · | · · · | 0 4 · · · | 2 5 6 8 · · · · | · · · · · · · · · ·
               cell 0    left    cell 2      cell 1            from `taken` on: free

A cell's neighbors ascend, and have room after them. A cell that runs out of room moves to the free
end. When that is used up the kernel gives up, and the driver starts it again with a new layout.
"""

from bms_mesa.arrays import signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.fast.plain.adjacency import NONE, count_up_to, degree, link_between, weight
from bms_mesa.fast.plain.tallies import add_to_tally, role
from bms_mesa.fast.plain.world import World


class OutOfRoom(Exception):
    pass


@inline
def _move(world: World, source: int, target: int) -> None:
    adjacency, state = world.adjacency, world.link_state
    adjacency.around[target] = adjacency.around[source]
    if adjacency.is_weighted:
        adjacency.weights[target] = adjacency.weights[source]
    for name in range(state.width):
        state.values[target * state.width + name] = state.values[source * state.width + name]


@subroutine
def _move_to_the_end(world: World, cell: int) -> None:
    adjacency, rewiring = world.adjacency, world.rewiring
    count, start = degree(adjacency, cell), rewiring.taken
    end = start + 2 * count + 2
    if end > rewiring.places:
        rewiring.is_full = True
        raise OutOfRoom
    for k in short_range(0, count):
        _move(world, adjacency.first[cell] + k, start + k)
    adjacency.first[cell], adjacency.stop[cell] = start, start + count
    rewiring.room_ends[cell] = rewiring.taken = end


@inline
def _count_change(world: World, cell: int, other: int, amount: int, links: int) -> None:
    """The cell has `links` more, which is 1 or −1, and they weigh `amount` more."""
    adjacency, cells = world.adjacency, world.cells
    world.rewiring.changes[cell] += 1
    world.rewiring.total_weight += amount
    if world.payoffs.is_tallied:
        add_to_tally(world, cell, role(world, other), amount)
    if cells.counts_around:
        cells.around[cell * world.payoffs.strategies + cells.strategies[other]] += links
    if adjacency.is_weighted:
        total = 0
        for place in short_range(signed(adjacency.first[cell]), signed(adjacency.stop[cell])):
            total += adjacency.weights[place]
            adjacency.running_sums[place] = total


@inline
def _add_end(world: World, cell: int, other: int) -> None:
    adjacency, state = world.adjacency, world.link_state
    if adjacency.stop[cell] == world.rewiring.room_ends[cell]:
        _move_to_the_end(world, cell)
    first, stop = signed(adjacency.first[cell]), signed(adjacency.stop[cell])
    place = first
    if stop > first:
        place += count_up_to(adjacency.around, first, stop - first, other)
    for later in short_range(0, stop - place):
        _move(world, stop - later - 1, stop - later)
    adjacency.around[place], adjacency.stop[cell] = other, stop + 1
    if adjacency.is_weighted:
        adjacency.weights[place] = int(adjacency.units)
    for name in range(state.width):
        state.values[place * state.width + name] = state.first_values[name]
    _count_change(world, cell, other, int(adjacency.units), 1)


@inline
def _cut_end(world: World, cell: int, other: int) -> None:
    adjacency, k = world.adjacency, link_between(world.adjacency, cell, other)
    amount, stop = weight(adjacency, cell, k), signed(adjacency.stop[cell]) - 1
    for place in short_range(signed(adjacency.first[cell]) + k, stop):
        _move(world, place + 1, place)
    adjacency.stop[cell] = stop
    _count_change(world, cell, other, -amount, -1)


@subroutine
def link(world: World, one: int, other: int) -> bool:
    if one == other or link_between(world.adjacency, one, other) != NONE:
        return False
    _add_end(world, one, other)
    _add_end(world, other, one)
    return True


@subroutine
def unlink(world: World, one: int, other: int) -> bool:
    if link_between(world.adjacency, one, other) == NONE:
        return False
    _cut_end(world, one, other)
    _cut_end(world, other, one)
    return True
