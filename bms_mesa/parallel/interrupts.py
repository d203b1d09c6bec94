"""Holding back Ctrl-C and SIGTERM over steps that must not stop halfway."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A signal that arrives in the block takes effect when the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pending: list[int] = []
    handlers = {
        ending: signal.signal(ending, lambda number, frame: pending.append(number))
        for ending in (signal.SIGINT, signal.SIGTERM)
        if signal.getsignal(ending) is not None  # one set outside Python could not be put back
    }
    try:
        yield
    finally:
        for ending, handler in handlers.items():
            signal.signal(ending, handler)
        if pending:
            signal.raise_signal(pending[0])
