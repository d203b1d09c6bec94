"""An asynchronous step: as many turns as there are cells."""

from bms_mesa.arrays import Key, signed
from bms_mesa.fast.draws import stream
from bms_mesa.fast.general.imitation import adopts, any_neighbor, best_neighbor
from bms_mesa.fast.general.payoffs import keep_scores, set_action, set_strategy
from bms_mesa.fast.general.rounds import mutant, reply
from bms_mesa.fast.general.world import BEST, FERMI, GROUPS, PAIRS, TABLE, World
from bms_mesa.fast.lanes import prefetch
from bms_mesa.fast.special_cases import special_case
from bms_mesa.fast.turn_draws import BLOCK, fill, fill_cells
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.rules.randomness import Purpose

# Where each kind of draw begins in `board.draws`.
CELL, MODEL, ADOPTION, MUTATION, NOISE, NEIGHBORHOOD = range(0, 6 * BLOCK, BLOCK)
_CACHED = 50_000  # cells; beyond this a turn's data is fetched ahead
_PLAIN = {"complete": False, "stochastic": False, "memory": 0, "mutation": 0, "random_tie": False}
_copies_the_best, _as_best = special_case(**_PLAIN, kind=TABLE, imitation=BEST)
_in_a_table, _as_table = special_case(**_PLAIN, kind=TABLE, imitation=FERMI)
_in_groups, _as_groups = special_case(
    **_PLAIN, kind=GROUPS, imitation=FERMI, noise=0, average=False
)
_in_pairs, _as_pairs = special_case(**_PLAIN, kind=PAIRS, imitation=FERMI, noise=0, average=False)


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
            fill(draws, at, picker, stream(run_key, step, purpose), start, count)
    for turn in range(count if rule.imitation != BEST else 0):
        draws[MODEL + turn] = any_neighbor(world, draws[CELL + turn], draws[MODEL + turn])
    for turn in range(count if web.cells > _CACHED else 0):
        for cell in (draws[CELL + turn], draws[MODEL + turn]):
            prefetch(board.strategies, cell)
            prefetch(board.seen, cell)


@piece
def _turns(world: World, run_key: Key, step: int) -> None:
    (web, game, rule, board, _), draws = world, world.board.draws
    for start in range(0, web.cells, BLOCK):
        count = min(BLOCK, web.cells - start)
        draw_turns(world, run_key, step, start, count)
        for turn in range(count):
            cell = model = draws[CELL + turn]
            if rule.imitation == BEST:
                model = best_neighbor(world, cell, draws[MODEL + turn], True)
            elif adopts(world, cell, draws[MODEL + turn], draws[ADOPTION + turn], True):
                model = draws[MODEL + turn]
            new = signed(board.strategies[model])
            if rule.mutation and draws[MUTATION + turn] < rule.mutation:
                new = mutant(world, run_key, step, start + turn)
            if new != board.strategies[cell]:
                set_strategy(world, cell, new)
            if game.kind != PAIRS:
                errs = signed(draws[NOISE + turn] < rule.noise)
                action = reply(world, cell, errs, draws[NEIGHBORHOOD + turn])
                if action != board.actions[cell]:
                    set_action(world, cell, action)
    if rule.memory:
        keep_scores(world)


@stage
def take_turns(world: World, run_key: Key, step: int) -> None:
    if _in_a_table(world):
        _turns(_as_table(world), run_key, step)
    elif _in_groups(world):
        _turns(_as_groups(world), run_key, step)
    elif _in_pairs(world):
        _turns(_as_pairs(world), run_key, step)
    elif _copies_the_best(world):
        _turns(_as_best(world), run_key, step)
    else:
        _turns(world, run_key, step)
