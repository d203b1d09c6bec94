"""Compiled kernels on disk, in place of Numba's own cache.

Numba's has an index that is written without a lock and believed without a check. Here a file is
named by all that its machine code depends on, appears whole or not at all, and is used only if its
checksum holds. So processes and machines may share a folder, and a bad file costs a compilation.
"""

import os
import pickle
import secrets
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np
import xxhash
from numba.core import caching, compiler, serialize
from numba.core.base import BaseContext
from numba.core.runtime import rtsys
from platformdirs import user_cache_path

from bms_mesa.compiling.fingerprint import EveryName, Fingerprints

_MOST_FILES = 200  # for each kernel, with all that it was linked for; the oldest go
_SETTINGS = "OPT", "BOUNDSCHECK", "LOOP_VECTORIZE", "SLP_VECTORIZE", "ENABLE_AVX"
# On a PYTHONPATH, as on many clusters, these would pass for a user's own code.
_LIBRARIES = "llvmlite", "numba", "numpy", "platformdirs", "pydantic", "xxhash"


def folders() -> Iterator[Path]:
    """Where kernels are looked for. They are kept in the first that can be written."""
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR, "bms-mesa")
    else:
        yield Path(__file__).parents[1] / "__pycache__"
        yield user_cache_path("bms-mesa")


def _described(kind: Any) -> Any:
    """A Numba type. Its own name leaves out the order of a named tuple's fields."""
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return getattr(kind, "fields", None), str(kind), [_described(part) for part in kind]
    return str(kind)


def _checksum(name: str, content: bytes) -> bytes:
    """Covers the name too, so that a file under another's name does not pass."""
    return xxhash.xxh3_128_digest(name.encode() + content)


def digest_of(code: object) -> str:
    """Of this package's functions and classes, with all that they refer to."""
    # Counting every name as a global finds `__lowering__`, and spares reading the bytecode.
    return Fingerprints(("bms_mesa",), _LIBRARIES, EveryName()).of(code)


class KernelCache(caching.NullCache):
    """Numba asks `load_overload` just before it compiles, and then offers `save_overload`."""

    def __init__(self, function: FunctionType, how: object) -> None:
        """`how` is whatever else decides the machine code."""
        self._function, self._how = function, how
        self._names: dict[Any, str] = {}

    def _dumped(self, compiled: compiler.CompileResult) -> object:
        return compiled._reduce()

    def _rebuilt(self, dumped: Any, context: BaseContext) -> compiler.CompileResult:
        return compiler.CompileResult._rebuild(context, *dumped)

    @property
    def _stem(self) -> str:
        return f"{self._function.__module__}.{self._function.__name__}"

    def _file_name(self, signature: tuple[numba.types.Type, ...], context: BaseContext) -> str:
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        settings = [str(getattr(numba.config, name, None)) for name in _SETTINGS]
        code = digest_of((self._function, self._how))
        facts = code, _described(signature), context.codegen().magic_tuple(), versions, settings
        return f"{self._stem}-{xxhash.xxh3_128_hexdigest(repr(facts).encode())}.kernel"

    def load_overload(self, signature: tuple[numba.types.Type, ...], context: BaseContext) -> Any:
        rtsys.initialize(context)  # all that stored code needs; `refresh` takes a third of a second
        name = self._names[signature] = self._file_name(signature, context)
        for folder in folders():
            with suppress(Exception):
                stored = (folder / name).read_bytes()
                if stored[:16] == _checksum(name, stored[16:]):
                    return self._rebuilt(pickle.loads(stored[16:]), context)
        return None

    def save_overload(
        self, signature: tuple[numba.types.Type, ...], compiled: compiler.CompileResult
    ) -> None:
        if compiled.library.has_dynamic_globals:  # it holds addresses of this process
            return
        name = self._names[signature]
        for folder in folders():
            temporary = folder / f"{name}.{secrets.token_hex(6)}"
            try:
                content = serialize.dumps(self._dumped(compiled))
                folder.mkdir(parents=True, exist_ok=True)
                temporary.write_bytes(_checksum(name, content) + content)
                temporary.replace(folder / name)
            except Exception:
                with suppress(OSError):
                    temporary.unlink()
            else:
                return _prune(folder, name)


def _prune(folder: Path, name: str) -> None:
    with suppress(OSError):
        alike = sorted(folder.glob(f"{name.rpartition('-')[0]}-*.kernel*"), key=os.path.getmtime)
        for file in alike[:-_MOST_FILES]:
            file.unlink()
