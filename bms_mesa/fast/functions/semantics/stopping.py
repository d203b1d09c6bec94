"""Letting Ctrl-C stop a user's loop, which may never end: compiled code looks at `STOP`."""

import ctypes

from llvmlite import binding, ir as llvm
from numba.core import analysis, ir

from bms_mesa.fast.functions.semantics.calls import CallLowering
from bms_mesa.parallel.interrupts import STOP

_SYMBOL, _BYTE = "bms_stop", llvm.IntType(8)
binding.add_symbol(_SYMBOL, ctypes.addressof(STOP))


class _VolatileLoad(llvm.LoadInstr):
    """LLVM does not move it out of a loop. An atomic one would also hold up other loads."""

    def descr(self, parts: list[str]) -> None:
        super().descr(parts)
        parts[-1] = parts[-1].replace("load ", "load volatile ", 1)


class StoppableLowering(CallLowering):
    """It looks on entry and in each round of a loop, but for the short ones over neighbors."""

    def pre_lower(self) -> None:
        super().pre_lower()
        loops = analysis.compute_cfg_from_blocks(self.blocks).loops()
        self._looking = [
            self.blocks[head] for head in loops if not self._is_short(self.blocks[head])
        ]
        if getattr(self.func_ir.func_id.func, "looks_on_entry", False):
            self._looking.append(self.blocks[self.firstblk])

    def _is_short(self, head: ir.Block) -> bool:
        steps = head.find_exprs("iternext")
        return any(getattr(self.typeof(step.value.name), "is_short", False) for step in steps)

    def pre_block(self, block: ir.Block) -> None:
        super().pre_block(block)
        if any(block is looking for looking in self._looking):
            self.loc = block.loc
            flag = self.module.globals.get(_SYMBOL) or llvm.GlobalVariable(
                self.module, _BYTE, _SYMBOL
            )
            self.builder._insert(stop := _VolatileLoad(self.builder.block, flag))
            self.require(self.builder.icmp_unsigned("==", stop, _BYTE(0)), "It was interrupted.")
