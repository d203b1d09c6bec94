"""The graphs, matrices and functions that a result's options name, kept in its folder."""

import io
import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from bms_mesa.configuration.config import Options
from bms_mesa.errors import InputError
from bms_mesa.games.matrix import MatrixGame
from bms_mesa.populations.network import Network
from bms_mesa.reading.labelled import Labelled, labelled
from bms_mesa.storage.manifest import Facts
from bms_mesa.user_code.functions import KINDS
from bms_mesa.user_code.loading import names_code
from bms_mesa.writing import write_whole

FILES = f"network-{'[0-9a-f]' * 16}.npz"
Attached = dict[str, dict[str, Any]]  # by option and by name


def attached_to(settings: Iterable[Options]) -> Attached:
    found: Attached = {}
    for options in settings:
        for option, value in options.items():
            if isinstance(value, Labelled):
                found.setdefault(option, {})[value] = value
    return found


def _write(folder: Path, value: Any) -> Any:
    if not isinstance(value, Network):
        return value.stored()
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **value.arrays())  # type: ignore[arg-type]
    write_whole(folder / f"network-{value.digest}.npz", buffer.getvalue())
    return value.digest


def write_attachments(folder: Path, settings: Iterable[Options]) -> Attached:
    """The manifest's entry: a matrix or a function in full, and a graph by its file's digest."""
    return {
        option: {str(name): _write(folder, name.value) for name in names.values()}
        for option, names in attached_to(settings).items()
    }


def _read_network(folder: Path, name: str, digest: str) -> Network:
    path = folder / f"network-{re.sub('[^0-9a-f]', '', digest)}.npz"
    with suppress(OSError, ValueError, EOFError, KeyError, BadZipFile, zlib.error):
        with np.load(io.BytesIO(path.read_bytes()), allow_pickle=False) as arrays:
            network = Network.from_arrays(dict(arrays), name)
        if network.digest == digest and network.is_sound():
            return network
    raise InputError(f"{path} is damaged or missing. Restore it from a copy.")


def _read(folder: Path, option: str, name: str, stored: Any) -> object:
    if option not in KINDS:
        return _read_network(folder, name, stored)
    if isinstance(stored, list):
        return MatrixGame(stored[0], name, cooperating=stored[1])
    if isinstance(stored.get("source"), str):  # in a matrix, that would be a row
        return KINDS[option].from_stored(name, stored)
    return MatrixGame(stored, name)


def read_attachments(folder: Path, manifest: Facts) -> Attached:
    return {
        option: {name: labelled(_read(folder, option, name, one)) for name, one in entries.items()}
        for option, entries in manifest.get("attachments", {}).items()
    }


def with_attachments(options: Options, attached: Attached) -> Options:
    if any(names_code(options.get(o)) and options[o] not in attached.get(o, ()) for o in KINDS):
        raise InputError("This manifest names code to run, which bms never writes, and never runs.")
    return {
        name: attached[name].get(value, value) if name in attached else value
        for name, value in options.items()
    }
