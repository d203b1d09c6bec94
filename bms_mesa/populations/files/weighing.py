"""From a listing to its weights and arrows, with a notice of all that either use leaves out."""

import numpy as np

from bms_mesa.arrays import Ints
from bms_mesa.errors import warn
from bms_mesa.populations.files.listing import Listing, how_to
from bms_mesa.populations.network import Network
from bms_mesa.populations.weights import Source

_TO_KEEP = "weighted=True (--weighted) keeps"


def _count_links(one: Ints, other: Ints, nodes: int) -> tuple[int, int]:
    """The distinct arrows, and those of them that have none back."""
    forward = np.sort(one * nodes + other)
    forward = forward[np.diff(forward, prepend=-1) > 0]  # np.unique takes ten times as long
    has_back = np.isin(forward % nodes * nodes + forward // nodes, forward, assume_unique=True)
    return len(forward), int((~has_back).sum())


def source_of(plain: Network, listing: Listing, one: Ints, other: Ints, name: str) -> Source | None:
    """None if the graph says no more than who is linked."""
    notices, kept = [*listing.notices], one != other
    if not kept.all():
        notices.append(f"self-loops are dropped ({(~kept).sum():,})")
    for notice in notices:
        warn(f"In {name}, {notice}.")
    one, other, weights = one[kept], other[kept], np.asarray(listing.weights)[kept]
    distinct, one_way = _count_links(one, other, plain.cells)
    # A list that has each link once is undirected, unless it says otherwise.
    directed = one_way < distinct if listing.directed is None else listing.directed

    if_dropped, if_kept = [], [listing.taken] if listing.taken else []
    if listing.weighted:
        if_dropped.append(
            f"its weights, or other values of its links, are ignored; {_TO_KEEP} them"
        )
    if directed and one_way:
        if_dropped.append(f"one-way links are read as two-way ({one_way:,}); {_TO_KEEP} them")
    if repeats := len(one) - distinct:
        if_dropped.append(f"repeated links count once ({repeats:,})")
    missing = np.isnan(weights)
    if missing.all() and not (if_dropped or listing.problem):
        return None

    if listing.directed is None:
        taken = "an arrow from its first node to its second" if directed else "a two-way link"
        otherwise = how_to("directed", str(not directed))
        if_kept.append(f"each line is read as {taken}; if it is not, give {otherwise}")
    problem = listing.problem
    if missing.any() and not missing.all() and listing.default_weight is None:
        problem = problem or f"{listing.unweighed} has no weight."
    weights = np.where(missing, listing.default_weight or 1.0, weights)
    if not directed:
        one, other, weights = np.append(one, other), np.append(other, one), np.tile(weights, 2)
    said = ([f"In {name}, {notice}." for notice in some] for some in (if_dropped, if_kept))
    return Source(plain, one, other, weights, listing.weighted, problem, *said)
