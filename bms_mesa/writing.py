"""Writing a file so that a kill or a power cut leaves the old one or the new one."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from bms_mesa.errors import InputError

UNFINISHED = ".bms-unfinished-"  # begins the name of what may be deleted once its writer is gone


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write to {path}: {error.strerror or error}.")


def unfinished_name(folder: Path) -> Path:
    return folder / f"{UNFINISHED}{secrets.token_hex(6)}"


def flush(path: Path) -> None:
    """Get a file, or a folder's list of files, onto the disk."""
    with suppress(OSError):  # not every system can
        opened = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)  # as Windows needs it
        try:
            os.fsync(opened)
        finally:
            os.close(opened)


def write_whole(path: Path, content: bytes | memoryview) -> None:
    """The file takes its name only when all of it is on the disk."""
    temporary = unfinished_name(path.parent)
    try:
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    except BaseException as error:
        with suppress(OSError):
            temporary.unlink()
        if isinstance(error, OSError):
            raise cannot_write(path, error) from error
        raise
    flush(path.parent)


def check_new_file(path: Path, overwrite: bool) -> None:
    """Find out now, rather than after computing, whether `path` can be written."""
    if path.is_dir() or (path.exists() and not overwrite):
        advice = "." if path.is_dir() else ", or pass --overwrite."
        raise InputError(f"{path} already exists. Choose another name{advice}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise cannot_write(path, error) from None
