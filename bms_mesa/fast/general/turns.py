"""An asynchronous step: as many turns as there are cells."""

from bms_mesa.arrays import Key, signed
from bms_mesa.fast.draws import stream
from bms_mesa.fast.general.imitation import adopts, any_neighbor, best_neighbor
from bms_mesa.fast.general.payoffs import keep_scores, set_action, set_strategy
from bms_mesa.fast.general.rounds import mutant, reply
from bms_mesa.fast.general.world import BEST, FERMI, GROUPS, PAIRS, STEADY, TABLE, World
from bms_mesa.fast.lanes import prefetch
from bms_mesa.fast.special_cases import special_case
from bms_mesa.fast.turn_draws import BLOCK, fill, fill_cells
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.rules.randomness import Purpose

# Where each kind of draw begins in `board.draws`.
CELL, MODEL, ADOPTION, MUTATION, NOISE, NEIGHBORHOOD = range(0, 6 * BLOCK, BLOCK)
_CACHED = 50_000  # cells; beyond this a turn's data is fetched ahead
_PLAIN = {"complete": False, "stochastic": False, "memory": 0, "mutation": 0, "random_tie": False}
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
        (ADOPTION, Purpose.ADOPTION, rule.imitation != BEST),
        (MUTATION, Purpose.MUTATION, rule.mutation > 0),
        (NOISE, Purpose.NOISE, rule.noise > 0),
        (NEIGHBORHOOD, Purpose.NEIGHBORHOOD, rule.stochastic),
    ):
        if needed:
            fill(draws, at, stream(run_key, step, purpose), start, count)
    for turn in range(count if rule.imitation != BEST else 0):
        draws[MODEL + turn] = any_neighbor(world, draws[CELL + turn], draws[MODEL + turn])
    for turn in range(count if web.cells > _CACHED else 0):
        for cell in (draws[CELL + turn], draws[MODEL + turn]):
            prefetch(board.strategies, cell)
            prefetch(board.seen, cell)


@piece
def _turns(world: World, run_key: Key, step: int, steady: bool) -> None:
    """If it is `steady`, a cell's action changes only with its strategy."""
    (web, game, rule, board, _), draws = world, world.board.draws
    for start in range(0, web.cells, BLOCK):
        count = min(BLOCK, web.cells - start)
        draw_turns(world, run_key, step, start, count)
        for turn in few(0, count):
            cell = model = draws[CELL + turn]
            if rule.imitation == BEST:
                model = best_neighbor(world, cell, draws[MODEL + turn], True)
            elif adopts(world, cell, draws[MODEL + turn], draws[ADOPTION + turn], True):
                model = draws[MODEL + turn]
            elif steady:
                continue
            new = signed(board.strategies[model])
            if rule.mutation and draws[MUTATION + turn] < rule.mutation:
                new = mutant(world, run_key, step, start + turn)
            if steady or new != board.strategies[cell]:
                set_strategy(world, cell, new)
            if game.kind != PAIRS:
                errs = signed(draws[NOISE + turn] < rule.noise)
                action = new & 1 if steady else reply(world, cell, errs, draws[NEIGHBORHOOD + turn])
                if steady or action != board.actions[cell]:
                    set_action(world, cell, action)
    if rule.memory:
        keep_scores(world)


@piece
def _is_steady(world: World) -> bool:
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
    elif _in_groups(world) and _is_steady(world):
        _turns(_as_groups(world), run_key, step, True)
    elif _in_a_table(world) and _is_steady(world):
        _turns(_as_table(world), run_key, step, True)
    elif _in_a_table(world):
        _turns(_as_table(world), run_key, step, False)
    elif _copies_the_best(world):
        _turns(_as_best(world), run_key, step, False)
    else:
        _turns(world, run_key, step, False)
