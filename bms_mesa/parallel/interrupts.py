"""Ctrl-C and SIGTERM: holding them back, and passing them on to compiled code."""

import ctypes
import signal
import threading
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

_T = TypeVar("_T")
STOP = ctypes.c_bool(False)  # while it is set, a user's compiled function fails
_SECONDS_TO_STOP = 1.0  # a thread that is still compiling takes longer, and is not waited for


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


def stop_compiled_code(running: Collection[Future[Any]]) -> None:
    """After Ctrl-C, so that no thread stays in a user's endless loop."""
    STOP.value = True
    try:
        wait(running, _SECONDS_TO_STOP)
    finally:
        STOP.value = False


def interruptibly(compute: Callable[[], _T]) -> _T:
    """Python sees no signal while this thread is in a kernel, so another thread goes there."""
    if threading.current_thread() is not threading.main_thread():
        return compute()
    pool, running = ThreadPoolExecutor(1), []
    try:
        with uninterrupted():  # the thread may be in the kernel before `submit` returns
            running.append(pool.submit(compute))
            pool.shutdown(wait=False)
        while not wait(running, 0.5).done:  # with a timeout, Windows can interrupt it too
            pass
    except BaseException:
        stop_compiled_code(running)
        raise
    return running[0].result()
