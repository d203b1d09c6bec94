"""Valid functions that probably are not the model that was meant. They get a warning.

The bytecode is searched, since a function from a notebook or a prompt may have no source.
"""

import dis
from collections.abc import Iterator
from itertools import pairwise
from types import FunctionType
from typing import NamedTuple

from bms_mesa.compiling.fingerprint import instructions_in, outer_names, own_functions

CODE_1 = (
    "Code 1 is the strategy DDDC, which is not in the mix. ALLC has the code 15 (bms.ALLC), and "
    "ALLD has 0. For what a cell has just played, 1 or 0, read cell.action."
)
_ONE_STEP = (
    "Under asynchronous timing about 37% of the cells get no turn in a given step, so a test for "
    "one step misses them. Keep a state that says whether the cell has had its first turn."
)
_SILENT = "RESUME", "NOP", "PUSH_NULL", "EXTENDED_ARG", "TO_BOOL", "COPY"


class _Token(NamedTuple):
    """One instruction: a "number", an "attribute", a "compare", a "return" or "other"."""

    kind: str
    value: object
    line: int | None


def _tokens(function: FunctionType) -> Iterator[_Token]:
    """A name that was last set from a number or an attribute stands for that."""
    known = outer_names(function)
    names = {n: _Token("number", v, None) for n, v in known.items() if type(v) is int}
    last = _Token("other", None, None)
    steps = [step for step in instructions_in(function.__code__) if step.opname not in _SILENT]
    returns_at = {step.offset for step in steps if step.opname == "RETURN_VALUE"}
    for step in steps:
        name, value, line = step.opname, step.argval, (step.positions or dis.Positions()).lineno
        if name.startswith("STORE_FAST"):
            names[value[0] if isinstance(value, tuple) else value] = last
        if name in ("LOAD_CONST", "RETURN_CONST"):
            last = _Token("number", value, line)
        elif name == "LOAD_ATTR":
            last = _Token("attribute", value, line)
        elif name == "COMPARE_OP":
            last = _Token("compare", value, line)
        elif name == "RETURN_VALUE" or (name == "JUMP_FORWARD" and value in returns_at):
            last = _Token("return", None, line)
        elif "LOAD_" in name and isinstance(value, str) and value in names:
            last = names[value]._replace(line=line)
        else:
            last = _Token("other", None, line)
        yield last
        if name == "RETURN_CONST":
            yield _Token("return", None, line)


def _comparisons(
    tokens: list[_Token], attribute: str
) -> Iterator[tuple[object, object, int | None]]:
    """The relation, the number and the line of each comparison of this attribute with a number."""
    for at, token in enumerate(tokens):
        if token.kind != "compare":
            continue
        before = [other[:2] for other in tokens[max(at - 3, 0) : at]]
        if before[-2:-1] == [("attribute", attribute)] and before[-1][0] == "number":
            yield token.value, before[-1][1], token.line
        elif before[-1:] == [("attribute", attribute)] and token.value in ("==", "!="):
            for kind, number in before[:-1]:  # as in 1 == cell.strategy
                if kind == "number":
                    yield token.value, number, token.line


def _is_one(number: object) -> bool:
    return type(number) is int and number == 1


def traps_in(
    entry: FunctionType, lacks_code_1: bool, is_rule: bool, takes_turns: bool
) -> Iterator[str]:
    """Each warning, with its file and line."""
    for function in own_functions(entry):
        tokens, file = list(_tokens(function)), function.__code__.co_filename
        for relation, number, line in _comparisons(tokens, "strategy"):
            if lacks_code_1 and relation in ("==", "!=") and _is_one(number):
                yield f"{file}, line {line}: This compares a strategy with 1. {CODE_1}"
        for relation, number, line in _comparisons(tokens, "step"):
            if (
                is_rule
                and takes_turns
                and (relation == "==" or (relation, number) in (("<=", 1), ("<", 2)))
            ):
                yield f"{file}, line {line}: {_ONE_STEP}"
        for token, following in pairwise(tokens):
            returns_one = following.kind == "return" and token.kind == "number"
            if (
                lacks_code_1
                and is_rule
                and function is entry
                and returns_one
                and _is_one(token.value)
            ):
                yield f"{file}, line {token.line}: This returns 1. {CODE_1}"
