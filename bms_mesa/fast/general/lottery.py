"""Death-birth, roulette and birth-death: `model.lottery`, compiled, and the steps that use it."""

from typing import Any

from bms_mesa.arrays import Floats, Key, signed
from bms_mesa.fast.draws import further_key, stream
from bms_mesa.fast.general.imitation import any_neighbor, score_of
from bms_mesa.fast.general.payoffs import degree, neighbor, remembered
from bms_mesa.fast.general.rounds import rounds_by
from bms_mesa.fast.general.turns import CELL, MODEL, PLAIN, STAYS, is_steady, turns_by
from bms_mesa.fast.general.world import BIRTH_DEATH, ROULETTE, TABLE, World
from bms_mesa.fast.special_cases import special_case
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.machine.streams import pick, whole
from bms_mesa.rules import fitness as plain
from bms_mesa.rules.randomness import Purpose
from bms_mesa.splitmix import CERTAIN

fitness = piece(plain.fitness)
_in_a_table, _as_table = special_case(**PLAIN, kind=TABLE)


@piece
def _fitness_of(world: World, cell: int, live: bool) -> float:
    return fitness(score_of(world, cell, live), world.rule.selection)


@piece
def _one_around(world: World, cell: int, itself: bool, draw: int, live: bool) -> Any:
    """Among its neighbors, after the cell `itself` if that is in the draw."""
    web, q = world.web, degree(world.web, cell)
    total = own = _fitness_of(world, cell, live) if itself else 0.0
    for k in few(0, q):
        total += _fitness_of(world, neighbor(web, cell, k), live)
    point, total = draw / CERTAIN * total, own
    passed = -1 + (own <= point)
    for k in few(0, q - 1):
        total += _fitness_of(world, neighbor(web, cell, k), live)
        passed += total <= point
    return signed(cell) if passed < 0 or not q else neighbor(web, cell, passed)


@stage
def _lay_out(world: World, live: bool) -> None:
    web, game, rule, board, _ = world
    for cell in range(web.cells):
        score = board.scores[cell]
        if live:
            payoff = rule.highest * (1 if game.average else degree(web, cell) + game.own_game)
            score = remembered(payoff, score, rule.memory, rule.grid) if rule.memory else payoff
        board.ends[cell + 1] = board.ends[cell] + fitness(score, rule.selection)


@piece
def _stretch_of(ends: Floats, cells: int, draw: int, point: float) -> Any:
    """By bisection, unless it is where stretches of one length would have it."""
    cell, left = pick(draw, cells), cells
    if ends[cell] <= point < ends[cell + 1]:
        return cell
    cell = 0
    while left > 1:
        cell += (left >> 1) * (ends[cell + (left >> 1)] <= point)
        left -= left >> 1
    return cell


@piece
def _one_of_all(world: World, key: Key, excluded: int, live: bool) -> Any:
    ends, cells = world.board.ends, world.web.cells
    for number in few(0, cells):
        point = whole(key, number) / CERTAIN * ends[cells]
        cell = _stretch_of(ends, cells, whole(key, number), point)
        if cell != excluded and point - ends[cell] < _fitness_of(world, cell, live):
            return cell
    return _by_looking_at_all(world, whole(key, cells), excluded, live)


@stage
def _by_looking_at_all(world: World, draw: int, excluded: int, live: bool) -> Any:
    if excluded >= 0:  # everyone else is its neighbor
        return _one_around(world, excluded, False, draw, live)
    cells, total = world.web.cells, 0.0
    for cell in few(0, cells):
        total += _fitness_of(world, cell, live)
    point, cell, total = draw / CERTAIN * total, 0, _fitness_of(world, 0, live)
    while total <= point and cell < cells - 1:
        cell += 1
        total += _fitness_of(world, cell, live)
    return cell


@piece
def _all_alike(world: World, cell: int) -> bool:
    strategies, differ = world.board.strategies, 0
    for link in few(world.web.first[cell], world.web.first[cell + 1]):
        differ |= strategies[world.web.around[link]] ^ strategies[cell]
    return differ == 0


@piece
def _parent(world: World, cell: int, draw: int, where: tuple[Key, int, int], live: bool) -> Any:
    """Under death-birth or roulette."""
    itself = world.rule.imitation == ROULETTE
    if world.web.complete:
        return _one_of_all(world, further_key(*where), -1 if itself else cell, live)
    return signed(cell) if _all_alike(world, cell) else _one_around(world, cell, itself, draw, live)


@piece
def _by_fitness(world: World, run_key: Key, step: int, start: int, turn: int) -> tuple[int, int]:
    board, where = world.board, (run_key, step, start + turn)
    cell, draw = board.draws[CELL + turn], board.draws[MODEL + turn]
    if world.rule.imitation == BIRTH_DEATH:
        parent = _one_of_all(world, further_key(*where), -1, True)
        cell = any_neighbor(world, parent, draw)
    else:
        parent = _parent(world, cell, draw, where, True)
    new = signed(board.strategies[parent])
    return cell, STAYS if new == board.strategies[cell] else new


@piece
def _all_by_fitness(world: World, run_key: Key, step: int) -> None:
    board, key = world.board, stream(run_key, step, Purpose.ROLE_MODEL)
    if world.web.complete:
        _lay_out(world, False)
    for cell in few(0, world.web.cells):
        parent = _parent(world, cell, whole(key, cell), (run_key, step, cell), False)
        board.spare[cell] = board.strategies[parent]


_turns, _round = turns_by(_by_fitness), rounds_by(_all_by_fitness)


@stage
def take_turns_by_lot(world: World, run_key: Key, step: int) -> None:
    if world.web.complete or world.rule.imitation == BIRTH_DEATH:
        _lay_out(world, True)
    if _in_a_table(world) and is_steady(world):
        _turns(_as_table(world), run_key, step, True)
    else:
        _turns(world, run_key, step, False)


@stage
def take_round_by_lot(world: World, run_key: Key, step: int) -> None:
    _round(world, run_key, step)
