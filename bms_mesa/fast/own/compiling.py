"""From a user's function to the steps of the general path."""

import inspect
import re
import threading
from pathlib import Path
from typing import Any

from bms_mesa.arrays import Key, signed
from bms_mesa.errors import InputError
from bms_mesa.fast.draws import stream
from bms_mesa.fast.general.rounds import rounds_by
from bms_mesa.fast.general.turns import ADOPTION, CELL, MODEL, PLAIN, turns_by
from bms_mesa.fast.general.world import CELL_AT, OWN, STEP, TABLE, TURN, World
from bms_mesa.fast.own.cell import Place, cell_with, checked_code, new_counter
from bms_mesa.fast.semantics.copies import Copies
from bms_mesa.fast.semantics.refusals import ON_AGENTS
from bms_mesa.fast.special_cases import special_case
from bms_mesa.fast.turn_draws import BLOCK, fill
from bms_mesa.machine.compiler import piece, stage
from bms_mesa.machine.fingerprint import own_functions
from bms_mesa.machine.loops import few
from bms_mesa.rules.own import Rule
from bms_mesa.rules.own_cells import no_attribute, not_writable, refuse_other_generators
from bms_mesa.rules.randomness import Purpose

_STEPS: dict[Any, Any] = {}
_LOCK = threading.Lock()


def _calling(rule: Rule, compiled: Any) -> Any:
    """The rule as a function of the cell and an array of its parameters."""
    arguments = ", ".join(
        f"{name}={type(value).__name__}(values[{place}])"
        for place, (name, value) in enumerate(rule.values.items())
    )
    return piece(eval(f"lambda cell, values: rule(cell, {arguments})", {"rule": compiled}))


def _deciding(rule: Rule, call: Any, live: bool) -> Any:
    as_cell = cell_with(tuple(rule.state))

    @piece
    def decide(world: World, cell: int, run_key: Key, step: int, start: int, at: int) -> int:
        board = world.board
        board.sums[STEP], board.sums[TURN], board.sums[CELL_AT] = step, start + at, cell
        own = cell, board.drafts, signed(board.strategies[cell]), True
        place = Place(*own, world, live, run_key, step, start + at, at, new_counter())
        return checked_code(world, call(as_cell(place), world.rule.parameters))

    return decide


@piece
def _publish(world: World, start: int, stop: int) -> None:
    for at in few(start * world.rule.states, stop * world.rule.states):
        world.board.kept[at] = world.board.drafts[at]


def _turns(decide: Any, states: int) -> Any:
    usual, as_usual = special_case(**PLAIN, kind=TABLE, imitation=OWN, watched=-1, states=states)

    @piece
    def choose(world: World, run_key: Key, step: int, start: int, turn: int) -> tuple[int, int]:
        cell = world.board.draws[CELL + turn]
        new = decide(world, cell, run_key, step, start, turn)
        _publish(world, cell, cell + 1)
        return cell, new

    turns = turns_by(choose)

    @stage
    def own_turns(world: World, run_key: Key, step: int) -> None:
        if usual(world):
            turns(as_usual(world), run_key, step, False)
        else:
            turns(world, run_key, step, False)

    return own_turns


def _round(decide: Any) -> Any:
    @piece
    def imitate(world: World, run_key: Key, step: int) -> None:
        cells, board = world.web.cells, world.board
        for start in range(0, cells, BLOCK):
            count = min(BLOCK, cells - start)
            fill(board.draws, MODEL, stream(run_key, step, Purpose.ROLE_MODEL), start, count)
            fill(board.draws, ADOPTION, stream(run_key, step, Purpose.ADOPTION), start, count)
            for at in few(0, count):
                board.spare[start + at] = decide(world, start + at, run_key, step, start, at)
        _publish(world, 0, cells)

    whole_round = rounds_by(imitate)

    @stage
    def own_round(world: World, run_key: Key, step: int) -> None:
        whole_round(world, run_key, step)

    return own_round


def step_of(rule: Rule, turns: bool) -> Any:
    """The same function for as long as the rule's code, helpers and globals stay the same."""
    function, kinds = rule.function(), tuple(map(type, rule.values.values()))
    places = [(f.__code__.co_filename, f.__code__.co_linetable) for f in own_functions(function)]
    key = rule.present_digest(), function.__code__.co_firstlineno, *places, kinds, turns
    with _LOCK:
        if key not in _STEPS:
            refuse_other_generators(function)
            compiled = Copies(function, returns_strategy=True).compiled
            decide = _deciding(rule, _calling(rule, compiled), turns)
            _STEPS[key] = _turns(decide, len(rule.state)) if turns else _round(decide)
        return _STEPS[key]


def _where(rule: Rule, text: str) -> str:
    """The innermost of the user's lines that Numba names."""
    function = rule.function()
    files = {Path(file).name: file for file in Copies(function).files}
    for file, line in re.findall(r'(?:File "|\bat )([^"\n]+?)(?:", line | \()(\d+)', text):
        if Path(file).name in files:
            return f"{files[Path(file).name]}, line {line}"
    code = inspect.unwrap(function).__code__
    return f"{code.co_filename}, line {code.co_firstlineno}"


def refusal(rule: Rule, error: Exception) -> InputError:
    """What went wrong in compiling, in the user's terms."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    if found := re.search(r"Unknown attribute '(\w+)' of type (cell|neighbor)", text):
        cause = no_attribute(found[1], found[2] == "cell", rule.state)
    elif found := re.search(r"Cannot resolve setattr: \((cell|neighbor)\)\.(\w+)", text):
        cause = not_writable(found[2], found[1] == "cell", rule.state)
    else:
        lines = (line.strip(" -") for line in text.splitlines())
        first = next((x for x in lines if x and not x.startswith("Failed in")), "")
        cause = (
            f"The fast engine cannot compile this ({first[:160].rstrip(':. ')}). It takes numbers, "
            f"loops, math and NumPy. {ON_AGENTS}"
        )
    return InputError(f"{_where(rule, text)}: {cause}")
