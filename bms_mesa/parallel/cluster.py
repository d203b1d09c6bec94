"""Running a sweep's tasks on Dask distributed."""

from __future__ import annotations

import logging
import math
import platform
import secrets
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, Union

import cloudpickle

from bms_mesa.errors import InputError, missing_extra, shown
from bms_mesa.parallel.progress import Meter
from bms_mesa.parallel.workers import Keep, Task, unwatched
from bms_mesa.version import __version__

if TYPE_CHECKING:
    from distributed import Client, Future

Scheduler = Union["Client", str]  # a client, or the address of a scheduler
_CONNECT_SECONDS = 4
# An adaptive cluster asks for as many threads as would finish the queue in five seconds.
_QUEUED_FOR_A_THREAD = 32
_QUEUED_BYTES = 300_000_000
_PYTHON = ".".join(platform.python_version_tuple()[:2])
# A worker that cannot unpickle a task dies, and bytecode of another Python crashes it. So it gets
# this text, with the work as bytes.
_TASK = """
import pickle, platform
try:
    from bms_mesa import __version__ as version
except ImportError:
    version = None
python = ".".join(platform.python_version_tuple()[:2])
answer = version, python, pickle.loads(work)() if work and (version, python) == wanted else None
"""


def _task(work: bytes) -> Callable[[], object]:
    """It returns the worker's two versions, and the result if they are ours."""
    names = {"work": work, "wanted": (__version__, _PYTHON), "task": _TASK}
    return partial(eval, "exec(task, scope := dict(globals())) or scope['answer']", names)


def _difference(worker: str, version: object, python: object) -> str | None:
    if version != __version__:
        has = f"bms-mesa {version}" if isinstance(version, str) else "no working bms-mesa"
        return (
            f"{worker} has {has}, and this is version {__version__}. Install the same version on "
            "every worker."
        )
    if python != _PYTHON:
        return f"{worker} has Python {python}, and this is {_PYTHON}. Use the same on every worker."
    return None


def _check_versions(client: Client) -> None:
    """Tasks check again, for workers that join later."""
    for worker, answer in client.run(_task(b""), on_error="return").items():
        versions = answer[:2] if isinstance(answer, tuple | list) else (None, None)
        if difference := _difference(f"The worker {worker}", *versions):
            raise InputError(difference)


@contextmanager
def connected(client: Scheduler | None) -> Iterator[Client | None]:
    """A checked client, from a client or a scheduler's address. None stays None."""
    if client is None:
        yield None
        return
    try:
        from distributed import Client
        from distributed.utils import silence_logging_cmgr
    except ImportError:
        raise missing_extra("Running on Dask", "cluster") from None
    if isinstance(client, Client):
        _check_versions(client)
        yield client
        return
    if not isinstance(client, str) or not client.strip():
        raise InputError(f"client must be a Dask Client or an address, not {shown(client)}.")
    try:
        own = Client(client.strip(), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"Cannot reach a Dask scheduler at {shown(client)}. Start one with `dask scheduler`, "
            "and give the address that it prints, like tcp://127.0.0.1:8786."
        ) from None
    with silence_logging_cmgr(logging.CRITICAL):  # our one message says what went wrong
        try:
            _check_versions(own)
            yield own
        finally:
            with suppress(OSError):
                own.close(timeout=2)


def threads_of(client: Client) -> int:
    return sum(client.nthreads().values())


def _stopped(cause: str) -> InputError:
    return InputError(f"{cause} What was finished is kept, and the same command continues.")


def _result(future: Future) -> Any:
    from distributed import KilledWorker

    try:
        version, python, result = future.result()
    except KilledWorker:
        raise _stopped("Workers keep dying on one task; they may need more memory.") from None
    except ImportError as error:
        raise _stopped(f"A worker lacks a package: {error}. Install it there.") from None
    if difference := _difference("A worker that joined", version, python):
        raise _stopped(difference)
    return result


def run_on_cluster(tasks: Iterable[Task], client: Client, meter: Meter, keep: Keep) -> None:
    """Dask runs the tasks of a lost worker again."""
    from distributed.client import ClosedClientError

    waiting = iter(tasks)
    running: dict[Future, float] = {}
    window, room, counted_at, told = 0, 1, -math.inf, False
    try:
        while True:
            if client.status != "running":
                raise CancelledError
            if time.monotonic() - counted_at > 2:  # workers come and go
                threads, counted_at = threads_of(client), time.monotonic()
                if not threads and not told:
                    meter.say("The scheduler has no workers. Waiting for one to join.")
                window, told = _QUEUED_FOR_A_THREAD * (threads + 1), not threads
            while len(running) < min(window, room) and (task := next(waiting, None)):
                work = cloudpickle.dumps(partial(task.compute, unwatched))
                future = client.submit(_task(work), key=f"bms-{secrets.token_hex(16)}")
                running[future] = task.cost
                room = max(threads + 1, _QUEUED_BYTES // len(work))  # a task may hold a large graph
            if not running:
                return
            time.sleep(0.005)  # distributed.wait works only with the default client
            for future in [future for future in running if future.done()]:
                keep(_result(future))
                meter.add(running.pop(future))
    except (CancelledError, ClosedClientError, OSError):
        if any(future.status == "error" for future in running):  # of a user's own code
            raise
        raise _stopped("The connection to the Dask scheduler was lost.") from None
    finally:
        for future in running:
            future.release()
