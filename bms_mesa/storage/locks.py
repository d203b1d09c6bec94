"""One writer for a folder at a time, also on file systems that have no locks."""

import errno
import json
import os
import socket
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from filelock import FileLock, Timeout

from bms_mesa.errors import InputError

LOCK = ".bms-lock"
_RENEWED_EVERY, _EXPIRES_AFTER = 5, 60  # seconds
_NO_LOCKS = errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL


def _busy(file: Path, advice: str = "") -> InputError:
    return InputError(
        f"Another process is writing to {file.parent}, and holds {file}. Wait for it, or choose "
        f"another folder.{advice}"
    )


def _has_locks(folder: Path) -> bool:
    try:
        import fcntl
    except ImportError:  # Windows has its own kind
        return True
    with tempfile.TemporaryFile(dir=folder, prefix=LOCK) as file:
        try:
            fcntl.flock(file.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            return error.errno not in _NO_LOCKS
    return True


def _abandoned(file: Path) -> bool:
    """On this machine, if its process is gone. From another, if it is no longer renewed."""
    with suppress(ValueError, TypeError):
        host, process, started = json.loads(file.read_text())
        if host == socket.gethostname():
            try:
                owner = psutil.Process(process)
                other = abs(owner.create_time() - started) > 2
                return other or owner.status() == psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return True
    return time.time() - file.stat().st_mtime > _EXPIRES_AFTER


@contextmanager
def _leased(file: Path) -> Iterator[None]:
    with suppress(FileNotFoundError):
        if _abandoned(file):
            file.unlink()
    try:
        with file.open("x") as lease:
            json.dump([socket.gethostname(), os.getpid(), psutil.Process().create_time()], lease)
    except FileExistsError:
        raise _busy(file, " If it was killed, that file expires in a minute.") from None
    released = threading.Event()

    def renew() -> None:
        while not released.wait(_RENEWED_EVERY):
            with suppress(OSError):
                os.utime(file)

    renewer = threading.Thread(target=renew, daemon=True)
    renewer.start()
    try:
        yield
    finally:
        released.set()
        renewer.join()
        with suppress(OSError):
            file.unlink()


@contextmanager
def _locked(file: Path) -> Iterator[None]:
    lock = FileLock(file, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise _busy(file) from None
    try:
        yield
    finally:
        with suppress(OSError):
            file.unlink()
        with suppress(OSError):
            lock.release()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Letting go never fails, since by then there is a result to report."""
    with (_locked if _has_locks(folder) else _leased)(folder / LOCK):
        yield
