"""The strategies that a population starts with and mutates into."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from bms_mesa.errors import InputError, shown
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet
from bms_mesa.reading.values import assignments_text, exact, exact_text, read_assignments

_EXAMPLE = "ALLC=0.9,ALLD=0.1"


def _pairs(weights: object) -> list[tuple[Any, Any]]:
    """Names without weights have equal parts."""
    pairs = read_assignments("mix", weights, f"C,D or {_EXAMPLE}")
    if all(weight is None for _, weight in pairs):
        return [(name, 1) for name, _ in pairs]
    if any(weight is None for _, weight in pairs):
        raise InputError(f"Cannot read mix {shown(weights)}. Write it like C,D or {_EXAMPLE}.")
    return pairs


class Mix(Mapping[str, Fraction]):
    """Exact, unchangeable weights by strategy, in code order. They need not add up to 1."""

    def __init__(self, weights: object, strategies: StrategySet = SIXTEEN) -> None:
        found: dict[int, Fraction] = {}
        for name, value in _pairs(weights):
            code, weight = strategies.code(name), exact(f"The weight of {name}", value)
            if weight < 0:
                raise InputError(f"The weight of {name} in mix must be 0 or more, not {value}.")
            if code in found:
                raise InputError(f"mix names {strategies[code].label} twice. Give it one weight.")
            found[code] = weight
        if not any(found.values()):
            raise InputError(f"mix needs at least one weight above 0, like {_EXAMPLE}.")
        self._weights = {
            strategies.names[c]: weight for c, weight in sorted(found.items()) if weight
        }

    def __getitem__(self, name: str) -> Fraction:
        return self._weights[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._weights)

    def __len__(self) -> int:
        return len(self._weights)

    def __hash__(self) -> int:
        return hash(frozenset(self._weights.items()))

    def __str__(self) -> str:
        return assignments_text({name: exact_text(weight) for name, weight in self.items()})

    def __repr__(self) -> str:
        return f"Mix({str(self)!r})"


def read_mix(value: object, strategies: StrategySet = SIXTEEN) -> Mix | None:
    """A `Mix`, or None for all strategies alike."""
    if value is None or (isinstance(value, str) and value.strip().lower() == "uniform"):
        return None
    return Mix(value, strategies)


def in_words(text: str) -> str:
    """A value or a column's name as titles have it: a mix of CCCC and DDDD says ALLC and ALLD."""
    if not re.fullmatch(r"((CCCC|DDDD)(=[^,]+)?,?){1,2}", text):
        return text
    if re.fullmatch(r"DDDD=([^,]+),CCCC=\1", text):
        return "ALLC and ALLD"
    if "," not in text:
        text = text.partition("=")[0]
    return text.replace("CCCC", "ALLC").replace("DDDD", "ALLD")
