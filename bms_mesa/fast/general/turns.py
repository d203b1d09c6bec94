"""An asynchronous step: as many turns as there are cells."""

from typing import Any

from bms_mesa.arrays import Key, signed
from bms_mesa.fast.draws import stream
from bms_mesa.fast.general.imitation import adopts, any_neighbor, best_neighbor
from bms_mesa.fast.general.payoffs import keep_scores, set_action, set_strategy
from bms_mesa.fast.general.rounds import mutant, reply
from bms_mesa.fast.general.world import (
    BEST,
    DECIDED,
    FERMI,
    GROUPS,
    OWN,
    PAIRS,
    PROPORTIONAL,
    STEADY,
    TABLE,
    World,
)
from bms_mesa.fast.lanes import prefetch
from bms_mesa.fast.special_cases import special_case
from bms_mesa.fast.turn_draws import BLOCK, fill, fill_cells
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.rules.randomness import Purpose

# Where each kind of draw begins in `board.draws`.
CELL, MODEL, ADOPTION, MUTATION, NOISE, NEIGHBORHOOD = range(0, 6 * BLOCK, BLOCK)
_CACHED = 50_000  # cells; beyond this a turn's data is fetched ahead
STAYS = -1
PLAIN = {"complete": False, "stochastic": False, "memory": 0, "mutation": 0, "random_tie": False}
_PLAIN = PLAIN | {"watched": -1}
_copies_the_best, _as_best = special_case(**_PLAIN, kind=TABLE, imitation=BEST)
_in_a_table, _as_table = special_case(**_PLAIN, kind=TABLE, imitation=FERMI)
_in_groups, _as_groups = special_case(**_PLAIN, kind=GROUPS, imitation=FERMI, average=False)
_in_pairs, _as_pairs = special_case(**_PLAIN, kind=PAIRS, imitation=FERMI, average=False)


@piece
def draw_turns(world: World, run_key: Key, step: int, start: int, count: int) -> None:
    """Draws do not depend on what the turns before them did, and neither does a random neighbor."""
    (web, _, rule, board, picker), draws = world, world.board.draws
    fill_cells(draws, CELL, picker, stream(run_key, step, Purpose.TURN), start, count)
    for at, purpose, needed in (
        (MODEL, Purpose.ROLE_MODEL, rule.imitation != BEST or rule.random_tie),
        (
            ADOPTION,
            Purpose.ADOPTION,
            FERMI <= rule.imitation <= PROPORTIONAL or rule.imitation == OWN,
        ),
        (MUTATION, Purpose.MUTATION, rule.mutation > 0),
        (NOISE, Purpose.NOISE, rule.noise > 0),
        (NEIGHBORHOOD, Purpose.NEIGHBORHOOD, rule.stochastic),
    ):
        if needed:
            fill(draws, at, stream(run_key, step, purpose), start, count)
    for turn in range(count if FERMI <= rule.imitation <= PROPORTIONAL else 0):
        draws[MODEL + turn] = any_neighbor(world, draws[CELL + turn], draws[MODEL + turn])
    for turn in range(count if web.cells > _CACHED else 0):
        other = draws[MODEL + turn if rule.imitation <= PROPORTIONAL else CELL + turn]
        for cell in (draws[CELL + turn], other):
            prefetch(board.strategies, cell)
            prefetch(board.seen, cell)


def turns_by(choose: Any) -> Any:
    """The loop over a step's turns, for one kind of imitation.

    `choose(world, run_key, step, start, turn)` gives the cell that moves and its next strategy,
    or `STAYS`. If the loop is `steady`, a cell's action changes only with its strategy.
    """

    @piece
    def turns(world: World, run_key: Key, step: int, steady: bool) -> None:
        (web, game, rule, board, _), draws = world, world.board.draws
        for start in range(0, web.cells, BLOCK):
            count = min(BLOCK, web.cells - start)
            draw_turns(world, run_key, step, start, count)
            for turn in few(0, count):
                cell, new = choose(world, run_key, step, start, turn)
                if steady and new == STAYS:
                    continue
                new = signed(board.strategies[cell]) if new == STAYS else new
                if rule.mutation and draws[MUTATION + turn] < rule.mutation:
                    new = mutant(world, run_key, step, start + turn)
                if new != board.strategies[cell]:
                    set_strategy(world, cell, new)
                    if rule.watched >= 0 and board.counts[rule.watched] % web.cells == 0:
                        board.sums[DECIDED] = start + turn + 1
                        return
                if game.kind != PAIRS:
                    errs, draw = signed(draws[NOISE + turn] < rule.noise), NEIGHBORHOOD + turn
                    action = new & 1 if steady else reply(world, cell, errs, draws[draw])
                    if action != board.actions[cell]:
                        set_action(world, cell, action)
        if rule.memory:
            keep_scores(world)

    return turns


@piece
def _by_comparing(world: World, run_key: Key, step: int, start: int, turn: int) -> tuple[int, int]:
    draws, strategies = world.board.draws, world.board.strategies
    cell, other = draws[CELL + turn], draws[MODEL + turn]
    if world.rule.imitation == BEST:
        return cell, signed(strategies[best_neighbor(world, cell, other, True)])
    if adopts(world, cell, other, draws[ADOPTION + turn], True):
        return cell, signed(strategies[other])
    return cell, STAYS


_turns = turns_by(_by_comparing)


@piece
def is_steady(world: World) -> bool:
    """Only ALLC and ALLD are left, and each plays its own action. That is then so for good."""
    (web, _, rule, board, _), cell = world, 0
    if not board.sums[STEADY] and rule.as_told and board.counts[0] + board.counts[15] == web.cells:
        while cell < web.cells and board.actions[cell] == board.strategies[cell] & 1:
            cell += 1
        board.sums[STEADY] = cell == web.cells
    return board.sums[STEADY] > 0


@stage
def take_turns(world: World, run_key: Key, step: int) -> None:
    if _in_pairs(world):
        _turns(_as_pairs(world), run_key, step, True)
    elif _in_groups(world) and is_steady(world):
        _turns(_as_groups(world), run_key, step, True)
    elif _in_a_table(world) and is_steady(world):
        _turns(_as_table(world), run_key, step, True)
    elif _in_a_table(world):
        _turns(_as_table(world), run_key, step, False)
    elif _copies_the_best(world):
        _turns(_as_best(world), run_key, step, False)
    else:
        _turns(world, run_key, step, False)
