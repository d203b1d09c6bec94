"""What the rest of the package knows of a built-in rule, besides its function."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from types import FunctionType
from typing import Protocol, cast

Parameters = dict[str, float]


class _Population(Protocol):
    games_of_both: bool


class Setting(Protocol):
    """The part of a `Config` from which a rule may work out its parameters."""

    @property
    def imitation_tie(self) -> str: ...
    @property
    def scoring(self) -> str: ...
    @property
    def self_play(self) -> bool: ...
    @property
    def payoff_range(self) -> tuple[Fraction, Fraction]: ...
    @property
    def population(self) -> _Population: ...


@dataclass(frozen=True)
class BuiltIn:
    function: FunctionType
    only_copies: bool
    needs_bounds: bool
    derive: Callable[[Setting], Parameters] | None
    options: tuple[str, ...]  # those that it reads

    @property
    def name(self) -> str:
        return self.function.__name__.replace("_", "-")

    def parameters(self, setting: Setting) -> Parameters:
        """In the order of the function's keywords."""
        derived = self.derive(setting) if self.derive else {}
        return {
            name: derived[name] if name in derived else getattr(setting, name)
            for name in _keywords(self.function)
        }


def _keywords(function: Callable[..., object]) -> list[str]:
    return list(inspect.signature(function).parameters)[1:]


def built_in(
    *,
    only_copies: bool = False,
    needs_bounds: bool = False,
    derive: Callable[[Setting], Parameters] | None = None,
    reads: tuple[str, ...] = (),
) -> Callable[[Callable[..., object]], BuiltIn]:
    """Declare a rule, whose name is the function's.

    A keyword parameter gets the value of the option of that name, unless `derive` works it out.
    `reads` names further options that matter to this rule alone. A rule `only_copies` if it always
    returns the cell's strategy or a neighbor's, so that a run may end once nothing can change. One
    that `needs_bounds` on the payoffs refuses a user's game.
    """

    def declare(function: Callable[..., object]) -> BuiltIn:
        return BuiltIn(
            cast(FunctionType, function),
            only_copies,
            needs_bounds,
            derive,
            (*_keywords(function), *reads),
        )

    return declare
