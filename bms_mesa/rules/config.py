"""Every option of the model, declared once. Flags, files, keywords and the app derive from it."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Annotated, Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, ValidationError, model_validator

from bms_mesa.errors import InputError, shown, unknown, warn
from bms_mesa.games.mix import Mix, read_mix
from bms_mesa.games.payoffs import GAMES, PAYOFFS, Game, payoffs_of, read_game
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet
from bms_mesa.reading import values

# Sums and differences of totals are taken in floating point, and must not overflow.
_LARGEST_SUMMED_PAYOFF = 10**100


def _read_by(reader: Callable[[str, Any], Any]) -> PlainValidator:
    return PlainValidator(lambda value, info: reader(info.field_name, value))


def choices(option: str) -> tuple[str, ...]:
    """The names that an option accepts, or nothing if it takes another kind of value."""
    annotation = Config.model_fields[option].annotation
    if option == "game":
        return tuple(GAMES)
    return get_args(annotation) if get_origin(annotation) is Literal else ()


_NAME = _read_by(lambda option, value: values.choice(option, value, choices(option)))
_PROBABILITY = _read_by(values.probability)


def standard_names(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with `neighbourhood` in its American spelling."""
    if {"neighborhood", "neighbourhood"} <= options.keys():
        raise InputError("neighborhood is given twice, once as neighbourhood. Give it once.")
    return {name.replace("neighbourhood", "neighborhood"): v for name, v in options.items()}


