"""Games with parameters, and the option `game` in all its forms."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, cast

from bms_mesa.errors import InputError
from bms_mesa.games.matrix import MatrixGame
from bms_mesa.games.payoffs import GAMES, Game, read_game
from bms_mesa.reading.labelled import Labelled
from bms_mesa.reading.paths import names_a_file
from bms_mesa.reading.values import choice

PARAMETERS = ("benefit", "cost", "multiplier")


class PublicGoods(NamedTuple):
    """Each cell heads a group of itself and its neighbors, into which a cooperator pays 1."""

    multiplier: Fraction


Played = Game | PublicGoods | MatrixGame


def _donation(benefit: Any, cost: Any) -> Game:
    benefit, cost = 1 + cost if benefit is None else benefit, 1 if cost is None else cost
    return Game(R=benefit - cost, S=-cost, T=benefit, P=0)


def _matrix(names: str, *rows: tuple[float | Fraction, ...]) -> MatrixGame:
    named = (dict(zip(names.split(), row, strict=True)) for row in rows)
    return MatrixGame(dict(zip(names.split(), named, strict=True)))


def _loners(benefit: Fraction) -> MatrixGame:
    return _matrix("C D L", (1, 0, 0.3), (benefit, 0, 0.3), (0.3, 0.3, 0.3))


def _rock_paper_scissors() -> MatrixGame:
    return _matrix("rock paper scissors", (0, -1, 1), (1, 0, -1), (-1, 1, 0))


class Family(NamedTuple):
    make: Callable[..., Played]
    examples: dict[str, str]  # its parameters, each with a value that is worth trying
    is_matrix: bool = False


FAMILIES = {
    "weak-pd": Family(lambda benefit: Game(R=1, S=0, T=benefit, P=0), {"benefit": "1.02"}),
    "snowdrift": Family(lambda cost: Game(R=1, S=1 - cost, T=1 + cost, P=0), {"cost": "0.5"}),
    "donation": Family(_donation, {"benefit": "5", "cost": "1"}),
    "public-goods": Family(PublicGoods, {"multiplier": "4"}),
    "loners": Family(_loners, {"benefit": "1.2"}, is_matrix=True),
    "rock-paper-scissors": Family(_rock_paper_scissors, {}, is_matrix=True),
}
NAMES = (*GAMES, *FAMILIES)


def read_any_game(value: object) -> str | Game | MatrixGame:
    """A name in its standard spelling, custom payoffs, or a matrix."""
    value = value.value if isinstance(value, Labelled) else value
    if isinstance(value, MatrixGame):
        return value
    try:
        is_name = isinstance(value, str) and "=" not in value
        return choice("game", value, NAMES) if is_name else read_game(value)
    except InputError:
        if not (names_a_file(value) or hasattr(value, "columns")):
            raise
    return MatrixGame(value)


def parameters_of(game: object) -> dict[str, str]:
    return FAMILIES[game].examples if isinstance(game, str) and game in FAMILIES else {}


def has_fixed_payoffs(game: object) -> bool:
    """Whether it is four numbers, which R, S, T and P may replace."""
    return isinstance(game, str | Game) and not isinstance(game, Labelled) and game not in FAMILIES


def is_matrix(game: object) -> bool:
    named = isinstance(game, str) and game in FAMILIES and FAMILIES[game].is_matrix
    return named or isinstance(game, MatrixGame)


@lru_cache(maxsize=256)
def played(game: str | Game | MatrixGame, **parameters: Fraction | None) -> Played:
    """What neighbors play, once a family has its parameters."""
    if not isinstance(game, str) or game in GAMES:
        return GAMES[game] if isinstance(game, str) else game
    family = FAMILIES[game]
    given = {name: parameters.get(name) for name in family.examples}
    if given and all(value is None for value in given.values()):
        name, example = next(iter(family.examples.items()))
        raise InputError(
            f"The game {game} needs {' or '.join(given)}. Give it like --{name} {example} (in "
            f"Python, {name}={example})."
        )
    return family.make(**given)


def matrix_of(game: str | MatrixGame) -> MatrixGame:
    """Of a game that `is_matrix`. A family has its example's parameters."""
    if isinstance(game, MatrixGame):
        return game
    examples = {name: Fraction(value) for name, value in FAMILIES[game].examples.items()}
    return cast(MatrixGame, played(game, **examples))
