"""Every option of the model, declared once. Flags, files, keywords and the app derive from it."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from types import SimpleNamespace
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError, model_validator

from bms_mesa.errors import InputError, shown, unknown, warn
from bms_mesa.games import families
from bms_mesa.games.families import PARAMETERS, Played, PublicGoods, read_any_game
from bms_mesa.games.matrix import MatrixGame
from bms_mesa.games.mix import Mix, read_mix
from bms_mesa.games.payoffs import PAYOFFS, Game, with_payoffs_changed
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet, read_strategy_set
from bms_mesa.populations import choosing
from bms_mesa.reading import values
from bms_mesa.reading.labelled import labelled
from bms_mesa.rules.combinations import idle_options, refuse_meaningless, unused_options

POPULATION, GAME, IMITATION = GROUPS = "Population", "Game", "Imitation"


def _read_by(reader: Callable[[str, Any], Any]) -> PlainValidator:
    return PlainValidator(lambda value, info: reader(info.field_name, value))


def _whole(least: int) -> PlainValidator:
    return _read_by(partial(values.whole, least=least, most=10**9))


def _option(default: Any, group: str, description: str) -> Any:
    return Field(default, title=group, description=description)


def choices(option: str) -> tuple[str, ...]:
    """The names that an option accepts, or nothing if it takes another kind of value."""
    annotation = Config.model_fields[option].annotation
    listed = {
        "game": families.NAMES,
        "network": choosing.OPTIONS_OF,
        "neighborhood": choosing.NEIGHBORS,
    }
    return tuple(
        listed.get(option, get_args(annotation) if get_origin(annotation) is Literal else ())
    )


def strategies_of(game: Any, strategy_set: StrategySet | None) -> StrategySet:
    if not families.is_matrix(game):
        return strategy_set or SIXTEEN
    return families.played(game, **dict.fromkeys(PARAMETERS, Fraction(1))).strategies  # type: ignore[union-attr]


def _read_mix(value: Any, info: Any) -> Mix | None:
    return read_mix(value, strategies_of(info.data.get("game"), info.data.get("strategy_set")))


def standard_names(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with `neighbourhood` in its American spelling."""
    if {"neighborhood", "neighbourhood"} <= options.keys():
        raise InputError("neighborhood is given twice, once as neighbourhood. Give it once.")
    return {name.replace("neighbourhood", "neighborhood"): v for name, v in options.items()}


def written(value: Any) -> Any:
    """An option's value as JSON, which the option reads back exactly."""
    if hasattr(value, "digest"):
        return labelled(value)
    if isinstance(value, Fraction):
        return values.exact_text(value)
    return str(value) if isinstance(value, Game | Mix | StrategySet) else value


_NAME = _read_by(lambda option, value: values.choice(option, value, choices(option)))
_PROBABILITY = _read_by(values.probability)
_PARAMETER = _read_by(lambda option, value: value if value is None else values.exact(option, value))