class Config(BaseModel):
    """One setting of the model: frozen, hashable and checked when it is made."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True)

    game: Annotated[str | Game, PlainValidator(read_game)] = Field(
        "pd", description="The game that neighbors play."
    )
    neighborhood: Annotated[Literal["moore", "von-neumann"], _NAME] = Field(
        "moore", description="8 neighbors or 4."
    )
    update: Annotated[Literal["deterministic", "stochastic"], _NAME] = Field(
        "deterministic", description="A neighborhood counts as C by majority, or by chance."
    )
    noise: Annotated[float, _PROBABILITY] = Field(
        0.0, description="Probability of playing the opposite of the strategy's choice."
    )
    size: Annotated[int, _read_by(partial(values.whole, least=3, most=10**9))] = Field(
        100, description="Cells along each side of the lattice."
    )
    majority_tie: Annotated[Literal["defecting", "literal", "cooperating"], _NAME] = Field(
        "defecting", description="What an evenly split neighborhood counts as."
    )
    payoff_timing: Annotated[Literal["current", "previous"], _NAME] = Field(
        "current", description="The round whose payoffs imitation compares."
    )
    imitation_tie: Annotated[Literal["nearest", "random"], _NAME] = Field(
        "nearest", description="Which of several best scorers is copied."
    )
    mix: Annotated[Mix | None, PlainValidator(read_mix)] = Field(
        None, description="Weights of initial strategies and mutants, like ALLC=0.9,ALLD=0.1."
    )
    self_play: Annotated[bool, _read_by(values.truth)] = Field(
        False, description="Each cell also plays itself."
    )
    boundary: Annotated[Literal["periodic", "fixed"], _NAME] = Field(
        "periodic", description="The lattice wraps around, or its edges have fewer neighbors."
    )
    imitation: Annotated[Literal["best", "fermi", "proportional"], _NAME] = Field(
        "best", description="Copy the best scorer, or a random neighbor with some probability."
    )
    temperature: Annotated[float, _read_by(values.positive)] = Field(
        0.1, description="K of Fermi imitation, in units of payoff."
    )
    mutation: Annotated[float, _PROBABILITY] = Field(
        0.0, description="Probability of taking a random strategy of the mix after imitating."
    )
    memory: Annotated[float, _PROBABILITY] = Field(
        0.0, description="Share of the last step's score that carries over."
    )
    timing: Annotated[Literal["synchronous", "asynchronous"], _NAME] = Field(
        "synchronous", description="All cells move at once, or one at a time in random order."
    )

    def __init__(self, **options: Any) -> None:
        options = standard_names(options)
        if payoffs := {name: options.pop(name) for name in PAYOFFS if name in options}:
            options["game"] = Game(**(payoffs_of(options.get("game", "pd")).texts() | payoffs))
        for name in options:
            if name not in OPTIONS:
                raise unknown("option", name, OPTIONS)
        try:
            super().__init__(**options)
        except ValidationError as error:
            raise InputError(str(error.errors()[0]["ctx"]["error"])) from None

    @model_validator(mode="after")
    def _refuse_meaningless_combinations(self) -> Self:
        if self.timing == "asynchronous" and self.payoff_timing == "previous":
            raise InputError(
                "payoff_timing 'previous' has no meaning with asynchronous timing, which has no "
                "rounds. Use payoff_timing 'current' or timing 'synchronous'."
            )
        if self.imitation == "proportional" and len(set(self.payoffs.values)) == 1:
            raise InputError(
                "Proportional imitation divides by the range of the payoffs, and all four are "
                "equal. Change a payoff or the imitation rule."
            )
        summed = self.memory or self.imitation != "best"
        if summed and max(map(abs, self.payoffs.values)) > _LARGEST_SUMMED_PAYOFF:
            raise InputError(
                "Payoffs beyond ±1e100 would overflow with memory or with Fermi or proportional "
                "imitation. Scale them down."
            )
        return self

    @property
    def payoffs(self) -> Game:
        """The four payoffs, also when `game` is a name."""
        return payoffs_of(self.game)

    @property
    def q(self) -> int:
        """The number of neighbors of a cell that is not on a fixed edge."""
        return self.population.q

    @property
    def population(self) -> Any:
        """A `Population`: the number of cells, their array's shape, and who neighbors whom."""
        from bms_mesa.populations.choosing import population_of

        return population_of(self.size, self.neighborhood, self.boundary)

    @property
    def strategies(self) -> StrategySet:
        return SIXTEEN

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

    def idle_options(self) -> dict[str, str]:
        """The options that the others leave without effect, each with what it needs."""
        needs = {
            "temperature": ("imitation", "fermi"),
            "imitation_tie": ("imitation", "best"),
            "majority_tie": ("update", "deterministic"),
        }
        return {name: f"{o} {v!r}" for name, (o, v) in needs.items() if getattr(self, o) != v}

    def options(self) -> dict[str, Any]:
        """Every option as a JSON value; `Config(**config.options())` equals `config`."""
        return dict(self) | {"game": str(self.game), "mix": str(self.mix or "uniform")}

    def changes(self) -> dict[str, Any]:
        """The entries of `options()` that differ from the defaults."""
        return {name: value for name, value in self.options().items() if value != DEFAULTS[name]}

    def describe(self) -> str:
        """A caption: the game, the neighborhood, the update, the noise and any other change."""
        words = [str(self.game), self.neighborhood, self.update, f"noise {self.noise:g}"]
        return ", ".join(
            words
            + [
                name.replace("_", " ") + ("" if value is True else f" {value}")
                for name, value in self.changes().items()
                if name not in ("game", "neighborhood", "update", "noise", "size")
            ]
        )

    def __repr__(self) -> str:
        return f"Config({', '.join(f'{k}={v!r}' for k, v in self.changes().items())})"


OPTIONS = tuple(Config.model_fields)
READINGS = ("majority_tie", "payoff_timing", "imitation_tie")  # what the paper leaves open
DEFAULTS = Config().options()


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
        idle = config.idle_options()
        effective |= {*OPTIONS} - idle.keys()
        changed |= {name: idle[name] for name in idle if getattr(config, name) != DEFAULTS[name]}
    for name in changed.keys() - effective:
        warn(f"{name} has no effect here: it needs {changed[name]}.")
