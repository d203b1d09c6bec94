"""Saying that something compiles, since that may take ten seconds in which nothing else shows."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, ClassVar, Protocol
from weakref import WeakSet

from bms_mesa.errors import LOG

COMPILING = "Compiling the model. This takes some seconds, and is kept for the next time."
_QUIET_SECONDS = 30  # after one notice


class Watcher(Protocol):
    compiling: Any


class _Compiler:
    """Numba compiles one thing at a time."""

    is_busy = False
    watchers: ClassVar[WeakSet[Watcher]] = WeakSet()
    announced_at = -float("inf")


def watch(watcher: Watcher) -> None:
    """From now on, and for as long as it lives, it knows whether something compiles."""
    _Compiler.watchers.add(watcher)
    watcher.compiling = _Compiler.is_busy


def _set_busy(is_busy: bool) -> None:
    _Compiler.is_busy = is_busy
    for watcher in list(_Compiler.watchers):
        watcher.compiling = is_busy


def _announce() -> None:
    is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if LOG.isEnabledFor(logging.INFO):
        LOG.info(COMPILING)
    elif is_watched and time.monotonic() > _Compiler.announced_at + _QUIET_SECONDS:
        _Compiler.announced_at = time.monotonic()
        print(COMPILING, file=sys.stderr, flush=True)


@contextmanager
def compiling() -> Iterator[None]:
    _announce()
    _set_busy(True)
    try:
        yield
    finally:
        _set_busy(False)
