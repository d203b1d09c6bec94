"""Parts of kernels on disk, as LLVM code.

Most of a first compilation goes to typing the engine's own loops. With those on disk, a new process
compiles only what is new to it, such as a user's edited function.
"""

import copy
import time
from types import FunctionType
from typing import Any

from llvmlite import binding as llvm
from numba import types
from numba.core import compiler, environment, sigutils
from numba.core.base import BaseContext

from bms_mesa.compiling import structs
from bms_mesa.compiling.cache import KernelCache, folders
from bms_mesa.compiling.libraries import PartLibrary

_WORTH_KEEPING = 0.15  # seconds of compiling; a part's digest takes a tenth of that
# The name of such a type says all that decides the code. That of a cell's view does not.
_PLAIN_TYPES = structs.StructType, types.Number, types.Boolean, types.CPointer
_EXPORTED = llvm.Linkage.external, llvm.Linkage.linkonce_odr


class PartCache(KernelCache):
    def __init__(self, function: FunctionType, how: object) -> None:
        super().__init__(function, (how, PartCache, structs.__lowering__))
        self._asked_at: dict[tuple[types.Type, ...], float] = {}

    def _dumped(self, compiled: compiler.CompileResult) -> object:
        """Numba numbers functions within a process, so the helpers' names may mean others later."""
        module, described = compiled.library._final_module.clone(), copy.copy(compiled.fndesc)
        for function in module.functions:
            is_helper = function.name != described.mangled_name and not function.is_declaration
            if is_helper and function.linkage in _EXPORTED:
                function.linkage = "internal"
        described.typemap = described.calltypes = None
        return module.as_bitcode(), described, compiled.signature

    def _rebuilt(self, dumped: Any, context: BaseContext) -> compiler.CompileResult:
        bitcode, described, signature = dumped
        library = PartLibrary(context.codegen(), described.qualname)
        library.add_llvm_module(llvm.parse_bitcode(bitcode))
        objects = environment.Environment.from_fndesc(described)
        return compiler.compile_result(
            typing_context=context.typing_context,
            target_context=context,
            entry_point=context.get_executable(library, described, objects),
            library=library,
            signature=signature,
            objectmode=False,
            lifted=(),
            fndesc=described,
            environment=objects,
            reload_init=[],
        )

    def load_overload(self, signature: tuple[types.Type, ...], context: BaseContext) -> Any:
        arguments, _ = sigutils.normalize_signature(signature)
        if not all(isinstance(kind, _PLAIN_TYPES) for kind in arguments):
            return None
        self._asked_at[signature] = time.monotonic()
        if any(any(folder.glob(f"{self._stem}-*")) for folder in folders()):
            return super().load_overload(signature, context)
        return None

    def save_overload(
        self, signature: tuple[types.Type, ...], compiled: compiler.CompileResult
    ) -> None:
        now = time.monotonic()
        if now - self._asked_at.get(signature, now) > _WORTH_KEEPING:
            self._names[signature] = self._file_name(signature, compiled.target_context)
            super().save_overload(signature, compiled)
