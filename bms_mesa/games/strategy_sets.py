"""The strategies that a population can hold: their names, codes, spellings and colors."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import cycle
from numbers import Integral
from typing import Any, NamedTuple

from bms_mesa.errors import InputError, unknown
from bms_mesa.games.strategies import STRATEGIES, Strategy

# The strategies that usually survive have Okabe and Ito's colors, which stay apart under the
# common kinds of color blindness. No 16 colors do, so curves are also labelled directly.
_COLORS = {
    "CDCC": "#0072B2",
    "DDCC": "#E69F00",
    "DCCD": "#009E73",
    "DDCD": "#D55E00",
    "CDDC": "#CC79A7",
    "CDCD": "#56B4E9",
    "CCCD": "#332288",
    "DCDC": "#999933",
    "DCCC": "#9B59D0",
    "DCDD": "#6B4423",
    "CCDD": "#F0E442",
    "CCDC": "#14532D",
    "CDDD": "#222222",
    "DDDC": "#DDCC77",
    "DDDD": "#882255",
    "CCCC": "#8FD9C8",
}


class NamedStrategy(NamedTuple):
    """One of a matrix's strategies, or a memory-one strategy with real probabilities."""

    code: int
    name: str
    chances: tuple[Fraction, ...] = ()  # of playing C after (C,C), (C,D), (D,C) and (D,D)

    def __str__(self) -> str:
        return self.name

    # The spellings that a `Strategy` has for columns, curves and legends.
    letters = vector = label = property(__str__)  # type: ignore[misc]


def _among_the_sixteen(spelling: object) -> Strategy | None:
    with suppress(InputError):
        return Strategy.parse(spelling)
    return None


@dataclass(frozen=True)
class StrategySet(Sequence[Any]):
    """A strategy's code is its place here."""

    members: tuple[Any, ...]

    @staticmethod
    def named(names: Iterable[str]) -> "StrategySet":
        names = list(names)
        if names == SIXTEEN.names:
            return SIXTEEN
        return StrategySet(tuple(NamedStrategy(*pair) for pair in enumerate(names)))

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, code: Any) -> Any:
        return self.members[code]

    @cached_property
    def names(self) -> list[str]:
        """As columns and files have them."""
        return [member.letters for member in self.members]

    @cached_property
    def codes(self) -> dict[Any, int]:
        return {member: code for code, member in enumerate(self.members)}

    @cached_property
    def colors(self) -> list[str]:
        """A strategy that is named as one of the 16 has that one's color."""
        own = {str(_among_the_sixteen(name)): name for name in reversed(self.names)}
        taken = {own[letters]: color for letters, color in _COLORS.items() if letters in own}
        spare = [color for color in _COLORS.values() if color not in taken.values()]
        for lighter in (0.35, 0.6, 0.78):
            spare += [_lightened(color, lighter) for color in _COLORS.values()]
        others = cycle(spare)
        return [taken.get(name) or next(others) for name in self.names]

    def code(self, spelling: object) -> int:
        """From a code, a name in any letter case, or any spelling of one of the 16."""
        if isinstance(self.members[0], Strategy):
            return Strategy.parse(spelling).code
        whole = isinstance(spelling, Integral) and not isinstance(spelling, bool)
        if whole and spelling in range(len(self)):
            return int(spelling)  # type: ignore[call-overload]
        text = str(spelling).strip()
        for fold in (str, str.casefold):
            if len(found := [m.code for m in self.members if fold(m.name) == fold(text)]) == 1:
                return found[0]
        if not whole and (meant := _among_the_sixteen(spelling)):
            for member in self.members:
                if (member.chances or _among_the_sixteen(member.name)) == meant:
                    return member.code
        raise unknown("strategy", spelling, self.names)


def _lightened(color: str, share: float) -> str:
    return "#" + bytes(round(c + share * (255 - c)) for c in bytes.fromhex(color[1:])).hex().upper()


SIXTEEN = StrategySet(STRATEGIES)
