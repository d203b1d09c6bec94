"""`manifest.json`: what a folder holds, how it was made, and in which format."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import xxhash

from bms_mesa.errors import InputError
from bms_mesa.reading.text import read_text
from bms_mesa.version import __version__
from bms_mesa.writing import write_whole

MANIFEST = "manifest.json"
FORMAT_VERSION = 3
DATASET = "frequencies.parquet"  # a file in a result, and a folder of parts in a sweep
Facts = dict[str, Any]  # a manifest, or some of its entries
PARTS = f"{DATASET}/{'[0-9a-f]' * 4}*-*-*-*.parquet"


def write_manifest(folder: Path, kind: str, facts: Facts, files: Iterable[str]) -> None:
    """`files` are patterns for all that belongs to the result, which `--overwrite` may remove."""
    head = {"format_version": FORMAT_VERSION, "kind": kind, "version": __version__}
    text = json.dumps(head | {"files": sorted(files)} | facts, indent=1)
    write_whole(folder / MANIFEST, f"{text}\n".encode())


def damaged(folder: Path, cause: str) -> InputError:
    return InputError(
        f"{folder / MANIFEST} is damaged or was not written by bms: {cause}. Restore it from a "
        "copy, or run again into another folder."
    )


def read_manifest(folder: Path) -> Facts | None:
    """The manifest, or None if the folder has none."""
    if not (folder / MANIFEST).is_file():
        return None
    try:
        manifest = json.loads(read_text(folder / MANIFEST))
    except json.JSONDecodeError:
        raise damaged(folder, "it is truncated or is not JSON") from None
    if not isinstance(manifest, dict) or not isinstance(manifest.get("format_version"), int):
        raise damaged(folder, "it has no format_version")
    if manifest["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{folder} is in the newer format version {manifest['format_version']}; bms-mesa "
            f"{__version__} reads up to {FORMAT_VERSION}. Upgrade bms-mesa to open it."
        )
    if "kind" not in manifest or not isinstance(manifest.get("files"), list):
        raise damaged(folder, "it does not say what the folder holds")
    return manifest


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, xxhash.xxh3_64).hexdigest()
