"""A step of all settings, under either timing."""

from bms_mesa.arrays import Ints, Key
from bms_mesa.fast import circuits
from bms_mesa.fast.draws import stream
from bms_mesa.fast.general.imitation import any_neighbor
from bms_mesa.fast.general.payoffs import degree, neighbor
from bms_mesa.fast.general.rounds import draw_play, mutant
from bms_mesa.fast.general.turns import (
    ADOPTION,
    CELL,
    MODEL,
    MUTATION,
    NEIGHBORHOOD,
    NOISE,
    draw_turns,
)
from bms_mesa.fast.general.world import BEST, FERMI, PAIRS
from bms_mesa.fast.lanes import first_lane, select, splat
from bms_mesa.fast.sides.imitation import after_comparing, after_ranking, rank, row_for
from bms_mesa.fast.sides.words import Sides, count_around, world_in
from bms_mesa.fast.special_cases import special_case
from bms_mesa.fast.turn_draws import BLOCK, fill
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.machine.streams import pick
from bms_mesa.rules.randomness import Purpose

_ROW = 6 * BLOCK  # in `board.draws`, after the draws
_STANDARD = {"wide": False, "matched": True, "classes": 1, "mutation": 0, "imitation": FERMI}
_of_two_by_two, _as_two_by_two = special_case(**_STANDARD, in_groups=False, bits=5)
_of_groups, _as_groups = special_case(**_STANDARD, in_groups=True, bits=6)


@piece
def _reply(sides: Sides, roles: Ints, cell: int, errs: bool, draw: int) -> int:
    cells, q = sides.cells, degree(sides.web, cell)
    n, own = count_around(sides, roles, cell), splat(roles[cell])
    most = pick(draw, q) if sides.rule.stochastic else cells.majorities[q]
    mood = circuits.greater(n, circuits.constant(most))
    first = circuits.look_up(circuits.constant(cells.first_code), own, mood)
    second = circuits.look_up(circuits.constant(cells.second_code), own, mood)
    action = select(splat(cells.second[cell]), second, first) ^ -1 * errs
    return first_lane(action & ~circuits.equal(n, circuits.constant(cells.forced[q])))


@piece
def _find_rows(sides: Sides, count: int) -> None:
    draws = sides.board.draws
    for at in few(0, count if sides.rule.imitation != BEST else 0):
        draws[_ROW + at] = row_for(sides, draws[CELL + at], draws[MODEL + at], draws[ADOPTION + at])


@piece
def _next_word(sides: Sides, run_key: Key, step: int, start: int, at: int) -> int:
    rule, draws = sides.rule, sides.board.draws
    if rule.mutation and draws[MUTATION + at] < rule.mutation:
        return -(mutant(world_in(sides), run_key, step, start + at) == sides.cells.second_code)
    if rule.imitation == BEST:
        return after_ranking(sides, draws[CELL + at], draws[MODEL + at])
    return after_comparing(
        sides, draws[CELL + at], draws[MODEL + at], draws[_ROW + at], draws[ADOPTION + at]
    )


@piece
def _turns(sides: Sides, run_key: Key, step: int) -> None:
    """If roles are strategies, the two are one array."""
    web, _, rule, board, _, tables, cells = sides
    for start in range(0, web.cells, BLOCK):
        count, draws = min(BLOCK, web.cells - start), board.draws
        draw_turns(world_in(sides), run_key, step, start, count)
        _find_rows(sides, count)
        for turn in few(0, count):
            cell = draws[CELL + turn]
            for k in few(-1, degree(web, cell) if rule.imitation == BEST else -1):
                rank(sides, cell if k < 0 else neighbor(web, cell, k))
            cells.second[cell] = _next_word(sides, run_key, step, start, turn)
            if not tables.matched:
                errs = draws[NOISE + turn] < rule.noise
                cells.roles[cell] = _reply(
                    sides, cells.roles, cell, errs, draws[NEIGHBORHOOD + turn]
                )


@stage
def take_turns(sides: Sides, run_key: Key, step: int) -> None:
    if _of_two_by_two(sides):
        _turns(_as_two_by_two(sides), run_key, step)
    elif _of_groups(sides):
        _turns(_as_groups(sides), run_key, step)
    else:
        _turns(sides, run_key, step)


@piece
def _play(sides: Sides, run_key: Key, step: int) -> None:
    web, _, rule, board, _, tables, cells = sides
    for cell in range(web.cells):
        cells.before[cell], cells.roles[cell] = cells.roles[cell], cells.second[cell]
    for start in range(0, 0 if tables.matched else web.cells, BLOCK):
        count = min(BLOCK, web.cells - start)
        draw_play(world_in(sides), run_key, step, start, count)
        for at in few(0, count):
            errs, draw = board.draws[at] < rule.noise, board.draws[BLOCK + at]
            cells.roles[start + at] = _reply(sides, cells.before, start + at, errs, draw)


@stage
def take_round(sides: Sides, run_key: Key, step: int) -> None:
    (web, game, rule, _, _, _, cells), draws = sides, sides.board.draws
    if game.kind != PAIRS:
        _play(sides, run_key, step)
    for cell in few(0, web.cells if rule.imitation == BEST else 0):
        rank(sides, cell)
    for start in range(0, web.cells, BLOCK):
        count = min(BLOCK, web.cells - start)
        fill(draws, MODEL, stream(run_key, step, Purpose.ROLE_MODEL), start, count)
        fill(draws, ADOPTION, stream(run_key, step, Purpose.ADOPTION), start, count)
        fill(
            draws,
            MUTATION,
            stream(run_key, step, Purpose.MUTATION),
            start,
            count * (rule.mutation > 0),
        )
        for at in few(0, count):
            draws[CELL + at] = start + at
            if rule.imitation != BEST:
                draws[MODEL + at] = any_neighbor(world_in(sides), start + at, draws[MODEL + at])
        _find_rows(sides, count)
        for at in few(0, count):
            cells.chosen[start + at] = _next_word(sides, run_key, step, start, at)
    for cell in range(web.cells):
        cells.second[cell] = cells.chosen[cell]
