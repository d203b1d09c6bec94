"""Running tasks on this machine's cores, so that Ctrl-C stops them at once."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, NamedTuple

from bms_mesa.parallel.interrupts import stop_compiled_code
from bms_mesa.parallel.processes import process_pool
from bms_mesa.parallel.progress import Meter
from bms_mesa.reading.values import whole

_WORTH_PROCESSES = 3.0  # seconds of work; starting a process and importing Mesa takes one or two
Watch = Callable[[float], None]  # is told the cost of the work just done, and may raise to stop it


class Task(NamedTuple):
    compute: Callable[[Watch], object]
    cost: float


Keep = Callable[[Any], None]  # takes each task's result, in the calling thread


def read_workers(workers: object) -> int:
    """The number asked for, or for None the cores that this process may use."""
    if workers is not None:
        return whole("workers", workers, 1, 4096)
    from loky import cpu_count

    return int(cpu_count())


def unwatched(cost: float) -> None:
    """The `Watch` of a task in another process, which is counted when it ends."""


def _feed(
    submit: Callable[[Task], Future[object]],
    tasks: Iterable[Task],
    window: int,
    keep: Callable[[Task, object], None],
) -> None:
    """Have at most `window` tasks under way, so that memory does not grow with their number."""
    waiting = iter(tasks)
    running: dict[Future[object], Task] = {}
    while True:
        for task in islice(waiting, window - len(running)):
            running[submit(task)] = task
        if not running:
            return
        # With a timeout, the wait can be interrupted on Windows too.
        for future in wait(running, timeout=0.5, return_when=FIRST_COMPLETED).done:
            keep(running.pop(future), future.result())


def _in_threads(tasks: Iterable[Task], workers: int, meter: Meter, keep: Keep) -> None:
    stopped = threading.Event()

    def watch(cost: float) -> None:
        if stopped.is_set():
            raise CancelledError
        meter.add(cost)

    def submit(task: Task) -> Future[object]:
        under_way.add(future := pool.submit(task.compute, watch))
        future.add_done_callback(under_way.discard)
        return future

    pool = ThreadPoolExecutor(workers)
    under_way: set[Future[object]] = set()
    try:
        _feed(submit, tasks, 2 * workers, lambda _, result: keep(result))
    except KeyboardInterrupt:
        stopped.set()
        stop_compiled_code([future for future in list(under_way) if not future.cancel()])
        raise
    finally:
        stopped.set()
        pool.shutdown(wait=False, cancel_futures=True)


def _in_processes(tasks: Iterable[Task], workers: int, meter: Meter, keep: Keep) -> None:
    def count_and_keep(task: Task, result: object) -> None:
        meter.add(task.cost)
        keep(result)

    with process_pool(workers) as pool:
        _feed(lambda task: pool.submit(task.compute, unwatched), tasks, workers, count_and_keep)


def run_tasks(
    tasks: Iterable[Task], cost: float, engine: str, workers: int, meter: Meter, keep: Keep
) -> None:
    """Kernels release the interpreter's lock and share threads; agents need processes."""
    if engine == "fast":
        _in_threads(tasks, workers, meter, keep)
    elif workers > 1 and cost > _WORTH_PROCESSES:
        _in_processes(tasks, workers, meter, keep)
    else:
        for task in tasks:
            keep(task.compute(meter.add))
