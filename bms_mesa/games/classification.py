"""Which of the 12 kinds of 2×2 game some payoffs make."""

from itertools import permutations
from typing import NamedTuple

from bms_mesa.games.payoffs import PAYOFFS, Game, payoffs_of

# The seven that the paper's Fig. 1 names. The other five go by their ordering.
_NAMES = {
    "T>R>P>S": "Prisoner's Dilemma",
    "T>R>S>P": "Chicken",
    "T>S>R>P": "Leader",
    "S>T>R>P": "Hero",
    "R>T>P>S": "Stag Hunt",
    "R>T>S>P": "Harmony",
    "S>R>P>T": "Deadlock",
}
_ORDERINGS = [order for order in permutations(PAYOFFS) if order.index("R") < order.index("P")]


class GameKind(NamedTuple):
    ordering: str  # of the payoffs as given, like "T>R>P>S" or "T>R>S=P"
    name: str  # empty on a border, and for the five kinds without one
    border: tuple[str, ...]  # if payoffs tie: the kinds that meet there
    mirrored: bool  # P > R: it is that kind of game once C and D trade places

    def __str__(self) -> str:
        if len(self.border) > 4:
            return f"on the border of {len(self.border)} games ({self.ordering})"
        if self.border:
            *some, last = self.border
            return f"on the border of {', '.join(some)} and {last} ({self.ordering})"
        mirrored = " with C and D exchanged" if self.mirrored and self.name else ""
        return f"{self.name or 'an unnamed game'}{mirrored} ({self.ordering})"


def classify(game: str | Game) -> GameKind:
    """Say which of the 12 kinds of 2×2 game this is.

    There are 24 orderings of four payoffs, and 12 once C and D may trade places.

    Args:
        game: A `Game`, or the name of one.

    Returns:
        Its `name`, the `ordering` of its payoffs, the kinds on whose `border` it lies if some
        payoffs are equal, and whether it is `mirrored`, which means that P is above R.

    Example:
        >>> bms.classify(bms.Game(R=3, S=0, T=5, P=1)).mirrored
        False
    """
    payoffs = dict(zip(PAYOFFS, payoffs_of(game).values, strict=True))
    levels = sorted(set(payoffs.values()), reverse=True)
    ordering = ">".join("=".join(n for n in PAYOFFS if payoffs[n] == level) for level in levels)
    mirror = dict(zip("PTSR", payoffs.values(), strict=True))
    fitting = [
        ">".join(order)
        for order in _ORDERINGS
        if any(v[order[0]] >= v[order[1]] >= v[order[2]] >= v[order[3]] for v in (payoffs, mirror))
    ]
    mirrored = payoffs["P"] > payoffs["R"]
    if len(levels) == 4:
        return GameKind(ordering, _NAMES.get(fitting[0], ""), (), mirrored)
    return GameKind(ordering, "", tuple(_NAMES.get(kind, kind) for kind in fitting), mirrored)
