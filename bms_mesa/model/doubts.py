"""Warnings about settings that run, and may not be what was meant."""

from collections.abc import Iterable, Iterator

from bms_mesa.compiling.fingerprint import own_names
from bms_mesa.configuration.combinations import idle_options
from bms_mesa.configuration.config import DEFAULTS, OPTIONS, Config
from bms_mesa.errors import warn
from bms_mesa.games.strategy_sets import SIXTEEN
from bms_mesa.scoring.bounds import has_bounds
from bms_mesa.scoring.pairs import rounding_of
from bms_mesa.user_code.own_code import own_code
from bms_mesa.user_code.traps import CODE_1, traps_in

_OF_IMITATION = "imitation", "temperature", "selection", "imitation_tie", "mutation"


def _lacks_code_1(config: Config) -> bool:
    return config.strategies == SIXTEEN and config.mix is not None and "DDDC" not in config.mix


def _traps(configs: list[Config]) -> Iterator[str]:
    cases = {
        (function.digest, _lacks_code_1(config), config.timing != "synchronous"): function
        for config in configs
        for function in own_code(config).functions.values()
    }
    for (_, lacks_code_1, takes_turns), function in cases.items():
        if function.__wrapped__:
            is_rule = function.role == "rule"
            yield from traps_in(function.__wrapped__, lacks_code_1, is_rule, takes_turns)


def _unused_imitation(configs: list[Config]) -> Iterator[str]:
    """Under a schedule that never has a cell imitate."""
    schedules = {
        config.timing: config for config in configs if "timing" in own_code(config).functions
    }
    for config in schedules.values():
        own, changed = own_code(config), config.changes()
        if not own_names(own.steering) & {"imitate", "take_turns", "take_round"}:
            for name in _OF_IMITATION:
                if name in changed and name not in own.defaults:
                    yield (
                        f"{name} has no effect here: the schedule {own.functions['timing'].name} "
                        "never calls imitate, take_turns or take_round."
                    )


def _idle_options(configs: list[Config]) -> Iterator[str]:
    """Each option that was changed, and has no effect in any of these settings."""
    changed: dict[str, str] = {}
    effective: set[str] = set()
    for config in configs:
        idle = idle_options(vars(config))
        effective |= {*OPTIONS} - idle.keys()
        changed |= {name: idle[name] for name in idle if getattr(config, name) != DEFAULTS[name]}
    for name in changed.keys() - effective:
        yield f"{name} has no effect here: it needs {changed[name]}."


def _rounded_payoffs(configs: list[Config]) -> Iterator[str]:
    for config in configs:
        if config.pairwise and has_bounds(config) and (unit := rounding_of(config)):
            yield (
                f"The payoffs span too wide a range to be summed exactly, so they are rounded to "
                f"multiples of {unit:.3g}. Make the largest one smaller."
            )
            return


def warn_of_doubts(configs: Iterable[Config], idle: bool = True) -> None:
    settings = list(configs)
    found = [*_traps(settings), *_unused_imitation(settings), *_rounded_payoffs(settings)]
    if idle:
        found += _idle_options(settings)
    for message in dict.fromkeys(found):
        warn(message)


def warn_of_stray_code(config: Config, share_of_code_1: float) -> None:
    """After runs that started from the mix, for a 1 that a function has computed."""
    if own_code(config) and share_of_code_1 and _lacks_code_1(config) and not any(_traps([config])):
        who = f"The rule {config.rule.name} has returned" if config.rule else "A cell was given"
        warn(f"{who} 1. {CODE_1}")