class Config(BaseModel):
    """One setting of the model: frozen, hashable and checked when it is made."""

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

    game: Annotated[str | Game | MatrixGame, _read_by(lambda _, value: read_any_game(value))] = (
        _option("pd", GAME, "The game that neighbors play: a name, or a CSV file of a matrix.")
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
    mix: Annotated[Mix | None, PlainValidator(_read_mix)] = _option(
        None, GAME, "Initial strategies and mutants, like C,D or ALLC=0.9,ALLD=0.1."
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

    imitation: Annotated[Literal["best", "fermi", "proportional"], _NAME] = _option(
        "best", IMITATION, "Copy the best scorer, or a random neighbor with some probability."
    )
    timing: Annotated[Literal["synchronous", "asynchronous"], _NAME] = _option(
        "synchronous", IMITATION, "All cells move at once, or one at a time in random order."
    )
    temperature: Annotated[float, _read_by(values.positive)] = _option(
        0.1, IMITATION, "K of Fermi imitation, in units of payoff."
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

    def __init__(self, **options: Any) -> None:
        options = standard_names(options)
        if payoffs := {name: options.pop(name) for name in PAYOFFS if name in options}:
            game = read_any_game(options.get("game", "pd"))
            options["game"] = with_payoffs_changed(game, payoffs)
        for name in options:
            if name not in OPTIONS:
                raise unknown("option", name, OPTIONS)
        try:
            super().__init__(**options)
        except ValidationError as error:
            raise InputError(str(error.errors()[0]["ctx"]["error"])) from None

    @model_validator(mode="after")
    def _refuse_meaningless_combinations(self) -> Self:
        refuse_meaningless(self, _UNSET)
        return self

    @property
    def population(self) -> Any:
        """A `Population`: the number of cells, their array's shape, and who neighbors whom."""
        if not isinstance(self.network, str):
            return self.network
        used = (getattr(self, name) for name in choosing.OPTIONS_OF[self.network])
        return choosing.named_population(self.network, *used)

    @property
    def q(self) -> int:
        """The number of neighbors of a cell that is not on a fixed edge; on a network, the mean."""
        return round(self.population.mean_degree)

    @property
    def played(self) -> Played:
        """The game in full, also when `game` is a name."""
        return families.played(self.game, **{name: getattr(self, name) for name in PARAMETERS})

    @property
    def payoffs(self) -> Game:
        """The four payoffs of a 2×2 game."""
        if not isinstance(game := self.played, Game):
            raise InputError(f"{written(self.game)} is not a 2×2 game, so it has no R, S, T and P.")
        return game

    @property
    def payoff_range(self) -> tuple[Fraction, Fraction]:
        """No game pays less than the first or more than the second."""
        if isinstance(game := self.played, PublicGoods):
            return min(game.multiplier, Fraction()) - 1, max(game.multiplier, Fraction())
        payoffs = game.values if isinstance(game, Game) else sum(game.payoffs, ())
        return min(payoffs), max(payoffs)

    @property
    def pairwise(self) -> bool:
        """Whether strategies meet directly, so that cells have no actions."""
        return self.interaction == "pairwise" or families.is_matrix(self.game)

    @property
    def strategies(self) -> StrategySet:
        return strategies_of(self.game, self.strategy_set)

    @property
    def measures(self) -> list[str]:
        """The columns that are recorded at each step."""
        return [*self.strategies.names, "cooperation", "payoff"]

    def replace(self, **changes: Any) -> "Config":
        """A checked copy with some options changed."""
        return Config(**(dict(self) | standard_names(changes)))

    # Pydantic's own ways to make a changed copy skip the checks.
    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Any:
        return self.replace(**(update or {}))

    copy = model_copy  # type: ignore[assignment]

    @classmethod
    def model_construct(cls, _fields_set: Any = None, **options: Any) -> Any:
        return cls(**options)

    def options(self) -> dict[str, Any]:
        """Every option as a JSON value; `Config(**config.options())` equals `config`.

        A graph or a matrix is given by its name, which carries it until it is written out.
        """
        return {name: written(value) for name, value in self} | {"mix": str(self.mix or "uniform")}

    def changes(self) -> dict[str, Any]:
        """The entries of `options()` that differ from the defaults."""
        return {name: value for name, value in self.options().items() if value != DEFAULTS[name]}

    def describe(self) -> str:
        """A caption: the game, the population, the update, the noise and any other change."""
        options, unused = self.options(), unused_options(vars(self))
        neighbors = choosing.NEIGHBORS[self.neighborhood]
        always = {
            "game": options["game"],
            **{n: f"{n} {options[n]}" for n in PARAMETERS if options[n] is not None},
            "network": options["network"] * ("neighborhood" in unused),
            "neighborhood": f"{self.neighborhood} ({neighbors} neighbors)",
            "degree": f"degree {self.degree}",
            "rewiring": f"rewiring {self.rewiring:g}",
            "update": self.update,
            "noise": f"noise {self.noise:g}",
        }
        words = [word for name, word in always.items() if word and name not in unused]
        for name, value in self.changes().items():
            if name not in (*always, "size", "nodes"):
                words.append(name.replace("_", " ") + ("" if value is True else f" {value}"))
        return ", ".join(words)

    def __repr__(self) -> str:
        return f"Config({', '.join(f'{k}={v!r}' for k, v in self.changes().items())})"


OPTIONS = tuple(Config.model_fields)
READINGS = ("majority_tie", "payoff_timing", "imitation_tie")  # what the paper leaves open
_UNSET = {name: field.default for name, field in Config.model_fields.items()}
DEFAULTS = Config().options()


def read_option(name: str, value: Any, strategies: StrategySet = SIXTEEN) -> Any:
    """One option's value, checked by itself, as `options()` has it."""
    if name == "mix":
        return str(read_mix(value, strategies) or "uniform")
    read = Config.model_fields[name].metadata[0].func
    return written(read(value, SimpleNamespace(field_name=name)))


def applying(options: Mapping[str, Any]) -> dict[str, Any]:
    """Of options as `read_option` gives them, those that their population and game use."""
    unused = [*unused_options(DEFAULTS | dict(options))]
    if not families.has_fixed_payoffs(options.get("game", "pd")):
        unused += PAYOFFS
    return {name: value for name, value in options.items() if name not in unused}


def read_config(value: object) -> Config:
    """The `config` argument of a public function, where None means the defaults."""
    if value is None:
        return Config()
    if not isinstance(value, Config):
        raise InputError(f"config must be a bms.Config(...), not {shown(value)}.")
    return value


def warn_of_idle_options(configs: Iterable[Config]) -> None:
    """Warn of each option that was changed, and has no effect in any of these settings."""
    changed: dict[str, str] = {}
    effective: set[str] = set()
    for config in configs:
        idle = idle_options(vars(config))
        effective |= {*OPTIONS} - idle.keys()
        changed |= {name: idle[name] for name in idle if getattr(config, name) != DEFAULTS[name]}
    for name in changed.keys() - effective:
        warn(f"{name} has no effect here: it needs {changed[name]}.")
