"""Output folders: claimed before any computing, used by one process, never half replaced."""

import errno
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from bms_mesa.errors import InputError, shown
from bms_mesa.machine.interrupts import uninterrupted
from bms_mesa.storage.manifest import DATASET, MANIFEST, PARTS, read_manifest
from bms_mesa.storage.writing import UNFINISHED, cannot_write, unfinished_name

_LOCK = ".bms-lock"


class Folder:
    """A claimed folder. `resumed` is the manifest of the work to continue, if there is any."""

    def __init__(self, path: Path, resumed: dict[str, Any] | None) -> None:
        self.path, self.resumed = path, resumed

    def remove(self, patterns: Iterable[str]) -> None:
        """Delete the files that match, and the subfolders that this empties."""
        root = self.path.resolve()
        for pattern in patterns:
            inside = pattern and not Path(pattern).anchor and ".." not in pattern
            for file in list(root.glob(pattern)) if inside else []:
                if file.is_file() and file.parent.resolve().is_relative_to(root):
                    file.unlink()
                    with suppress(OSError):
                        for parent in file.relative_to(root).parents[:-1]:
                            (root / parent).rmdir()

    def clear(self) -> None:
        """Remove what bms wrote here before. The user's own files stay, also in subfolders."""
        try:
            listed = (read_manifest(self.path) or {}).get("files", [])
        except InputError:
            listed = []
        self.remove([*map(str, listed), DATASET, PARTS, MANIFEST])

    @contextmanager
    def replacing(self, clear: bool = True) -> Iterator[Path]:
        """An empty place for new files, which move into the folder once all are written."""
        staging = unfinished_name(self.path)
        staging.mkdir()
        try:
            yield staging
            with uninterrupted():
                if clear:
                    self.clear()
                files = [entry for entry in staging.rglob("*") if entry.is_file()]
                for file in sorted(files, key=lambda file: file.name == MANIFEST):
                    target = self.path / file.relative_to(staging)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    file.replace(target)
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def stored_work(path: Path, overwrite: bool, resumes: str | None) -> dict[str, Any] | None:
    """The manifest to continue from. Refuses a folder that holds anything else."""
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file, and the results need a folder. Choose another name.")
    if overwrite or not path.exists():
        return None
    manifest = read_manifest(path) if resumes else None
    if manifest and manifest["kind"] == resumes:
        return manifest
    names = sorted(entry.name for entry in path.iterdir() if not entry.name.startswith("."))
    if names:
        held = "other results" if MANIFEST in names else f"files such as {shown(names[0])}"
        raise InputError(
            f"The folder {path} already holds {held}. Choose another folder, or pass --overwrite "
            "(in Python, overwrite=True), which replaces only the files that bms writes."
        )
    return None


def read_path(path: Any) -> Path:
    if not isinstance(path, str | PathLike) or not str(path).strip() or "\0" in str(path):
        raise InputError(f"The output folder must be a path such as results, not {shown(path)}.")
    return Path(path).expanduser()


@contextmanager
def claim(where: Any, overwrite: bool, resumes: str | None = None) -> Iterator[Folder]:
    """Lock a folder for writing. A folder that is made here and stays empty is removed again."""
    path = read_path(where)
    lock, made = FileLock(path / _LOCK, timeout=0), []
    try:
        made = [folder for folder in (path, *path.parents) if not folder.exists()]
        if not (path / _LOCK).exists():
            stored_work(path, overwrite, resumes)  # a refused folder is not even touched
        path.mkdir(parents=True, exist_ok=True)
        with lock:
            try:
                resumed = stored_work(path, overwrite, resumes)
                for leftover in path.glob(f"{UNFINISHED}*"):
                    (shutil.rmtree if leftover.is_dir() else Path.unlink)(leftover)
                yield Folder(path, resumed)
            finally:
                with suppress(OSError):
                    (path / _LOCK).unlink()
    except Timeout:
        raise InputError(
            f"Another process is writing to {path}. Wait for it, or choose another folder."
        ) from None
    except (OSError, InputError) as error:
        cause = error if isinstance(error, OSError) else error.__cause__
        if not isinstance(cause, OSError) or cause.errno in (None, errno.EPIPE):
            raise
        full = resumes and cause.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        advice = " What was finished is kept: make room, and the same command continues."
        raise InputError(f"{cannot_write(path, cause)}{advice if full else ''}") from None
    finally:
        for folder in made:
            with suppress(OSError):
                folder.rmdir()
