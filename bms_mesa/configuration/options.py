"""Every option of the model, declared once. Flags, files, keywords and the app derive from it."""

import textwrap
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, PlainValidator

from bms_mesa.errors import InputError, unknown
from bms_mesa.games import families
from bms_mesa.games.families import read_any_game
from bms_mesa.games.matrix import MatrixGame
from bms_mesa.games.mix import Mix
from bms_mesa.games.payoffs import Game
from bms_mesa.games.strategy_sets import StrategySet, read_strategy_set
from bms_mesa.imitation.catalog import BUILT_IN
from bms_mesa.populations import choosing
from bms_mesa.populations.names import NEIGHBORS, OPTIONS_OF, ROLE_MODELS
from bms_mesa.reading import values
from bms_mesa.user_code.functions import Function, read_function
from bms_mesa.user_code.names import TIMINGS

POPULATION, GAME, IMITATION = GROUPS = "Population", "Game", "Imitation"


def _read_by(reader: Callable[[Any, Any], object]) -> PlainValidator:
    return PlainValidator(lambda value, info: reader(info.field_name, value))


def _whole(least: int) -> PlainValidator:
    return _read_by(partial(values.whole, least=least, most=10**9))


def _option(default: Any, group: str, description: str) -> Any:
    return Field(default, title=group, description=description)


def choices(option: str) -> tuple[str, ...]:
    """The names that an option accepts, or nothing if it takes another kind of value."""
    annotation = Declarations.model_fields[option].annotation
    listed = {
        "game": families.NAMES,
        "network": OPTIONS_OF,
        "neighborhood": NEIGHBORS,
        "imitation": BUILT_IN,
        "timing": TIMINGS,
        "role_models": ROLE_MODELS,
    }
    return tuple(
        listed.get(option, get_args(annotation) if get_origin(annotation) is Literal else ())
    )


def _game(option: str, value: object) -> str | Game | MatrixGame | Function:
    return read_function(option, value) or read_any_game(value)


def _name_or_function(option: str, value: object) -> str | Function:
    if function := read_function(option, value):
        return function
    try:
        return values.choice(option, value, choices(option))
    except InputError:
        raise unknown(option, value, [*choices(option), "FILE.py:name"]) from None


_NAME = _read_by(lambda option, value: values.choice(option, value, choices(option)))
_PROBABILITY = _read_by(values.probability)
_PARAMETER = _read_by(lambda option, value: value if value is None else values.exact(option, value))


