"""The strategies that a lattice starts with and mutates into."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from bms_mesa.errors import InputError, shown
from bms_mesa.games.strategies import Strategy
from bms_mesa.reading.values import assignments, exact, exact_text

_EXAMPLE = "ALLC=0.9,ALLD=0.1"


class Mix(Mapping[str, Fraction]):
    """Exact, unchangeable weights by strategy, in code order. They need not add up to 1."""

    def __init__(self, weights: Mapping[Any, Any] | str) -> None:
        if isinstance(weights, str):
            pairs = assignments("mix", weights, _EXAMPLE)
        elif isinstance(weights, Mapping):
            pairs = list(weights.items())
        else:
            raise InputError(f"mix must give weights, like {_EXAMPLE}, not {shown(weights)}.")
        found: dict[Strategy, Fraction] = {}
        for name, value in pairs:
            strategy, weight = Strategy.parse(name), exact(f"The weight of {name}", value)
            if weight < 0:
                raise InputError(f"The weight of {name} in mix must be 0 or more, not {value}.")
            if strategy in found:
                raise InputError(f"mix names {strategy.label} twice. Give it one weight.")
            found[strategy] = weight
        if not any(found.values()):
            raise InputError(f"mix needs at least one weight above 0, like {_EXAMPLE}.")
        self._weights = {s.letters: weight for s, weight in sorted(found.items()) if weight}

    def __getitem__(self, letters: str) -> Fraction:
        return self._weights[letters]

    def __iter__(self) -> Iterator[str]:
        return iter(self._weights)

    def __len__(self) -> int:
        return len(self._weights)

    def __hash__(self) -> int:
        return hash(tuple(self._weights.items()))

    def __str__(self) -> str:
        return ",".join(f"{letters}={exact_text(weight)}" for letters, weight in self.items())

    def __repr__(self) -> str:
        return f"Mix({str(self)!r})"


def read_mix(value: Any) -> Mix | None:
    """A `Mix`, or None for all 16 strategies alike."""
    if value is None or (isinstance(value, str) and value.strip().lower() == "uniform"):
        return None
    return Mix(value)
