"""The types of what Numba passes to a function that writes LLVM code, and gets back."""

from collections.abc import Callable, Sequence

from llvmlite import ir
from numba.core.base import BaseContext
from numba.core.typing import Signature

Values = Sequence[ir.Value]
Emit = Callable[[BaseContext, ir.IRBuilder, Signature, Values], ir.Value | None]
Intrinsic = tuple[Signature, Emit]  # what a function under `numba.extending.intrinsic` returns
