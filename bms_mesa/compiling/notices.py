"""Saying that something compiles, since that may take ten seconds in which nothing else shows."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from bms_mesa.errors import LOG, report

COMPILING = "Compiling the model. This takes some seconds, and is kept for the next time."
_QUIET_SECONDS = 30  # after one notice


class _Compiler:
    """Numba compiles one thing at a time."""

    is_busy = False
    announced_at = -float("inf")


def is_compiling() -> bool:
    return _Compiler.is_busy


def _announce() -> None:
    is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if LOG.isEnabledFor(logging.INFO):
        report(COMPILING)
    elif is_watched and time.monotonic() > _Compiler.announced_at + _QUIET_SECONDS:
        _Compiler.announced_at = time.monotonic()
        print(COMPILING, file=sys.stderr, flush=True)


@contextmanager
def compiling() -> Iterator[None]:
    _announce()
    _Compiler.is_busy = True
    try:
        yield
    finally:
        _Compiler.is_busy = False
