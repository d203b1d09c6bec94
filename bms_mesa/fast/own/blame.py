"""Finding a mistake's line. A kernel knows none, so the failed turn is taken again in Python."""

from functools import partial

import numpy as np
from numba.core.errors import NumbaError

from bms_mesa.arrays import Key
from bms_mesa.errors import InputError
from bms_mesa.fast.general.imitation import score_of
from bms_mesa.fast.general.payoffs import payoff_with
from bms_mesa.fast.general.world import CELL_AT, STEP, TURN, World
from bms_mesa.fast.own.compiling import refusal
from bms_mesa.fast.semantics.refusals import ON_AGENTS, Refused
from bms_mesa.machine.compiler import kernel
from bms_mesa.machine.pointers import bare
from bms_mesa.rules.config import Config
from bms_mesa.rules.own import Rule
from bms_mesa.rules.own_cells import Facts, Turn, apply
from bms_mesa.rules.randomness import Purpose
from bms_mesa.splitmix import DIGITS, one_output


@kernel
def _score(world: World, cell: int, live: bool) -> float:
    return score_of(bare(world), cell, live)


@kernel
def _payoff_with(world: World, cell: int, code: int) -> float:
    return payoff_with(bare(world), cell, code)


def _failed_turn(config: Config, world: World, run_key: Key) -> Turn:
    (web, _, rule, board, _), live = world, config.timing == "asynchronous"
    step, turn, cell = board.sums[[STEP, TURN, CELL_AT]].tolist()

    def around(cell: int) -> list[int]:
        if web.complete:
            return [*range(cell), *range(cell + 1, web.cells)]
        return web.around[web.first[cell] : web.first[cell + 1]].tolist()

    def facts(cell: int) -> Facts:
        kept = board.kept[cell * rule.states :][: rule.states].tolist()
        seen = int(board.strategies[cell]), int(board.actions[cell]), _score(world, cell, live)
        return Facts(*seen, len(around(cell)), dict(zip(config.rule_state, kept, strict=True)))

    def draw(number: int) -> int:
        purpose = (Purpose.ROLE_MODEL, Purpose.ADOPTION, Purpose.FURTHER)[min(number, 2)]
        word = one_output(one_output(one_output(int(run_key), step), purpose), turn)
        return (word if number < 2 else one_output(word, number)) >> 64 - DIGITS

    trying = partial(_payoff_with, world, cell)
    return Turn(step, cell, around(cell), facts, draw, trying, config.strategies.names)


def blame(config: Config, rule: Rule, world: World, run_key: Key, error: Exception) -> InputError:
    """Python's own error comes first. If it has none, the compiled code says where it stopped."""
    if isinstance(error, InputError):
        return error
    step = world.board.sums[STEP]
    if isinstance(error, NumbaError) or not step:  # it has never been called
        return refusal(rule, error)
    try:
        with np.errstate(all="ignore" if isinstance(error, Refused) else "raise"):
            apply(rule, _failed_turn(config, world, run_key))
    except InputError as found:
        return found
    if isinstance(error, Refused):
        file, line, cause = error.args
        return InputError(f"{file}, line {line}, at step {step:,}: {cause} {ON_AGENTS}")
    return refusal(rule, RuntimeError(f"{type(error).__name__} when it runs: {error}"))
