"""How compiled code says that it cannot do what the Python does."""

from numba.core import ir

from bms_mesa.errors import InputError

ON_AGENTS = 'Any Python runs with engine="agents" (--engine agents).'


class Refused(Exception):
    """Raised by machine code that meets such a value. Its argument is the cause."""


def refusal(where: ir.Loc, cause: str) -> InputError:
    """For what is known while compiling."""
    return InputError(f"{where.filename}, line {where.line}: {cause} {ON_AGENTS}")
