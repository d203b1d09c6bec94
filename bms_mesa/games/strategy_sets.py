"""The strategies that a population can hold: their names, codes, spellings and colors."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import cycle
from numbers import Integral
from typing import Any, NamedTuple, SupportsIndex

from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.games.strategies import ALLC, ALLD, STRATEGIES, Strategy
from bms_mesa.reading.values import (
    assignments_text,
    exact,
    exact_text,
    probability,
    read_assignments,
)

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
_EMPTY_COLOR = "#D9D9D9"


class NamedStrategy(NamedTuple):
    """One of a matrix's strategies, or a memory-one strategy with real probabilities."""

    code: int
    name: str
    chances: tuple[Fraction, ...] = ()  # of playing C after (C,C), (C,D), (D,C) and (D,D)

    def __str__(self) -> str:
        return self.name

    # The spellings that a `Strategy` has for columns, curves and legends.
    @property
    def letters(self) -> str:
        return self.name

    @property
    def vector(self) -> str:
        return self.name

    @property
    def label(self) -> str:
        return self.name


class _Unconditional(Strategy):
    """ALLC or ALLD where there are no others, so that its name says it all."""

    @property
    def vector(self) -> str:
        return self.name

    @property
    def label(self) -> str:
        return self.name


Member = Strategy | NamedStrategy
Spelling = str | int | Member | Sequence[int]  # as `StrategySet.code` reads it


def _among_the_sixteen(spelling: object) -> Strategy | None:
    with suppress(InputError):
        return Strategy.parse(spelling)
    return None


@dataclass(frozen=True)
class StrategySet(Sequence[Member]):
    """A strategy's code is its place here."""

    members: tuple[Any, ...]

    @staticmethod
    def named(names: Iterable[str]) -> "StrategySet":
        return _named(tuple(names))

    def __str__(self) -> str:
        """As `read_strategy_set` reads it."""
        chances = {m.name: f"({','.join(map(exact_text, m.chances))})" for m in self.members}
        return assignments_text(chances)

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, code: SupportsIndex) -> Member:  # type: ignore[override]
        member: Member = self.members[code]
        return member

    @cached_property
    def names(self) -> list[str]:
        """As columns and files have them."""
        return [member.letters for member in self.members]

    @cached_property
    def codes(self) -> dict[Member, int]:
        return {member: code for code, member in enumerate(self.members)}

    @cached_property
    def colors(self) -> list[str]:
        """A strategy that is named as one of the 16 has that one's color, and "empty" is gray."""
        own = {str(_among_the_sixteen(name)): name for name in reversed(self.names)}
        taken = {own[letters]: color for letters, color in _COLORS.items() if letters in own}
        taken |= {name: _EMPTY_COLOR for name in self.names if name.lower() == "empty"}
        free = [color for color in _COLORS.values() if color not in taken.values()]
        for lighter in (0.35, 0.6, 0.78):
            free += [_lightened(color, lighter) for color in _COLORS.values()]
        others = cycle(free)
        return [taken.get(name) or next(others) for name in self.names]

    def among(self, codes: Iterable[SupportsIndex]) -> "StrategySet":
        """With the labels for a model in which only these can occur."""
        if self != SIXTEEN or not {int(code) for code in codes} <= {ALLC, ALLD}:
            return self
        return StrategySet(
            tuple(_Unconditional(*s) if s.code in (ALLC, ALLD) else s for s in STRATEGIES)
        )

    def code(self, spelling: object) -> int:
        """From a code, a name in any letter case, or any spelling of one of the 16."""
        if isinstance(self.members[0], Strategy):
            return Strategy.parse(spelling).code
        whole = isinstance(spelling, Integral) and not isinstance(spelling, bool)
        if whole and spelling in range(len(self)):
            return int(str(spelling))
        text = str(spelling).strip()
        for fold in (str, str.casefold):
            if len(found := [m.code for m in self.members if fold(m.name) == fold(text)]) == 1:
                return int(found[0])
        if not whole and (meant := _among_the_sixteen(spelling)):
            for member in self.members:
                if (member.chances or _among_the_sixteen(member.name)) == meant:
                    return int(member.code)
        raise unknown("strategy", spelling, self.names)


