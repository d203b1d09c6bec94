"""2×2 games with exact payoffs, and the paper's five."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from bms_mesa.errors import InputError, shown
from bms_mesa.reading.values import assignments, choice, exact, exact_text

PAYOFFS = ("R", "S", "T", "P")
Number = int | float | str | Fraction | Decimal
_EXAMPLE = "R=1,S=0,T=2,P=0.5"


@dataclass(frozen=True, init=False, repr=False)
class Game:
    """The four payoffs of a 2×2 game.

    They are held as exact fractions. A float means the decimal that it prints as, and text such as
    "4/3" works too.

    Args:
        R: The reward of C against C.
        S: The sucker's payoff of C against D.
        T: The temptation of D against C.
        P: The punishment of D against D.

    Example:
        >>> bms.Game(R=1, S=0, T="4/3", P=0.5).T
        Fraction(4, 3)
    """

    R: Fraction
    S: Fraction
    T: Fraction
    P: Fraction

    def __init__(self, R: Number, S: Number, T: Number, P: Number) -> None:
        for name, value in zip(PAYOFFS, (R, S, T, P), strict=True):
            object.__setattr__(self, name, exact(f"The payoff {name}", value))

    @property
    def values(self) -> tuple[Fraction, Fraction, Fraction, Fraction]:
        return self.R, self.S, self.T, self.P

    def texts(self) -> dict[str, str]:
        """Each payoff as text that reads back exactly."""
        return {name: exact_text(getattr(self, name)) for name in PAYOFFS}

    def __str__(self) -> str:
        return ",".join(f"{name}={text}" for name, text in self.texts().items())

    def __repr__(self) -> str:
        return f"Game({', '.join(f'{name}={text!r}' for name, text in self.texts().items())})"


GAMES = {
    "pd": Game(R=1, S=0, T=1.333, P=0.5),
    "chicken": Game(R=1, S=0.5, T=1.333, P=0),
    "stag-hunt": Game(R=1.333, S=0, T=1, P=0.5),
    "leader": Game(R=0.5, S=1, T=1.333, P=0),
    "hero": Game(R=0.5, S=1.333, T=1, P=0),
}


def _custom(pairs: Iterable[tuple[Any, Any]]) -> Game:
    given = [(choice("payoff", name, PAYOFFS), value) for name, value in pairs]
    if sorted(name for name, _ in given) != sorted(PAYOFFS):
        names = ", ".join(name for name, _ in given) or "none"
        raise InputError(f"A game needs each of R, S, T and P once, like {_EXAMPLE}; got {names}.")
    return Game(**dict(given))


def read_payoffs(text: str) -> Game:
    """The game written as `R=1,S=0,T=2,P=0.5`."""
    return _custom(assignments("the payoffs", text, _EXAMPLE))


def read_game(value: object) -> str | Game:
    """A game's name in its standard spelling, or custom payoffs as a `Game`."""
    if isinstance(value, Game):
        return value
    if isinstance(value, Mapping):
        return _custom(value.items())
    if not isinstance(value, str):
        raise InputError(f"game must be a name or a Game(R, S, T, P), not {shown(value)}.")
    return read_payoffs(value) if "=" in value else choice("game", value, list(GAMES))


def payoffs_of(value: object) -> Game:
    """The payoffs of a game given by name or in full."""
    game = read_game(value)
    return GAMES[game] if isinstance(game, str) else game


def with_payoffs_changed(game: object, changes: Mapping[str, Any]) -> Game:
    if not isinstance(game, Game) and game not in GAMES:
        raise InputError(
            f"{next(iter(changes))} does not apply to the game {getattr(game, 'name', game)}. "
            f"Leave it out, or give all four payoffs and no game, like {_EXAMPLE}."
        )
    return Game(**(payoffs_of(game).texts() | dict(changes)))
