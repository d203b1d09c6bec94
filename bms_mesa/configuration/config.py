"""One setting of the model."""

from collections.abc import Mapping
from fractions import Fraction
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Self

from pydantic import ValidationError, model_validator

from bms_mesa.configuration.combinations import refuse_meaningless, unused_options
from bms_mesa.configuration.options import Declarations, strategies_of
from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.games import families
from bms_mesa.games.families import PARAMETERS, Played, PublicGoods, read_any_game
from bms_mesa.games.mix import Mix, read_mix
from bms_mesa.games.payoffs import PAYOFFS, Game, with_payoffs_changed
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet
from bms_mesa.populations import choosing
from bms_mesa.populations.names import NEIGHBORS, OPTIONS_OF
from bms_mesa.reading import values
from bms_mesa.reading.labelled import labelled
from bms_mesa.user_code.functions import Rule, parameters_in, read_imitation, rule_in

if TYPE_CHECKING:
    from bms_mesa.populations.base import Population

Options = dict[str, Any]  # by name: as a user gives them, or as JSON


def standard_names(options: Mapping[str, Any]) -> Options:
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


class Config(Declarations):
    """One setting of the model: frozen, hashable and checked when it is made."""

    def __init__(self, **options: Any) -> None:
        options = standard_names(options)
        if payoffs := {name: options.pop(name) for name in PAYOFFS if name in options}:
            game = read_any_game(options.get("game", "pd"))
            options["game"] = with_payoffs_changed(game, payoffs)
        rule = options["imitation"] = read_imitation(options.get("imitation", "best"))
        if own := {name: options.pop(name) for name in parameters_in(rule) if name in options}:
            options["imitation"] = rule.using(own)  # type: ignore[union-attr]
        for name in options:
            if name not in OPTIONS:
                raise unknown("option", name, [*OPTIONS, *parameters_in(rule)])
        try:
            super().__init__(**options)
        except ValidationError as error:
            raise InputError(str(error.errors()[0]["ctx"]["error"])) from None

    @model_validator(mode="after")
    def _refuse_meaningless_combinations(self) -> Self:
        refuse_meaningless(self, _UNSET)
        return self

    @property
    def population(self) -> "Population":
        """The number of cells, their array's shape, and who neighbors whom."""
        if not isinstance(self.network, str):
            graph: Population = self.network
            return graph
        used = (getattr(self, name) for name in OPTIONS_OF[self.network])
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
    def rule(self) -> Rule | None:
        """`imitation`, if it is the user's own. Its parameters are attributes too."""
        return rule_in(self.imitation)

    def __getattr__(self, name: str) -> Any:
        rule = rule_in(vars(self).get("imitation"))
        return rule.values[name] if rule and name in rule.values else super().__getattr__(name)  # type: ignore[misc]

    @property
    def rule_state(self) -> dict[str, float]:
        """What each cell keeps under the user's rule, with its first values."""
        return self.rule.state if self.rule else {}

    @property
    def measures(self) -> list[str]:
        """The columns that are recorded at each step."""
        return [*self.strategies.names, "cooperation", "payoff", *self.rule_state]

    def replace(self, **changes: object) -> "Config":
        """A checked copy with some options changed."""
        return Config(**(dict(self) | standard_names(changes)))

    # Pydantic's own ways to make a changed copy skip the checks.
    def model_copy(
        self, *, update: Mapping[str, Any] | None = None, deep: bool = False
    ) -> "Config":
        return self.replace(**(update or {}))

    copy = model_copy  # type: ignore[assignment]

    @classmethod
    def model_construct(cls, _fields_set: object = None, **options: object) -> "Config":
        return cls(**options)

    def options(self) -> Options:
        """Every option as a JSON value; `Config(**config.options())` equals `config`.

        A graph, a matrix or a rule is given by its name, which carries it until it is written out.
        """
        options = {name: written(value) for name, value in self}
        return (
            options | {"mix": str(self.mix or "uniform")} | (self.rule.values if self.rule else {})
        )

    def changes(self) -> Options:
        """The entries of `options()` that differ from the defaults."""
        defaults = DEFAULTS | parameters_in(self.imitation)
        return {name: value for name, value in self.options().items() if value != defaults[name]}

    def describe(self) -> str:
        """A caption: the game, the population, the update, the noise and any other change."""
        options, unused = self.options(), unused_options(vars(self))
        neighbors = NEIGHBORS[self.neighborhood]
        always = {
            "game": options["game"],
            **{n: f"{n} {options[n]}" for n in PARAMETERS if options[n] is not None},
            "network": "" if self.network == "lattice" else options["network"],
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


def applying(options: Mapping[str, Any]) -> Options:
    """Of options as `read_option` gives them, those that their population, game and rule use."""
    unused = [*unused_options(DEFAULTS | dict(options))]
    unused += options.keys() - {*OPTIONS, *PAYOFFS, *parameters_in(options.get("imitation"))}
    if not families.has_fixed_payoffs(options.get("game", "pd")):
        unused += PAYOFFS
    return {name: value for name, value in options.items() if name not in unused}


def read_config(value: object) -> Config:
    """The `config` argument of a public function, where None means the defaults."""
    if value is None:
        return Config()
    if not isinstance(value, Config):
        raise InputError(f"config must be a bms.Config(...), not {shown(value)}.")
    return value.replace() if value.rule else value  # a global of the rule may have changed
