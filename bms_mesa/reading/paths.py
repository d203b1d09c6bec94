"""Every path that a user gives, and the content of the file there."""

import gzip
import io
import os
import re
import zlib
from pathlib import Path
from typing import BinaryIO

from bms_mesa.errors import InputError, shown

LARGEST_FILE, LONGEST_LINE = 2 * 10**9, 20 * 10**6  # bytes, also once unpacked; characters
_SIGNATURES = {
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"II*\0": "a TIFF image",
    b"MM\0*": "a TIFF image",
    b"%PDF": "a PDF document",
    b"\xd0\xcf\x11\xe0": "an Excel spreadsheet",
    b"PAR1": "a Parquet table",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB ": "a MATLAB file",
    b"\x93NUMPY": "a NumPy array",
    b"PK\x03\x04": "a ZIP archive",
    b"BZh9": "a bzip2 archive",
    b"\x80\x04": "a Python pickle",
    b"\x80\x05": "a Python pickle",
    b"{\\rtf": "an RTF document",
}


def read_path(value: object, what: str = "The path") -> Path:
    """A leading ~ is the home folder, also where no shell has expanded it."""
    text = os.fspath(value) if isinstance(value, str | os.PathLike) else None
    if not isinstance(text, str) or not text.strip() or "\0" in text:
        raise InputError(f"{what} must be a path such as results/first, not {shown(value)}.")
    return Path(os.path.expanduser(text))  # noqa: PTH111, which raises on an unknown ~name


def _too_large(name: object) -> InputError:
    return InputError(
        f"{name} holds over {LARGEST_FILE / 1e9:g} GB, which is the most that is read."
    )


def _read_to_limit(file: BinaryIO | gzip.GzipFile, name: object, endless: bool) -> bytes:
    """A device or a pipe may be `endless`, and is given up if no line ends either."""
    parts, size = [], 0
    while part := file.read(LONGEST_LINE + 1):
        parts.append(part)
        size += len(part)
        if size > LARGEST_FILE:
            raise _too_large(name)
        if endless and len(part) > LONGEST_LINE and b"\n" not in part and b"\r" not in part:
            raise InputError(f"{name} has a line of over {LONGEST_LINE:,} characters.")
    return b"".join(parts)


def unzipped(content: bytes, name: object) -> bytes:
    """Public data often comes as .gz."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _read_to_limit(gzip.GzipFile(fileobj=io.BytesIO(content)), name, endless=False)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name} is a truncated or damaged gzip archive.") from None


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise _too_large(path)
        with path.open("rb") as file:
            return unzipped(_read_to_limit(file, path, endless=not path.is_file()), path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def binary_format(content: bytes) -> str | None:
    """What a file is, like "a PNG image", if it begins as a known format other than text."""
    if content.startswith(b"PK") and (b"[Content_Types]" in content or b"opendocument" in content):
        return "a spreadsheet or another office document"
    if content.startswith(b"BM") and content[6:10] == bytes(4):
        return "a BMP image"
    return next((name for start, name in _SIGNATURES.items() if content.startswith(start)), None)


def names_a_file(value: object) -> bool:
    """As opposed to one of our own names, misspelled or not."""
    if not isinstance(value, str):
        return isinstance(value, os.PathLike)
    looks_like_one = re.search(r"\.[A-Za-z]\w*\s*$|^[^=]*[/\\]", value)
    return bool(looks_like_one) or os.path.isfile(os.path.expanduser(value))  # noqa: PTH111, PTH113
