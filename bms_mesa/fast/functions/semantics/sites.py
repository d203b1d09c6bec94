"""The line at which compiled code fails.

A compiled function reports an exception by returning 1, and Numba takes any higher number for the
same. So the innermost function that fails returns its *site*: a number for itself and its line.
Lines count from the function's first, so that machine code stays good when the function moves.
"""

from typing import NamedTuple

from llvmlite import ir
from numba.core import callconv, lowering

_FIRST_SITE, _LINE_BITS = callconv.FIRST_USEREXC + 1, 16


class Numbered(NamedTuple):
    """A function's attribute `numbered`. One without it leaves the site to its caller."""

    number: int
    first_line: int


def place_of(site: int) -> tuple[int, int] | None:
    """The function's number, and how far below its first line."""
    return divmod(site - _FIRST_SITE, 1 << _LINE_BITS) if site >= _FIRST_SITE else None


class WatchingReturns(lowering.Lower):
    def pre_lower(self) -> None:
        super().pre_lower()
        usual = self.builder.ret
        self.builder.ret = lambda status: usual(self.before_return(status))

    def before_return(self, status: ir.Value) -> ir.Value:
        return status


class SiteLowering(WatchingReturns):
    def before_return(self, status: ir.Value) -> ir.Value:
        numbered = getattr(self.func_ir.func_id.func, "numbered", None)
        if numbered is None or not getattr(self.loc, "line", None):
            return status
        line = (self.loc.line - numbered.first_line) % (1 << _LINE_BITS)
        site = status.type(_FIRST_SITE + (numbered.number << _LINE_BITS) + line)
        is_new = self.builder.icmp_signed("==", status, callconv.RETCODE_USEREXC)
        return self.builder.select(is_new, site, status)
