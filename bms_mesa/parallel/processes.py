"""Worker processes that end quietly, whenever Ctrl-C comes."""

import os
import signal
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager, suppress
from multiprocessing import active_children, resource_tracker
from pickle import PicklingError
from typing import Any

from bms_mesa.errors import InputError
from bms_mesa.parallel.interrupts import uninterrupted


def _serve_parent(parent: int) -> None:
    """In a worker process: leave Ctrl-C to the parent, and end if the parent is killed."""
    import psutil
    from tqdm import tqdm

    def follow() -> None:
        try:
            while psutil.Process(parent).status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tqdm.set_lock(threading.RLock())  # batch_run's own lock is a semaphore, which a kill leaks
    threading.Thread(target=follow, daemon=True).start()


@contextmanager
def _children_ignore_ctrl_c() -> Iterator[None]:
    """A terminal signals the workers too, also before they reach `_serve_parent`."""
    with ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            resource_tracker.ensure_running()  # its start would lift the mask that they inherit
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        yield


def _stop(pool: Any) -> None:
    """Loky does not wait for its thread that sends tasks. That thread keeps semaphores alive,
    which an exit reports as leaked, and with a large task it waits for a reader forever."""
    with uninterrupted():
        calls: Any = getattr(pool, "_call_queue", None)
        pool.shutdown(kill_workers=True)
        with suppress(AttributeError):  # no task was sent, or loky's private names have changed
            calls._reader.close()
            calls._thread.join(5)
        del calls  # a held interrupt's traceback would keep it
        active_children()  # forgets workers that died by themselves, and so their semaphores


@contextmanager
def process_pool(workers: int) -> Iterator[Executor]:
    """Loky, unlike `multiprocessing`, needs no `__main__` guard in the user's script."""
    from loky.process_executor import ProcessPoolExecutor, TerminatedWorkerError

    with ExitStack() as stack:
        with uninterrupted():
            pool = ProcessPoolExecutor(workers, initializer=_serve_parent, initargs=(os.getpid(),))
            stack.callback(_stop, pool)
            with _children_ignore_ctrl_c():
                pool.submit(int)  # the first task starts every worker
        try:
            yield pool
        except TerminatedWorkerError:
            raise InputError(
                "A worker process was killed, perhaps for lack of memory. Lower size or workers."
            ) from None
        except PicklingError as error:
            raise InputError(
                str(error.__cause__).strip('"\n').rpartition("InputError: ")[2]
            ) from None
