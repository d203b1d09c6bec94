"""A cell's next strategy in all lanes, under each rule. `at` is its place in the block of draws."""

from numba.cpython.unsafe.numbers import trailing_zeros

from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.rows import as_singles, row_at, set_row, where
from bms_mesa.fast.adoption import fermi, happens
from bms_mesa.fast.lanes.cells import Choice, Lanes, blended, choice_of, differing
from bms_mesa.fast.lanes.exact import exact_score, lend_to_the_plain_path
from bms_mesa.fast.lanes.games import LOGIT_DIGITS
from bms_mesa.fast.lanes.scores import ROUNDING, error_of_score, highest_score, rough_score
from bms_mesa.fast.plain.adjacency import degree, neighbor
from bms_mesa.fast.plain.shortcuts.best import best_around
from bms_mesa.fast.plain.shortcuts.by_fitness import one_around
from bms_mesa.fast.plain.shortcuts.comparing import games_between
from bms_mesa.splitmix import CERTAIN, DIGITS

_MARGIN = 1e-5  # for the errors of the thresholds themselves


@subroutine
def _adopting_among(lanes: Lanes, doubtful: int, cell: int, other: int, draw: int) -> int:
    games, adopting = lanes.games, 0
    while doubtful:
        lane = trailing_zeros(doubtful)
        gain = exact_score(lanes, other, lane) - exact_score(lanes, cell, lane)
        if lanes.world.imitation.is_fermi:
            chance = fermi(gain, games.temperatures[lane])
        else:
            chance = gain / (games_between(lanes.world, cell, other) * games.spreads[lane])
        adopting |= happens(draw, chance) << lane
        doubtful &= doubtful - 1
    return adopting


@inline
def by_comparing(lanes: Lanes, cell: int, at: int) -> Choice:
    """Fermi or proportional imitation. One threshold for the gain serves all lanes."""
    world = lanes.world
    other, draw = world.block.others[at], world.block.adoption[at]
    own, theirs = choice_of(lanes, cell), choice_of(lanes, other)
    open_lanes = differing(own, theirs) & lanes.in_use
    if not open_lanes:
        return own
    error = error_of_score(lanes, cell) + error_of_score(lanes, other) + _MARGIN
    if world.imitation.is_fermi:
        place = draw >> DIGITS - LOGIT_DIGITS
        low, high = lanes.games.logits[place], lanes.games.logits[place + 1]
    else:
        low = high = draw / CERTAIN * games_between(world, cell, other)
        error += ROUNDING * high
    gain = rough_score(lanes, other) - rough_score(lanes, cell)
    adopting = gain > high + error
    doubtful = open_lanes & ((gain > low - error) & ~adopting | lanes.games.always_doubtful)
    if doubtful:
        adopting = adopting & ~doubtful | _adopting_among(lanes, doubtful, cell, other, draw)
    return blended(adopting & open_lanes, theirs, own)


@inline
def _open_lanes(lanes: Lanes, cell: int) -> int:
    """Those in which a neighbor has another strategy."""
    adjacency, own, found = lanes.world.adjacency, choice_of(lanes, cell), 0
    for k in short_range(0, degree(adjacency, cell)):
        found |= differing(own, choice_of(lanes, neighbor(adjacency, cell, k)))
    return found & lanes.in_use


@subroutine
def _one_by_one(lanes: Lanes, doubtful: int, cell: int, draw: int, chosen: Choice) -> Choice:
    world = lanes.world
    while doubtful:
        lend_to_the_plain_path(lanes, cell, trailing_zeros(doubtful))
        if world.imitation.takes_best:
            model = best_around(world, cell, draw, False)
        else:
            model = one_around(world, cell, world.imitation.includes_itself, draw, False)
        chosen = blended(doubtful & -doubtful, choice_of(lanes, model), chosen)
        doubtful &= doubtful - 1
    return chosen


@inline
def by_rank(lanes: Lanes, cell: int, at: int) -> Choice:
    """`best`, whose rough scores rank exactly. A random tie between two strategies is doubtful."""
    world, chosen, open_lanes = lanes.world, choice_of(lanes, cell), _open_lanes(lanes, cell)
    if not open_lanes:
        return chosen
    top, beaten, tied = rough_score(lanes, cell), 0, 0
    for k in short_range(0, degree(world.adjacency, cell)):
        other = neighbor(world.adjacency, cell, k)
        rival, theirs = rough_score(lanes, other), choice_of(lanes, other)
        wins = (rival > top) & open_lanes
        if world.imitation.random_tie:
            tied = tied & ~wins | (rival == top) & beaten & differing(theirs, chosen)
        top, chosen, beaten = where(wins, rival, top), blended(wins, theirs, chosen), beaten | wins
    doubtful = open_lanes & (tied | lanes.games.always_doubtful)
    if doubtful:
        return _one_by_one(lanes, doubtful, cell, world.block.role_model[at], chosen)
    return chosen


@inline
def by_fitness(lanes: Lanes, cell: int, at: int) -> Choice:
    """Death-birth or roulette. `claims` holds the running sum of the fitness."""
    world, chosen, open_lanes = lanes.world, choice_of(lanes, cell), _open_lanes(lanes, cell)
    if not open_lanes:
        return chosen
    neighbors, base = degree(world.adjacency, cell), 1 - world.imitation.selection
    total, error, highest = as_singles(0), 0.0, 0.0
    for k in short_range(-1 if world.imitation.includes_itself else 0, neighbors):
        other = cell if k < 0 else neighbor(world.adjacency, cell, k)
        set_row(lanes.claims, k + 1, total)
        total += rough_score(lanes, other) + base
        error += error_of_score(lanes, other)
        highest += highest_score(lanes, other) + 1
    error = 2 * (error + (neighbors + 4) * ROUNDING * highest)
    draw, doubtful = world.block.role_model[at], lanes.games.always_doubtful
    point = total * (draw / CERTAIN)
    for k in short_range(0, neighbors):
        beyond, theirs = point - row_at(lanes.claims, k + 1), neighbor(world.adjacency, cell, k)
        passed = beyond > error
        chosen = blended(passed & open_lanes, choice_of(lanes, theirs), chosen)
        doubtful |= (beyond > -error) & ~passed
    if doubtful & open_lanes:
        return _one_by_one(lanes, doubtful & open_lanes, cell, draw, chosen)
    return chosen
