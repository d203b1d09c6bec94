"""How this package's functions are handed to Numba."""

from collections.abc import Callable
from functools import update_wrapper
from types import FunctionType
from typing import Any, TypeVar

import numba
from numba.core.types import unliteral

from bms_mesa.errors import InputError
from bms_mesa.machine.cache import KernelCache

if numba.config.DISABLE_JIT:
    raise InputError(
        "NUMBA_DISABLE_JIT is set, and the fast engine and the random networks run only compiled. "
        'Unset it. To debug a function of your own, use engine="agents" (--engine agents).'
    )

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without reference counts (`_nrt`), whose atomic
# operations would otherwise surround every call that is passed an array.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _jit(function: Any, **options: Any) -> Any:
    """Of a copy, since IPython's autoreload replaces the code of the original in place."""
    parts = function.__globals__, None, function.__defaults__, function.__closure__
    copy = update_wrapper(FunctionType(function.__code__, *parts), function)
    dispatcher = numba.njit(**(_OPTIONS | options))(copy)
    # Numba would compile a copy for each constant that is passed. LLVM folds them in anyway.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda given, named: resolve((*map(unliteral, given),), named)
    return dispatcher


def piece(function: Function) -> Function:
    """Compile a function into the kernels that call it. Python cannot call it."""
    return _jit(function, forceinline=True, no_cpython_wrapper=True)


def stage(function: Function) -> Function:
    """Like `piece`, for a whole pass over a population: compiled once, and called."""
    return _jit(function, no_cpython_wrapper=True)


def kernel(function: Function, cached: bool = True) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk.

    One that holds a user's rule must not be `cached`. Numba links by name and by a number that is
    unique only within a process, so two rules from different processes could pass for each other.
    """
    dispatcher = _jit(function)
    if cached:
        dispatcher._cache = KernelCache(dispatcher.py_func, _OPTIONS)
    return dispatcher