class Declarations(BaseModel):
    """Each is read and checked by itself here. `Config` reads `mix`, and checks them together."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True)

    network: Annotated[Any, _read_by(lambda _, value: choosing.read_network(value))] = _option(
        "lattice", POPULATION, "Who neighbors whom: a name, or a file of a graph."
    )
    size: Annotated[int, _whole(3)] = _option(
        100, POPULATION, "Cells along each side of the lattice."
    )
    neighborhood: Annotated[str, _read_by(lambda _, value: choosing.read_neighborhood(value))] = (
        _option("moore", POPULATION, "8, 4, 6 or 3 neighbors; the number will do.")
    )
    boundary: Annotated[Literal["periodic", "fixed"], _NAME] = _option(
        "periodic", POPULATION, "The lattice wraps around, or its edges have fewer neighbors."
    )
    nodes: Annotated[int, _whole(2)] = _option(1000, POPULATION, "Of a generated network.")
    degree: Annotated[int, _whole(1)] = _option(4, POPULATION, "Its mean number of neighbors.")
    rewiring: Annotated[float, _PROBABILITY] = _option(
        0.1, POPULATION, "Probability that a link of a small world is moved."
    )
    weighted: Annotated[bool, _read_by(values.truth)] = _option(
        False, POPULATION, "Your own graph keeps its weights and arrows."
    )

    game: Annotated[str | Game | MatrixGame | Function, _read_by(_game)] = _option(
        "pd", GAME, "A name, a CSV file of a matrix, or your own game as FILE.py:name."
    )
    benefit: Annotated[Fraction | None, _PARAMETER] = _option(
        None, GAME, "Of weak-pd, donation and loners."
    )
    cost: Annotated[Fraction | None, _PARAMETER] = _option(None, GAME, "Of snowdrift and donation.")
    multiplier: Annotated[Fraction | None, _PARAMETER] = _option(None, GAME, "Of public-goods.")
    interaction: Annotated[Literal["totalistic", "pairwise"], _NAME] = _option(
        "totalistic", GAME, "One action against all neighbors, or an endless game with each."
    )
    strategy_set: Annotated[
        StrategySet | None, _read_by(lambda _, value: read_strategy_set(value))
    ] = _option(None, GAME, "In place of the 16 when pairwise, like ALLD,TFT,GTFT=(1,1/3,1,1/3).")
    mix: Annotated[Mix | None, _read_by(lambda _, value: value)] = _option(
        None, GAME, "Initial strategies and mutants, like C,D or ALLC=0.9,ALLD=0.1."
    )
    opening: Annotated[Literal["random", "own"], _NAME] = _option(
        "random", GAME, "A cell's first action is drawn, or is its strategy's answer to (C, C)."
    )
    update: Annotated[Literal["deterministic", "stochastic"], _NAME] = _option(
        "deterministic", GAME, "A neighborhood counts as C by majority, or by chance."
    )
    noise: Annotated[float, _PROBABILITY] = _option(
        0.0, GAME, "Probability of playing the opposite of the strategy's choice."
    )
    majority_tie: Annotated[Literal["defecting", "literal", "cooperating"], _NAME] = _option(
        "defecting", GAME, "What an evenly split neighborhood counts as."
    )
    self_play: Annotated[bool, _read_by(values.truth)] = _option(
        False, GAME, "Each cell also plays itself."
    )
    scoring: Annotated[Literal["total", "average"], _NAME] = _option(
        "total", GAME, "A round's payoffs are summed, or divided by the number of games."
    )

    imitation: Annotated[str | Function, _read_by(_name_or_function)] = _option(
        "best", IMITATION, "How strategies spread: a name, or your own rule as FILE.py:name."
    )
    role_models: Annotated[Any, _read_by(lambda _, value: choosing.read_role_models(value))] = (
        _option(
            "none",
            IMITATION,
            "Whom a cell may copy in place of its neighbors: a name, or a graph's file.",
        )
    )
    timing: Annotated[str | Function, _read_by(_name_or_function)] = _option(
        "synchronous", IMITATION, "All at once, one at a time, or by your own FILE.py:name."
    )
    temperature: Annotated[float, _read_by(values.positive)] = _option(
        0.1, IMITATION, "K of Fermi imitation, in units of payoff."
    )
    selection: Annotated[float, _PROBABILITY] = _option(
        0.01, IMITATION, "Weight of the score in fitness, for death-birth and its kin."
    )
    imitation_tie: Annotated[Literal["nearest", "random"], _NAME] = _option(
        "nearest", IMITATION, "Which of several best scorers is copied."
    )
    payoff_timing: Annotated[Literal["current", "previous"], _NAME] = _option(
        "current", IMITATION, "The round whose payoffs imitation compares."
    )
    mutation: Annotated[float, _PROBABILITY] = _option(
        0.0, IMITATION, "Probability of taking a random strategy of the mix after imitating."
    )
    memory: Annotated[float, _PROBABILITY] = _option(
        0.0, IMITATION, "Share of the last step's score that carries over."
    )


def options_help(indent: int) -> str:
    """Each option with its description, its names and its default, as in a docstring."""
    entries = []
    for name, field in Declarations.model_fields.items():
        names = f" Names: {', '.join(choices(name))}." if choices(name) else ""
        text = f"{name}: {field.description}{names} Default: {field.default!r}."
        margins = {"initial_indent": " " * indent, "subsequent_indent": " " * (indent + 4)}
        entries.append(textwrap.fill(text, 100, break_on_hyphens=False, **margins))  # type: ignore[arg-type]
    return "\n".join(entries)
