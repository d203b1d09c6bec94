"""Warnings about settings that run, and may not be what was meant."""

from collections.abc import Iterable, Iterator

from bms_mesa.configuration.combinations import idle_options
from bms_mesa.configuration.config import DEFAULTS, OPTIONS, Config
from bms_mesa.errors import warn
from bms_mesa.games.strategy_sets import SIXTEEN
from bms_mesa.scoring.pairs import rounding_of
from bms_mesa.user_code.traps import CODE_1, traps_in


def _lacks_code_1(config: Config) -> bool:
    return config.strategies == SIXTEEN and config.mix is not None and "DDDC" not in config.mix


def _traps(configs: list[Config]) -> Iterator[str]:
    cases = {
        (rule.digest, _lacks_code_1(config), config.timing == "asynchronous"): rule.__wrapped__
        for config in configs
        if (rule := config.rule) and rule.__wrapped__
    }
    for (_, lacks_code_1, asynchronous), function in cases.items():
        yield from traps_in(function, lacks_code_1, asynchronous)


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
        if config.pairwise and (unit := rounding_of(config)):
            yield (
                f"The payoffs span too wide a range to be summed exactly, so they are rounded to "
                f"multiples of {unit:.3g}. Make the largest one smaller."
            )
            return


def warn_of_doubts(configs: Iterable[Config], idle: bool = True) -> None:
    settings = list(configs)
    found = [*_traps(settings), *_rounded_payoffs(settings)]
    if idle:
        found += _idle_options(settings)
    for message in dict.fromkeys(found):
        warn(message)


def warn_of_stray_code(config: Config, share_of_code_1: float) -> None:
    """After runs that started from the mix, for a 1 that the rule has computed."""
    if config.rule and share_of_code_1 and _lacks_code_1(config) and not any(_traps([config])):
        warn(f"The rule {config.rule.name} has returned 1. {CODE_1}")
