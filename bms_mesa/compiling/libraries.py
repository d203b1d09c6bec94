"""What becomes of a function's LLVM code: it is a part of kernels, or a kernel.

Numba optimizes every function with all that it calls, and makes machine code of it. Only a kernel's
is ever run. So here a part is only tidied, without which its loops would not vectorize. A kernel
links its parts and is optimized once, as a whole program.
"""

from collections.abc import Iterable
from weakref import WeakValueDictionary

from llvmlite import binding as llvm, ir
from numba.core import cgutils, codegen, environment

_ENVIRONMENT = "_ZN08NumbaEnv"  # begins the global through which a function finds Python objects
_UNRESOLVED = ".numba.unresolved$"  # begins the global through which two functions call each other


def _parts_of(generator: codegen.Codegen) -> "WeakValueDictionary[str, PartLibrary]":
    """By the names of their functions. As a global, this would go into every kernel's digest."""
    return vars(generator).setdefault("bms_parts", WeakValueDictionary())


class _WithoutMachineCode:
    """Stands for the code generator, which Numba asks to tell a function of its environment."""

    def set_env(self, name: str, objects: environment.Environment) -> None:
        """The kernel does that."""


class PartLibrary(codegen.JITCodeLibrary):
    codegen = _WithoutMachineCode()

    def add_ir_module(self, module: ir.Module) -> None:
        _parts_of(self._codegen).update(
            {f.name: self for f in module.functions if not f.is_declaration}
        )
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        """The kernel does that."""

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class KernelLibrary(codegen.JITCodeLibrary):
    """Only the entry from Python keeps its name, so no code of one kernel can serve another."""

    def _globals_named(self, start: str) -> Iterable[llvm.ValueRef]:
        return [one for one in self._final_module.global_variables if one.name.startswith(start)]

    def _link_recursion(self) -> None:
        """Numba would look these functions up among those that have machine code."""
        while waiting := [p.name for p in self._globals_named(_UNRESOLVED) if p.is_declaration]:
            module, name = self._codegen._create_empty_module("recursion"), waiting[0]
            callee = ir.Function(
                module, ir.FunctionType(ir.VoidType(), []), name[len(_UNRESOLVED) :]
            )
            pointer = ir.GlobalVariable(module, cgutils.voidptr_t, name)
            pointer.initializer, pointer.global_constant = callee.bitcast(cgutils.voidptr_t), True
            self.add_ir_module(module)
            part = _parts_of(self._codegen)[callee.name]._get_module_for_linking()
            self._final_module.link_in(part, preserve=True)

    def _optimize_final_module(self) -> None:
        self._link_recursion()
        for function in self._final_module.functions:
            if not function.is_declaration and not function.name.startswith(
                ("_ZN7cpython", "NRT_")
            ):
                function.linkage = "internal"
        for variable in self._final_module.global_variables:
            if variable.name.startswith(_ENVIRONMENT):
                variable.linkage = "linkonce_any"  # so that it goes if nothing reads it
            elif not variable.is_declaration:
                variable.linkage = "internal"
        super()._optimize_final_module()

    def _finalize_specific(self) -> None:
        super()._finalize_specific()
        for variable in self._globals_named(_ENVIRONMENT):
            if objects := environment.lookup_environment(variable.name):
                self._codegen.set_env(variable.name, objects)
