"""Running a sweep's tasks on Dask distributed."""

import logging
import math
import pkgutil
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import cloudpickle

from bms_mesa.errors import InputError, missing_extra, shown
from bms_mesa.machine.progress import Meter
from bms_mesa.machine.workers import Keep, Task, unwatched
from bms_mesa.version import __version__

_CONNECT_SECONDS = 4
# An adaptive cluster asks for as many threads as would finish the queue in five seconds.
_QUEUED_FOR_A_THREAD = 32
_QUEUED_BYTES = 300_000_000


def _other_version(worker: str, version: object) -> InputError:
    has = f"bms-mesa {version}" if isinstance(version, str) else "no working bms-mesa"
    return InputError(
        f"{worker} has {has}, and this is version {__version__}. Install the same version on "
        "every worker."
    )


def _check_versions(client: Any) -> None:
    """Tasks check again, for workers that join later."""
    versions = client.run(pkgutil.resolve_name, "bms_mesa:__version__", on_error="return")
    for worker, version in versions.items():
        if version != __version__:
            raise _other_version(f"The worker {worker}", version)


@contextmanager
def connected(client: Any) -> Iterator[Any]:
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


def threads_of(client: Any) -> int:
    return sum(client.nthreads().values())


def _stopped(cause: str) -> InputError:
    return InputError(f"{cause} What was finished is kept, and the same command continues.")


def _submit(client: Any, work: bytes) -> Any:
    """A worker that cannot unpickle a task dies, so it gets bytes and a function of its own."""
    wanted = __version__

    def bms_task(work: bytes) -> tuple[str | None, Any]:
        import pickle

        try:
            import bms_mesa
        except ImportError:
            return None, None
        version = bms_mesa.__version__
        return version, pickle.loads(work)() if version == wanted else None

    return client.submit(bms_task, work, pure=False)


def _result(future: Any) -> Any:
    from distributed import KilledWorker

    try:
        version, result = future.result()
    except KilledWorker:
        raise _stopped("Workers keep dying on one task; they may need more memory.") from None
    except ImportError as error:
        raise _stopped(f"A worker lacks a package: {error}. Install it there.") from None
    if version != __version__:
        raise _stopped(str(_other_version("A worker that joined", version)))
    return result


def run_on_cluster(tasks: Iterable[Task], client: Any, meter: Meter, keep: Keep) -> None:
    """Dask runs the tasks of a lost worker again."""
    from distributed.client import ClosedClientError

    waiting = iter(tasks)
    running: dict[Any, float] = {}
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
                running[_submit(client, work)] = task.cost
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
