"""The links made so far, as a hash table in compiled code."""

import numpy as np

from bms_mesa.arrays import Ints, signed
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.structs import Struct
from bms_mesa.splitmix import GAMMA


class LinkSet(Struct):
    """Open addressing with linear probing. An empty place holds 0."""

    table: Ints
    mask: int  # the number of places, a power of 2, less 1


@inline
def _home(links: LinkSet, link: int) -> int:
    return signed(np.uint64(link) * GAMMA >> np.uint64(32)) & links.mask


@inline
def _find(links: LinkSet, one: int, other: int) -> tuple[int, int]:
    """Where the link is or would be, and its number, which is above 0."""
    link = signed(min(one, other)) << 32 | signed(max(one, other))
    at = _home(links, link)
    while links.table[at] and links.table[at] != link:
        at = at + 1 & links.mask
    return at, link


@inline
def add(links: LinkSet, one: int, other: int) -> bool:
    """Add a link, unless it is a self-loop or is there already."""
    at, link = _find(links, one, other)
    if one == other or links.table[at]:
        return False
    links.table[at] = link
    return True


@inline
def remove(links: LinkSet, one: int, other: int) -> None:
    """The links after it move up, so that no gap hides them."""
    gap, _ = _find(links, one, other)
    at = gap + 1 & links.mask
    while links.table[at]:
        link = links.table[at]
        if at - _home(links, link) & links.mask >= at - gap & links.mask:
            links.table[gap], gap = link, at
        at = at + 1 & links.mask
    links.table[gap] = 0
