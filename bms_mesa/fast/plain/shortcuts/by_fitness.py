"""Death-birth, roulette and birth-death.

Among neighbors, a cell whose neighbors all have its strategy draws nothing. From the whole
population the draw is the lottery of `model/lottery.py`.
"""

from bms_mesa.arrays import Floats, Key, signed
from bms_mesa.compiling.decorators import inline, subroutine
from bms_mesa.compiling.loops import short_range
from bms_mesa.compiling.splitmix import pick, splitmix, whole
from bms_mesa.fast.draws import purpose_key
from bms_mesa.fast.plain.adjacency import degree, neighbor, strength, weight
from bms_mesa.fast.plain.definitions import ask_rule
from bms_mesa.fast.plain.payoffs import remembered, score
from bms_mesa.fast.plain.world import World
from bms_mesa.fast.turn_draws import BLOCK
from bms_mesa.imitation import arithmetic
from bms_mesa.runs.randomness import Purpose
from bms_mesa.splitmix import CERTAIN

fitness = inline(arithmetic.fitness)
_NOBODY = -1


@inline
def _fitness_of(world: World, cell: int, live: bool) -> float:
    return fitness(score(world, cell, live), world.imitation.selection)


@inline
def _claim_of(world: World, cell: int, k: int, live: bool) -> float:
    """Of one of the cell's role models: weight times fitness."""
    links = world.role_models
    value = _fitness_of(world, neighbor(links, cell, k), live)
    return weight(links, cell, k) / links.units * value if links.is_weighted else value


@inline
def one_around(world: World, cell: int, itself: bool, draw: int, live: bool) -> int:
    """Among its neighbors, after the cell `itself` if that is in the draw."""
    adjacency, neighbors = world.role_models, degree(world.role_models, cell)
    total = reached = _fitness_of(world, cell, live) if itself else 0.0
    for k in short_range(0, neighbors):
        total += _claim_of(world, cell, k, live)
    point = draw / CERTAIN * total
    if reached > point:
        return cell
    passed = 0  # counted, since a branch that left the loop would be taken at random
    for k in short_range(0, neighbors - 1):
        reached += _claim_of(world, cell, k, live)
        passed += signed(reached <= point)
    return neighbor(adjacency, cell, passed)


@subroutine
def _lay_out(world: World, live: bool) -> None:
    """Each cell's stretch in the lottery is as long as its fitness can get in this step."""
    payoffs, dynamics, ends = world.payoffs, world.dynamics, world.imitation.lottery_ends
    for cell in range(world.adjacency.cells):
        highest = past = world.cells.scores[cell]
        if live:
            games = strength(world.adjacency, cell) / world.adjacency.units + signed(
                payoffs.extra_game
            )
            highest = payoffs.highest if payoffs.average else payoffs.highest * games
            if dynamics.remembers:
                highest = remembered(highest, past, dynamics.memory, dynamics.score_grid)
        ends[cell + 1] = ends[cell] + fitness(highest, world.imitation.selection)


@inline
def _stretch_of(ends: Floats, cells: int, draw: int, point: float) -> int:
    """By bisection, unless it is where stretches of one length would have it."""
    cell = pick(draw, cells)
    if ends[cell] <= point < ends[cell + 1]:
        return cell
    cell, left = 0, cells
    while left > 1:
        half = left >> 1
        cell += half * signed(ends[cell + half] <= point)  # an `if` would be taken at random
        left -= half
    return cell


@subroutine
def _by_looking_at_all(world: World, draw: int, excluded: int, live: bool) -> int:
    if excluded != _NOBODY:  # everyone else is its neighbor
        return one_around(world, excluded, False, draw, live)
    cells, total = world.adjacency.cells, 0.0
    for cell in short_range(0, cells):
        total += _fitness_of(world, cell, live)
    point, cell, reached = draw / CERTAIN * total, 0, _fitness_of(world, 0, live)
    while reached <= point and cell < cells - 1:
        cell += 1
        reached += _fitness_of(world, cell, live)
    return cell


@subroutine
def _draw_keys(world: World, start: int) -> None:
    """Ahead of their turns, which would each wait for its own."""
    further = purpose_key(world.clock.key, Purpose.FURTHER)
    for at in range(min(BLOCK, world.adjacency.cells - start)):
        world.block.lottery_keys[at] = splitmix(further, start + at)


@inline
def _one_of_all(world: World, turn: int, excluded: int, live: bool) -> int:
    """The turns of a step must come in order."""
    if turn % BLOCK == 0:
        _draw_keys(world, turn)
    ends, cells = world.imitation.lottery_ends, world.adjacency.cells
    key = Key(world.block.lottery_keys[turn % BLOCK])
    for number in short_range(0, cells):
        point = whole(key, number) / CERTAIN * ends[cells]
        cell = _stretch_of(ends, cells, whole(key, number), point)
        if cell != excluded and point - ends[cell] < _fitness_of(world, cell, live):
            return cell
    return _by_looking_at_all(world, whole(key, cells), excluded, live)


@inline
def _all_alike(world: World, cell: int) -> bool:
    strategies, differ = world.cells.strategies, 0
    for k in short_range(0, degree(world.role_models, cell)):
        differ |= strategies[neighbor(world.role_models, cell, k)] ^ strategies[cell]
    return differ == 0


@inline
def _parent(world: World, cell: int, turn: int, draw: int, live: bool) -> int:
    """Under death-birth or roulette."""
    itself = world.imitation.includes_itself
    if world.role_models.complete:
        return _one_of_all(world, turn, _NOBODY if itself else cell, live)
    return cell if _all_alike(world, cell) else one_around(world, cell, itself, draw, live)


@inline
def choose_turn(world: World, start: int, at: int) -> tuple[int, int]:
    if world.role_models.complete and start + at == 0:
        _lay_out(world, True)
    cell = world.block.cells[at]
    parent = _parent(world, cell, start + at, world.block.role_model[at], True)
    return cell, signed(world.cells.strategies[parent])


@inline
def choose_birth(world: World, start: int, at: int) -> tuple[int, int]:
    """A turn of birth-death."""
    if start + at == 0:
        _lay_out(world, True)
    parent = _one_of_all(world, start + at, _NOBODY, True)
    return ask_rule(world, parent, start, at, True), signed(world.cells.strategies[parent])


@subroutine
def choose_all(world: World) -> None:
    cells, key = world.cells, purpose_key(world.clock.key, Purpose.ROLE_MODEL)
    if world.role_models.complete:
        _lay_out(world, False)
    for cell in short_range(0, world.adjacency.cells):
        parent = _parent(world, cell, cell, whole(key, cell), False)
        cells.next_strategies[cell] = cells.strategies[parent]
