"""A user's own Python, named as FILE.py:name on the command line or in an experiment file."""

import re
import sys
import traceback
from types import ModuleType
from typing import Any

from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.reading.paths import read_path
from bms_mesa.reading.text import read_text


def names_code(value: object) -> bool:
    return isinstance(value, str) and bool(re.search(r"(?i)\.py(:[^/\\]*)?\s*$", value))


def read_code(what: str, reference: str) -> Any:
    """Run the file, with its folder on the import path, and return what it calls `name`."""
    file, _, name = reference.strip().rpartition(":")
    if not file.lower().endswith(".py") or not name.isidentifier():
        raise InputError(f"Write {what} as FILE.py:name, not {shown(reference)}.")
    path = read_path(file)
    module, source = ModuleType(f"bms_user_{path.stem}"), read_text(path)
    module.__file__ = str(path.absolute())
    sys.modules[module.__name__] = module
    sys.path.insert(0, folder := str(path.absolute().parent))
    try:
        exec(compile(source, module.__file__, "exec"), vars(module))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == module.__file__]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        raise InputError(f"{path}, line {line}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(folder)
    if name not in vars(module):
        raise unknown(f"name in {path}", name, [n for n in vars(module) if n[0] != "_"])
    return vars(module)[name]