@lru_cache(maxsize=256)
def _named(names: tuple[str, ...]) -> StrategySet:
    if list(names) == SIXTEEN.names:
        return SIXTEEN
    return StrategySet(tuple(NamedStrategy(*pair) for pair in enumerate(names)))


def _lightened(color: str, share: float) -> str:
    return "#" + bytes(round(c + share * (255 - c)) for c in bytes.fromhex(color[1:])).hex().upper()


SIXTEEN = StrategySet(STRATEGIES)
MOST = 64
_TAKEN = ("run", "step", "cooperation", "payoff", "runid", "iteration", "uniform")
_EXAMPLE = "ALLD,TFT,GTFT=(1,1/3,1,1/3)"


def split_names(what: str, given: object) -> list[str]:
    """From text such as "C,D,P", or a list."""
    if isinstance(given, str):
        return [name.strip() for name in re.split("[,;]", given)]
    if not isinstance(given, list | tuple):
        raise InputError(f'{what} must be names, like "C,D,P", not {shown(given)}.')
    return list(map(str, given))


def read_cooperating(given: Iterable[str], names: Iterable[str]) -> tuple[str, ...]:
    """Those of the strategies' `names` that are given, in any letter case."""
    strategies = StrategySet.named(names)
    return tuple(strategies.names[code] for code in sorted({*map(strategies.code, given)}))


def read_names(given: Iterable[object], what: str, least: int = 2) -> list[str]:
    """Names of strategies, which become columns."""
    names = [" ".join(str(name).split()) for name in given]
    if not least <= len(names) <= MOST:
        raise InputError(f"{what} needs {least} to {MOST} strategies, and has {len(names)}.")
    for place, name in enumerate(names):
        if not name or len(name) > 60 or not name.isprintable():
            raise InputError(f"Name {place + 1} of {what} must be 1 to 60 printable characters.")
        if name.lower() in _TAKEN:
            raise InputError(f"The name {name!r} is taken: results use it for a column. Rename it.")
        if name.casefold() in map(str.casefold, names[:place]):
            raise InputError(
                f"{what} has the name {name!r} twice, in places {_places(names, name)}."
            )
    return names


def _places(names: list[str], name: str) -> str:
    same = (str(n) for n, other in enumerate(names, 1) if other.casefold() == name.casefold())
    return " and ".join(same)


def _chances(name: str, given: Any) -> tuple[Fraction, ...]:
    parts = re.split("[,; ]+", given.strip("()[] ")) if isinstance(given, str) else given
    if isinstance(given, Integral | str) and (known := _among_the_sixteen(given)):
        parts = known
    if not isinstance(parts, Collection) or len(parts) != 4:
        raise InputError(
            f"The strategy {name!r} must be one of the 16, or four probabilities of playing C "
            f"after CC, CD, DC and DD, as in {_EXAMPLE}; got {shown(given)}."
        )
    for part in parts:
        probability(f"Each probability of {name}", part)
    return tuple(exact(name, part) for part in parts)


def read_strategy_set(given: object) -> StrategySet | None:
    """Memory-one strategies with real probabilities, or None for the 16."""
    if given is None or given == SIXTEEN or (isinstance(given, str) and given.strip() == ""):
        return None
    if isinstance(given, StrategySet):
        return given
    pairs = read_assignments("strategy_set", given, _EXAMPLE)
    names = read_names((name for name, _ in pairs), "strategy_set")
    return StrategySet(
        tuple(
            NamedStrategy(code, name, _chances(name, key if value is None else value))
            for code, (name, (key, value)) in enumerate(zip(names, pairs, strict=True))
        )
    )
