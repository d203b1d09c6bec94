"""Replacing a folder's result so that the old one or the new one is whole at every moment.

The new result is written into a subfolder, which is marked once its data is whole. From then on
`bms.load` opens that one. Its files are linked into place, and only then is the subfolder removed.
If any of this fails or is killed, the next command on the folder finishes it.
"""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from bms_mesa.errors import InputError
from bms_mesa.parallel.interrupts import uninterrupted
from bms_mesa.storage.manifest import DATASET, MANIFEST, PARTS, read_manifest
from bms_mesa.writing import UNFINISHED, unfinished_name

SUCCESSOR, WHOLE = "_bms-new", ".bms-whole"


def whole_successor(folder: Path) -> Path | None:
    return folder / SUCCESSOR if (folder / SUCCESSOR / WHOLE).exists() else None


def remove(folder: Path, patterns: Iterable[str]) -> None:
    """Delete the files that match, and the subfolders that this empties."""
    root = folder.resolve()
    for pattern in patterns:
        inside = pattern and not Path(pattern).anchor and ".." not in pattern
        for file in list(root.glob(pattern)) if inside else []:
            ours = SUCCESSOR not in file.relative_to(root).parts
            if ours and file.is_file() and file.parent.resolve().is_relative_to(root):
                file.unlink()
                with suppress(OSError):
                    for parent in file.relative_to(root).parents[:-1]:
                        (root / parent).rmdir()


def clear(folder: Path) -> None:
    """Remove what bms wrote here before. The user's own files stay, also in subfolders."""
    try:
        listed = (read_manifest(folder) or {}).get("files", [])
    except InputError:
        listed = []
    remove(folder, [*map(str, listed), DATASET, PARTS, MANIFEST])


def _copy(file: Path, target: Path, temporary: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(file, temporary)
    except OSError:  # not every file system has links
        shutil.copyfile(file, temporary)
    temporary.replace(target)
    temporary.unlink(missing_ok=True)  # renaming does nothing if both are links to one file


def install(folder: Path) -> None:
    """Put the successor in the old result's place, if there is a whole one."""
    if (new := whole_successor(folder)) is None:
        return
    files = (entry.relative_to(new) for entry in new.rglob("*") if entry.is_file())
    names = [name for name in files if not any(p.startswith(".bms-") for p in name.parts)]
    with uninterrupted():
        try:
            clear(folder)
            for name in sorted(names, key=lambda name: name == Path(MANIFEST)):
                _copy(new / name, folder / name, unfinished_name(new))
            (new / WHOLE).unlink()
        except OSError as error:
            raise InputError(
                f"Cannot replace {error.filename2 or error.filename or folder}: "
                f"{error.strerror or error}. The new result is whole in {new}, and "
                f"bms.load({str(folder)!r}) opens it. If another program has the file open, close "
                "it; the next command on this folder then moves the result into place."
            ) from None
        with suppress(OSError):  # out of the way first, or half of it might pass for unfinished
            new = new.rename(unfinished_name(folder))
        shutil.rmtree(new, ignore_errors=True)


def sweep_up(folder: Path) -> None:
    """Remove what killed writers left."""
    for leftover in folder.glob(f"{UNFINISHED}*"):
        with suppress(OSError):
            (shutil.rmtree if leftover.is_dir() else Path.unlink)(leftover)
