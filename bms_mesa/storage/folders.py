"""Output folders: claimed before any computing, used by one process, and never half replaced."""

import errno
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from bms_mesa.errors import InputError, shown, warn
from bms_mesa.parallel.interrupts import uninterrupted
from bms_mesa.reading.paths import read_path
from bms_mesa.storage.locks import LOCK, locked
from bms_mesa.storage.manifest import MANIFEST, Facts, read_manifest
from bms_mesa.storage.replacing import SUCCESSOR, WHOLE, install, sweep_up, whole_successor
from bms_mesa.writing import cannot_write, flush, unfinished_name

Write = Callable[[Path], object]  # writes some files into a folder


class Folder:
    """A claimed folder. Files go to `work`, which is a subfolder while there is an old result.

    `resumed` is the manifest of the work to continue, if there is any.
    """

    def __init__(self, path: Path, work: Path, resumed: Facts | None) -> None:
        self.path, self.work, self.resumed = path, work, resumed
        self._begun = False

    def begin(self) -> None:
        """Make `work` ready. Nothing is touched until this, so a refusal leaves no trace."""
        if self.work != self.path and not self.resumed and not self._begun:
            with suppress(FileNotFoundError):
                shutil.rmtree(self.work)
        self.work.mkdir(exist_ok=True)
        self._begun = True

    def finish(self, *reports: Write) -> None:
        """The data in `work` is whole. Add the reports that can be made, and replace the old."""
        if self.work != self.path:
            (self.work / WHOLE).touch()
            flush(self.work)
        try:
            for report in reports:
                self._add(report)
        finally:
            install(self.path)

    def store(self, data: Write, *reports: Write) -> None:
        """Write all of a result that was just computed. Its data goes elsewhere if it must."""
        try:
            with uninterrupted():
                self.begin()
                data(self.work)
                for file in self.work.rglob("*"):
                    flush(file)
                (self.work / WHOLE).touch()
        except (OSError, InputError) as error:
            shutil.rmtree(self.work, ignore_errors=True)
            problem = cannot_write(self.path, error) if isinstance(error, OSError) else error
            raise InputError(f"{problem}{_rescue(data)}") from None
        self.finish(*reports)

    def _add(self, report: Write) -> None:
        staging = unfinished_name(self.work)
        try:
            staging.mkdir()
            report(staging)
            for file in [entry for entry in staging.rglob("*") if entry.is_file()]:
                target = self.work / file.relative_to(staging)
                target.parent.mkdir(parents=True, exist_ok=True)
                file.replace(target)
        except Exception as error:
            cause = f"{type(error).__name__}: {' '.join(str(error).split())}"
            warn(f"The data is saved in {self.path}, but a table or figure is missing. {cause}")
        finally:
            shutil.rmtree(staging, ignore_errors=True)


def _rescue(data: Write) -> str:
    with suppress(OSError, InputError):
        folder = Path(tempfile.mkdtemp(prefix="bms-result-"))
        try:
            data(folder)
        except BaseException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        return f" The new result's data is in {folder} instead."
    return ""


def inspect(path: Path, overwrite: bool, resumes: str | None) -> Folder:
    """Where to work, and what to continue. Refuses a folder that holds anything else."""
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file, and the results need a folder. Choose another name.")
    entries = sorted(path.iterdir()) if path.exists() else []
    names = [entry.name for entry in entries if entry.name[0] != "." and entry.name != SUCCESSOR]
    if resumes and not overwrite:
        for work in (path / SUCCESSOR, path):
            if (manifest := read_manifest(work)) and manifest["kind"] == resumes:
                return Folder(path, work, manifest)
    if (names or whole_successor(path)) and not overwrite:
        ours = MANIFEST in names or not names
        held = "other results" if ours else f"files such as {shown(names[0])}"
        raise InputError(
            f"The folder {path} already holds {held}. Choose another folder, or pass --overwrite "
            "(in Python, overwrite=True), which replaces only the files that bms writes."
        )
    in_place = resumes and not names and not (path / SUCCESSOR).exists()
    return Folder(path, path if in_place else path / SUCCESSOR, None)


@contextmanager
def claim(where: object, overwrite: bool, resumes: str | None = None) -> Iterator[Folder]:
    """Lock a folder for writing. A folder that is made here and stays empty is removed again."""
    path, made = read_path(where, "The output folder"), []
    try:
        made = [folder for folder in (path, *path.parents) if not folder.exists()]
        if not (path / LOCK).exists() and not whole_successor(path):
            inspect(path, overwrite, resumes)  # a refused folder is not even touched
        path.mkdir(parents=True, exist_ok=True)
        with locked(path):
            install(path)
            folder = inspect(path, overwrite, resumes)
            sweep_up(path)
            yield folder
    except (OSError, InputError) as error:
        cause = error if isinstance(error, OSError) else error.__cause__
        if not isinstance(cause, OSError) or cause.errno in (None, errno.EPIPE):
            raise
        full = resumes and cause.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        advice = " What was finished is kept: make room, and the same command continues."
        raise InputError(f"{cannot_write(path, cause)}{advice if full else ''}") from None
    finally:
        for empty in made:
            with suppress(OSError):
                empty.rmdir()


@contextmanager
def claim_or_borrow(where: object, overwrite: bool, resumes: str) -> Iterator[Folder]:
    """For a study that need not be kept: without `where`, the folder is a temporary one."""
    with (
        tempfile.TemporaryDirectory() if where is None else nullcontext(where) as path,
        claim(path, overwrite, resumes) as folder,
    ):
        yield folder
