"""One writer for a folder at a time, also on file systems that have no locks."""

import errno
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, SoftFileLease, Timeout

from bms_mesa.errors import InputError

LOCK = ".bms-lock"
_LEASE_SECONDS = 30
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


@contextmanager
def _leased(file: Path) -> Iterator[None]:
    """A holder on another machine counts as gone once it is seen not to renew the lease."""
    lease = SoftFileLease(file, lease_duration=_LEASE_SECONDS)
    try:
        silent = time.time() - file.stat().st_mtime > _LEASE_SECONDS
    except OSError:
        silent = False
    try:
        lease.acquire(timeout=2 * _LEASE_SECONDS if silent else 0.2)
    except Timeout:
        raise _busy(file, " If it was killed, that file expires within a minute.") from None
    try:
        yield
    finally:
        with suppress(OSError):
            lease.release()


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
