"""The links made so far, as a hash table in compiled code."""

from typing import Any

import numpy as np

from bms_mesa.arrays import signed
from bms_mesa.machine.compiler import piece
from bms_mesa.splitmix import GAMMA


@piece
def _home(shop: Any, link: int) -> int:
    return signed(np.uint64(link) * GAMMA >> np.uint64(32)) & shop.mask


@piece
def _find(shop: Any, one: int, other: int) -> tuple[int, int]:
    """Where the link is or would be, and its number, which is above 0."""
    link = signed(min(one, other)) << 32 | signed(max(one, other))
    at = _home(shop, link)
    while shop.table[at] and shop.table[at] != link:
        at = at + 1 & shop.mask
    return at, link


@piece
def add(shop: Any, one: int, other: int) -> bool:
    """Add a link, unless it is a self-loop or is there already."""
    at, link = _find(shop, one, other)
    if one == other or shop.table[at]:
        return False
    shop.table[at] = link
    return True


@piece
def remove(shop: Any, one: int, other: int) -> None:
    """The links after it move up, so that no gap hides them."""
    gap, _ = _find(shop, one, other)
    at = gap + 1 & shop.mask
    while shop.table[at]:
        link = shop.table[at]
        if at - _home(shop, link) & shop.mask >= at - gap & shop.mask:
            shop.table[gap], gap = link, at
        at = at + 1 & shop.mask
    shop.table[gap] = 0
