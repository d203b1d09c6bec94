"""One setting of the model."""

from collections.abc import Mapping
from fractions import Fraction
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Self

from pydantic import ValidationError, model_validator

from bms_mesa.configuration.combinations import (
    lacks_game,
    refuse_meaningless,
    refuse_unused,
    strategies_of,
    unused_options,
)
from bms_mesa.configuration.links import graphs_as_used
from bms_mesa.configuration.options import Declarations, options_help
from bms_mesa.errors import InputError, shown, unknown
from bms_mesa.games import families
from bms_mesa.games.families import PARAMETERS, Played, PublicGoods, read_any_game
from bms_mesa.games.mix import Mix, in_words, read_mix
from bms_mesa.games.payoffs import PAYOFFS, Game, with_payoffs_changed
from bms_mesa.games.strategy_sets import SIXTEEN, StrategySet
from bms_mesa.populations import choosing
from bms_mesa.populations.names import NEIGHBORS, OPTIONS_OF
from bms_mesa.reading import values
from bms_mesa.reading.labelled import labelled
from bms_mesa.user_code.declarations import First
from bms_mesa.user_code.functions import KINDS, Function, function_in, read_function
from bms_mesa.user_code.names import YIELDING
from bms_mesa.user_code.own_code import own_code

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
        for option in KINDS.keys() & options.keys():
            options[option] = read_function(option, options[option]) or options[option]
        own = own_code(options)
        given = own.values | {name: options.pop(name) for name in own.defaults if name in options}
        options |= {option: function.using(given) for option, function in own.functions.items()}
        if payoffs := {name: options.pop(name) for name in PAYOFFS if name in options}:
            game = own.functions.get("game") or read_any_game(options.get("game", "pd"))
            options["game"] = with_payoffs_changed(game, payoffs)
        for name in options:
            if name not in OPTIONS:
                raise unknown("option", name, [*OPTIONS, *own.defaults])
        try:
            super().__init__(**options)
        except ValidationError as error:
            raise InputError(str(error.errors()[0]["ctx"]["error"])) from None

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        refuse_unused(self, _UNSET)
        vars(self).update(graphs_as_used(self))
        vars(self)["mix"] = read_mix(self.mix, self.strategies)
        refuse_meaningless(self)
        parameters = own_code(self).values
        vars(self).update({name: parameters[name] for name in YIELDING if name in parameters})
        return self

    @property
    def population(self) -> "Population":
        """The number of cells, their array's shape, and who neighbors whom."""
        if not isinstance(self.network, str):
            graph: Population = self.network
            return graph
        used = (getattr(self, name) for name in OPTIONS_OF[self.network])
        population = choosing.named_population(self.network, *used)
        if population.all_linked and own_code(self).declared.needs_listed_links:
            return choosing.with_listed_links(population)
        return population

    @property
    def q(self) -> int:
        """The number of neighbors of a cell that is not on a fixed edge; on a network, the mean."""
        return round(self.population.mean_degree)

    @property
    def played(self) -> Played | Function | None:
        """The game in full, also when `game` is a name. None if a schedule does without one."""
        if isinstance(self.game, Function):
            return self.game
        if lacks_game(vars(self)):
            return None
        return families.played(self.game, **{name: getattr(self, name) for name in PARAMETERS})

    @property
    def payoffs(self) -> Game:
        """The four payoffs of a 2×2 game."""
        if not isinstance(game := self.played, Game):
            name = "A schedule without a game" if game is None else written(self.game)
            raise InputError(f"{name} is not a 2×2 game, so it has no R, S, T and P.")
        return game

    @property
    def payoff_range(self) -> tuple[Fraction, Fraction]:
        """No game pays less than the first or more than the second."""
        game = self.played
        if game is None or isinstance(game, Function):
            raise InputError("This needs the range of the payoffs, which only a built-in game has.")
        if isinstance(game, PublicGoods):
            return min(game.multiplier, Fraction()) - 1, max(game.multiplier, Fraction())
        payoffs = game.values if isinstance(game, Game) else sum(game.payoffs, ())
        return min(payoffs), max(payoffs)

    @property
    def pairwise(self) -> bool:
        """Whether strategies meet directly, so that cells have no actions."""
        is_named = families.is_matrix(self.game) or bool(own_code(self).declared.strategies)
        return self.interaction == "pairwise" or is_named

    @property
    def strategies(self) -> StrategySet:
        """Those that cells can have, in the order of their codes."""
        return strategies_of(vars(self))

    @property
    def rule(self) -> Function | None:
        """`imitation`, if it is the user's own."""
        return function_in(self.imitation)

    def __getattr__(self, name: str) -> Any:
        """The parameters of the user's functions are attributes too."""
        parameters = own_code(self).values
        return parameters[name] if name in parameters else super().__getattr__(name)  # type: ignore[misc]

    @property
    def rule_state(self) -> dict[str, First]:
        """What the user's functions keep on each cell, with its first values."""
        return own_code(self).declared.state

    @property
    def measures(self) -> list[str]:
        """The columns that are recorded at each step."""
        return [*self.strategies.names, "cooperation", "payoff", *own_code(self).declared.columns]

    def replace(self, **changes: object) -> "Config":
        """A checked copy with some options changed."""
        parameters = own_code(self).defaults  # which the functions carry
        options = {n: v for n, v in self if n not in parameters and v != _UNSET[n]}
        return Config(**(options | standard_names(changes)))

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

        A graph, a matrix or a function is given by its name, which still carries it.
        """
        options = {name: written(value) for name, value in self}
        return options | {"mix": str(self.mix or "uniform")} | own_code(self).values

    def changes(self) -> Options:
        """The entries of `options()` that differ from the defaults."""
        defaults = DEFAULTS | own_code(self).defaults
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
                words.append(
                    name.replace("_", " ") + ("" if value is True else f" {in_words(str(value))}")
                )
        return ", ".join(words)

    def __repr__(self) -> str:
        return f"Config({', '.join(f'{k}={v!r}' for k, v in self.changes().items())})"


Config.__doc__ = f"""{Config.__doc__}

    The parameters of your own functions are keywords too, and so are the payoffs R, S, T and P.

    Args:
{options_help(indent=8)}

    Example:
        >>> config = bms.Config(game="weak-pd", benefit=1.05, mix="C,D")
        >>> config.replace(neighborhood=4).q
        4
    """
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
    """Of options as `read_option` gives them, those that their population and functions use."""
    unused = [*unused_options(DEFAULTS | dict(options))]
    unused += options.keys() - {*OPTIONS, *PAYOFFS, *own_code(options).defaults}
    if lacks_game(options) or not families.has_fixed_payoffs(options.get("game", "pd")):
        unused += PAYOFFS
    return {name: value for name, value in options.items() if name not in unused}


def read_config(value: object) -> Config:
    """The `config` argument of a public function, where None means the defaults."""
    if value is None:
        return Config()
    if not isinstance(value, Config):
        raise InputError(f"config must be a bms.Config(...), not {shown(value)}.")
    return value.replace() if own_code(value) else value  # a function's global may have changed
