"""A synchronous step."""

from typing import Any

from bms_mesa.arrays import Key, signed
from bms_mesa.fast.draws import stream
from bms_mesa.fast.general.imitation import adopts, any_neighbor, best_neighbor, rank_all
from bms_mesa.fast.general.payoffs import count_strategies, degree, keep_scores, recount, slot
from bms_mesa.fast.general.world import BEST, PAIRS, TABLE, World
from bms_mesa.fast.special_cases import special_case
from bms_mesa.fast.turn_draws import BLOCK, fill
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.loops import few
from bms_mesa.machine.streams import pick, splitmix, whole
from bms_mesa.rules.majority import FORCED
from bms_mesa.rules.randomness import LEADING, OUTPUTS_PER_PLACE, TILES, Purpose
from bms_mesa.splitmix import CERTAIN, DIGITS

_is_the_papers, _as_the_papers = special_case(
    complete=False, side=0, kind=TABLE, stochastic=False, previous=False, memory=0, random_tie=False
)


@piece
def reply(world: World, cell: int, errs: int, draw: int) -> int:
    """The cell's next action. `draw` is for the stochastic update."""
    game, board = world.game, world.board
    seen = board.seen[slot(world, cell)]
    bit = signed(game.reply[seen])
    if world.rule.stochastic:
        bit = (bit & 2) + (game.cooperators[seen] > pick(draw, degree(world.web, cell)))
    return (board.strategies[cell] >> bit ^ errs) & (bit != FORCED)


@stage
def _draw_sliced(world: World, run_key: Key, step: int) -> None:
    """Into `spare`: whether each cell errs, and above that its neighborhood's leading digits."""
    size, noise = world.web.side, world.rule.noise
    side, key = -(-size // TILES), stream(run_key, step, Purpose.NOISE)
    other_key = stream(run_key, step, Purpose.NEIGHBORHOOD)
    for place in range(side * side):
        first, digit = place * OUTPUTS_PER_PLACE, 0
        below, level = -(noise >> DIGITS), -1
        while level and digit < DIGITS:
            ours, theirs = (
                signed(splitmix(key, first + digit)),
                -(noise >> DIGITS - 1 - digit & 1),
            )
            below, level, digit = (
                below | level & theirs & ~ours,
                level & ~(ours ^ theirs),
                digit + 1,
            )
        fours, twos = signed(splitmix(other_key, first)), signed(splitmix(other_key, first + 1))
        ones = signed(splitmix(other_key, first + 2))
        for tile in range(TILES * TILES):
            row, column = (tile >> 3) * side + place // side, (tile & 7) * side + place % side
            leading = (fours >> tile & 1) << 2 | (twos >> tile & 1) << 1 | ones >> tile & 1
            if row < size and column < size:
                world.board.spare[row * size + column] = leading << 1 | below >> tile & 1


@piece
def draw_play(world: World, run_key: Key, step: int, start: int, count: int) -> None:
    """For a block of cells, draws to compare with the noise, and after them the neighborhood's."""
    web, _, rule, board, _ = world
    draws, sliced = board.draws, web.side > 0 and (rule.noise > 0 or rule.stochastic)
    if sliced and start == 0:
        _draw_sliced(world, run_key, step)
    if rule.noise and not sliced:
        fill(draws, 0, stream(run_key, step, Purpose.NOISE), start, count)
    if rule.stochastic:
        purpose = Purpose.NEIGHBORHOOD_REST if sliced else Purpose.NEIGHBORHOOD
        fill(draws, BLOCK, stream(run_key, step, purpose), start, count)
    for at in range(count if sliced else 0):
        drawn = signed(board.spare[start + at])
        draws[at] = CERTAIN * (1 - (drawn & 1))
        draws[BLOCK + at] = drawn >> 1 << DIGITS - LEADING | draws[BLOCK + at] >> LEADING


@piece
def _play(world: World, run_key: Key, step: int) -> None:
    """A cell reads only its own situation, which stays as it is until `recount`."""
    (web, _, rule, board, _), draws = world, world.board.draws
    for start in range(0, web.cells, BLOCK):
        count = min(BLOCK, web.cells - start)
        draw_play(world, run_key, step, start, count)
        for at in few(0, count):
            errs = signed(draws[at] < rule.noise)
            board.actions[start + at] = reply(world, start + at, errs, draws[BLOCK + at])


@piece
def _imitate(world: World, run_key: Key, step: int) -> None:
    """Into `spare`, each cell's next strategy."""
    web, _, rule, board, _ = world
    key, draws = stream(run_key, step, Purpose.ROLE_MODEL), board.draws
    if rule.imitation == BEST:
        if web.complete:
            rank_all(world)
        for place in range(web.cells):
            cell = place if web.complete else signed(web.by_degree[place])
            draw = whole(key, cell) if rule.random_tie else 0
            board.spare[cell] = board.strategies[best_neighbor(world, cell, draw, False)]
        return
    for start in range(0, web.cells, BLOCK):
        count = min(BLOCK, web.cells - start)
        fill(draws, 0, key, start, count)
        fill(draws, BLOCK, stream(run_key, step, Purpose.ADOPTION), start, count)
        for at in range(count):
            cell = start + at
            other = any_neighbor(world, cell, draws[at])
            adopted = adopts(world, cell, other, draws[BLOCK + at], False)
            board.spare[cell] = board.strategies[other if adopted else cell]


@piece
def mutant(world: World, run_key: Key, step: int, index: int) -> int:
    draw = whole(stream(run_key, step, Purpose.MUTANT), index)
    return world.rule.mutants[pick(draw, world.rule.mutant_count)]


@stage
def _take_effect(world: World, run_key: Key, step: int) -> None:
    web, _, rule, board, _ = world
    for cell in range(web.cells):
        board.strategies[cell] = board.spare[cell]
    for start in range(0, web.cells if rule.mutation else 0, BLOCK):
        count = min(BLOCK, web.cells - start)
        fill(board.draws, 0, stream(run_key, step, Purpose.MUTATION), start, count)
        for at in range(count):
            if board.draws[at] < rule.mutation:
                board.strategies[start + at] = mutant(world, run_key, step, start + at)


def rounds_by(imitate: Any) -> Any:
    """A whole step, for one kind of imitation, which fills `spare` as `_imitate` does."""

    @piece
    def whole_round(world: World, run_key: Key, step: int) -> None:
        acts = world.game.kind != PAIRS
        if world.rule.previous:
            keep_scores(world)
        if acts:
            _play(world, run_key, step)
            recount(world)
        if not world.rule.previous:
            keep_scores(world)
        imitate(world, run_key, step)
        _take_effect(world, run_key, step)
        count_strategies(world)
        if not acts:
            recount(world)

    return whole_round


_round = rounds_by(_imitate)


@stage
def take_round(world: World, run_key: Key, step: int) -> None:
    if _is_the_papers(world):
        _round(_as_the_papers(world), run_key, step)
    else:
        _round(world, run_key, step)
