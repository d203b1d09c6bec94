"""How this package's functions are handed to Numba."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without reference counts (`_nrt`), whose atomic
# operations would otherwise surround every call that is passed an array.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _source_digest() -> str:
    package = Path(__file__).parents[1]
    sources = sorted([*package.glob("fast/**/*.py"), *package.glob("rules/*.py")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:10]


_DIGEST = _source_digest()


def piece(function: Function) -> Function:
    """Compile a function into the kernels that call it. Python cannot call it."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)


def stage(function: Function) -> Function:
    """Like `piece`, for a whole pass over a lattice: compiled once, and called."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    # Numba notices a change only in the kernel's own file. With the digest in the name of the
    # cache, a change in any piece that it calls compiles it again too.
    function.__qualname__ += f"_{_DIGEST}"
    try:
        return numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return numba.njit(**_OPTIONS)(function)
