"""Python's and NumPy's random generators do not follow a run's seed, so they are refused."""

import dis
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType

from bms_mesa.compiling.fingerprint import outer_names
from bms_mesa.errors import InputError
from bms_mesa.user_code.mistakes import is_users


def _used(code: CodeType, names: dict[str, object]) -> Iterator[tuple[object, int | None]]:
    """Each global, or attribute of a module, that the code reads, with its line."""
    value = None
    for step in dis.get_instructions(code):
        reads = step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType)
        if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
            value = names.get(step.argval)
        else:
            value = getattr(value, step.argval, None) if reads else None
        if isinstance(step.argval, CodeType):
            yield from _used(step.argval, names)
        yield value, step.positions and step.positions.lineno


def refuse_other_generators(function: FunctionType, seen: tuple[object, ...] = ()) -> None:
    for value, line in _used(function.__code__, outer_names(function)):
        homes = getattr(value, "__module__", ""), type(getattr(value, "__self__", value)).__module__
        if any(f"{home}.".startswith(("random.", "numpy.random.")) for home in homes):
            raise InputError(
                f"{function.__code__.co_filename}, line {line}: This generator does not follow "
                "the run's seed, so the run could not be repeated. Use cell.random() or "
                "world.random()."
            )
        if isinstance(value, FunctionType) and is_users(value.__module__) and value not in seen:
            refuse_other_generators(value, (*seen, value))
