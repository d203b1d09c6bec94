"""The page's fields as a `Config`, and what a change in one does to the others."""

from typing import Any

from bms_mesa.app.opening import own_functions
from bms_mesa.configuration.combinations import idle_options, strategies_of
from bms_mesa.configuration.config import DEFAULTS, OPTIONS, Config, applying, read_option
from bms_mesa.configuration.options import choices
from bms_mesa.errors import InputError, unknown
from bms_mesa.games.families import is_matrix, parameters_of
from bms_mesa.games.payoffs import PAYOFFS
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.model.costs import step_cost
from bms_mesa.user_code.functions import KINDS
from bms_mesa.user_code.own_code import own_code

Fields = dict[str, Any]  # every option, as `Config.options` has it
# Sizes at which a step still leaves the page responsive.
_LARGEST = {"size": {"fast": 1000, "agents": 150}, "nodes": {"fast": 100_000, "agents": 10_000}}
_LONGEST_STEP = 1.5  # seconds


def in_effect(fields: Fields) -> Fields:
    idle = list(idle_options(fields))
    if is_matrix(getattr(fields["game"], "value", fields["game"])):
        idle.append("interaction")
    return {name: value for name, value in applying(fields).items() if name not in idle}


def config_of(fields: Fields) -> Config:
    return Config(**in_effect(fields))


def check_size(config: Config, engine: str) -> None:
    population = config.population
    name, count = "size" if population.side else "nodes", population.shape[0]
    if count > _LARGEST[name][engine]:
        raise InputError(
            f"The page runs the {engine} engine up to {name} {_LARGEST[name][engine]}, not "
            f"{count:,}. Use bms run for larger populations."
        )
    if step_cost(config, engine) > _LONGEST_STEP:
        raise InputError(f"A step of the {engine} engine would freeze the page. Use bms run.")


def _strategies(fields: Fields) -> StrategySet:
    return strategies_of(applying(fields))


def _with_function(fields: Fields, option: str, value: object) -> Fields:
    """A parameter with an option's name comes and goes with its function."""
    changed = fields | {option: read_option(option, value)}
    old, new = own_code(fields).defaults, own_code(changed).values
    gone = {name: DEFAULTS[name] for name in old.keys() - new.keys() if name in DEFAULTS}
    return (
        changed | gone | {name: new[name] for name in new.keys() - old.keys() if name in DEFAULTS}
    )


def edited(fields: Fields, name: str, value: object) -> Fields:
    """A family gets an example's parameters, and other strategies start in equal parts."""
    if name in PAYOFFS:
        name, value = "game", Config(game=config_of(fields).payoffs, **{name: value}).game
    elif name in own_code(fields).defaults or name not in OPTIONS:
        return fields | {name: config_of(fields | {name: value}).options()[name]}
    elif isinstance(value, str) and value in own_functions(name):
        value = own_functions(name)[value]
    elif choices(name) and type(value) is str and value not in choices(name):
        raise unknown(name, value, choices(name))  # text from a page never names a server's file
    if name in KINDS:
        changed = _with_function(fields, name, value)
    else:
        changed = fields | {name: read_option(name, value, _strategies(fields))}
    if name == "game":
        changed |= parameters_of(value)
    if (name, changed["imitation"], changed["timing"]) == (
        "imitation",
        "birth-death",
        "synchronous",
    ):
        changed["timing"] = "asynchronous"
    if _strategies(changed) != _strategies(fields):
        changed["mix"] = DEFAULTS["mix"]
    if changed["neighborhood"] == "honeycomb" and name == "neighborhood":
        changed["size"] += changed["size"] % 2
    return changed
