"""Text as people save it, and users' text as it goes into a spreadsheet."""

import codecs
import re
from pathlib import Path

from bms_mesa.errors import InputError
from bms_mesa.reading.paths import LONGEST_LINE, binary_format, read_bytes

UNREADABLE = "\ufffd"  # stands for bytes that mean nothing in the file's encoding
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's mark, which begins it
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _is_utf8(content: bytes) -> bool:
    return UNREADABLE not in content.decode(errors="replace")


def _encoding(content: bytes) -> str:
    """These files are mostly ASCII, so zero bytes give away UTF-16 that has no mark."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    even, odd = content[0::2].count(0), content[1::2].count(0)
    if 4 * max(even, odd) > len(content):
        return "utf-16-be" if even > odd else "utf-16-le"
    # Single accents among ASCII are Western Windows text. Other code pages cannot be told apart.
    strays = re.findall(rb"[\x80-\xff]+", content)
    western = strays and all(len(stray) <= 2 and not _is_utf8(stray) for stray in strays)
    return "cp1252" if western else "utf-8"


def _line_ends(marks: re.Match[str]) -> str:
    """Some programs on Windows write \\r\\r\\n for one."""
    return "\n" if marks[0].endswith("\n") else "\n" * len(marks[0])


def decode(content: bytes, name: object, formats: str = "UTF-8 text") -> str:
    """The text, without a byte order mark and with every line ending in \\n."""
    kind = binary_format(content)
    text = "" if kind else content.decode(_encoding(content), errors="replace")
    if kind or "\0" in text:
        raise InputError(f"{name} is {kind or 'not a text file'}. Give {formats}.")
    return re.sub("\r++\n?", _line_ends, text.lstrip("\ufeff").rstrip("\x1a"))


def lines_in(text: str) -> list[str]:
    lines = text.split("\n")
    if max(map(len, lines)) > LONGEST_LINE:
        number = next(n for n, line in enumerate(lines, start=1) if len(line) > LONGEST_LINE)
        raise InputError(f"Line {number} has over {LONGEST_LINE:,} characters, which is the limit.")
    return lines


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def spreadsheet_text(text: str) -> str:
    """An apostrophe keeps a spreadsheet from taking text for a formula, a number or a date."""
    return text if not text or text[0].isalpha() else f"'{text}"
