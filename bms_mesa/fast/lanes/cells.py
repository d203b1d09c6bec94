"""The cells in all lanes, and the counts among their neighbors."""

from bms_mesa.arrays import Bytes, Ints, Shorts, Singles
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.rows import Row, as_shorts, row_at, set_row, where
from bms_mesa.compiling.structs import Struct
from bms_mesa.fast.lanes.games import Games
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.fast.plain.world import World

Choice = tuple[int, int]  # the low and the high bit of the place of a strategy among `Lanes.codes`


class Lanes(Struct):
    """A *role* is what others' payoffs depend on: the action, or between pairs the strategy."""

    world: World  # of the first setting, for its links, options and draws
    games: Games
    in_use: int  # a bit for each lane that has a setting
    kinds: int  # of strategy
    codes: Bytes
    roles: int
    unconditional: bool  # the strategies are ALLD and ALLC, and they never err
    keeps_counts: bool  # or else they are counted when they are needed
    low: Ints
    high: Ints
    actions: Ints
    counts: Shorts  # a row by cell and role from 1; where all are linked, by role alone
    next_low: Ints
    next_high: Ints
    next_actions: Ints
    claims: Singles  # scratch: a row for each neighbor


@inline
def choice_of(lanes: Lanes, cell: int) -> Choice:
    return lanes.low[cell], lanes.high[cell] if lanes.kinds > 2 else 0


@inline
def differing(one: Choice, other: Choice) -> int:
    return one[0] ^ other[0] | one[1] ^ other[1]


@inline
def blended(word: int, if_set: Choice, if_clear: Choice) -> Choice:
    return word & if_set[0] | ~word & if_clear[0], word & if_set[1] | ~word & if_clear[1]


@inline
def everywhere(kind: int) -> Choice:
    return -(kind & 1), -(kind >> 1)


@inline
def with_kind(choice: Choice, kind: int) -> int:
    """The lanes in which the choice is this kind of strategy."""
    return ~differing(choice, everywhere(kind))


@inline
def with_role(lanes: Lanes, cell: int, role: int) -> int:
    if lanes.world.payoffs.has_actions:
        return lanes.actions[cell] if role else ~lanes.actions[cell]
    return with_kind(choice_of(lanes, cell), role)


@inline
def ones(word: int) -> Row:
    return where(word, as_shorts(1), 0)


@inline
def _counted(lanes: Lanes, cell: int, role: int) -> Row:
    adjacency, count = lanes.world.adjacency, as_shorts(0)
    for k in short_range(0, degree(adjacency, cell)):
        count += ones(with_role(lanes, neighbor(adjacency, cell, k), role))
    return count


@inline
def row_of(lanes: Lanes, cell: int, role: int) -> int:
    """In `counts`."""
    return cell * (lanes.roles - 1) + role - 1


@inline
def count_around(lanes: Lanes, cell: int, role: int) -> Row:
    """The cell's neighbors that have a role other than 0."""
    if lanes.world.adjacency.complete:
        return row_at(lanes.counts, role - 1) - ones(with_role(lanes, cell, role))
    if lanes.keeps_counts:
        return row_at(lanes.counts, row_of(lanes, cell, role))
    return _counted(lanes, cell, role)


@inline
def _recount(lanes: Lanes, cell: int, role: int, before: int, after: int) -> None:
    """The cell had this role in the lanes `before`, and has it in those `after`."""
    adjacency, counts = lanes.world.adjacency, lanes.counts
    change = ones(after) - ones(before)
    if adjacency.complete:
        set_row(counts, role - 1, row_at(counts, role - 1) + change)
        return
    for k in short_range(0, degree(adjacency, cell)):
        row = row_of(lanes, neighbor(adjacency, cell, k), role)
        set_row(counts, row, row_at(counts, row) + change)


@subroutine
def count_at_first(lanes: Lanes) -> None:
    for cell in short_range(0, lanes.world.adjacency.cells if lanes.keeps_counts else 0):
        for role in range(1, lanes.roles):
            _recount(lanes, cell, role, 0, with_role(lanes, cell, role))


@inline
def set_choice(lanes: Lanes, cell: int, new: Choice) -> None:
    old = choice_of(lanes, cell)
    lanes.low[cell] = new[0]
    if lanes.kinds > 2:
        lanes.high[cell] = new[1]
    if lanes.keeps_counts and not lanes.world.payoffs.has_actions and differing(old, new):
        for role in range(1, lanes.roles):
            _recount(lanes, cell, role, with_kind(old, role), with_kind(new, role))


@inline
def set_actions(lanes: Lanes, cell: int, new: int) -> None:
    old, lanes.actions[cell] = lanes.actions[cell], new
    if lanes.keeps_counts and old != new:
        _recount(lanes, cell, 1, old, new)
