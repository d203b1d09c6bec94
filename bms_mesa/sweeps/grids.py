"""Every combination of some options' values."""

import math
from itertools import product
from typing import Any

from bms_mesa.configuration.combinations import strategies_of
from bms_mesa.configuration.config import DEFAULTS, Config, Options, applying
from bms_mesa.errors import unknown
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.populations.files.request import GRAPHS
from bms_mesa.reading.lists import MOST_SETTINGS, too_many
from bms_mesa.storage.attachments import Attached
from bms_mesa.sweeps import axes
from bms_mesa.user_code.functions import KINDS, parameters_in
from bms_mesa.user_code.own_code import own_code


def _strategy_sets(settings: dict[str, list[Any]]) -> set[StrategySet]:
    names = "game", "timing", "strategy_set"
    combined = product(*(settings[name] for name in names))
    return {strategies_of(dict(zip(names, values, strict=True))) for values in combined}


def _values(base: Options, options: Options, stored: Attached) -> dict[str, list[Any]]:
    """Functions are read first, for their parameters. The mix is last, for the strategies.

    If any setting is weighted, the graphs in `base` get their weights too.
    """
    values = {o: axes.read_values(o, options[o], stored=stored) for o in KINDS if o in options}
    parameters = parameters_in(*(v for o in KINDS for v in values.get(o, [base[o]])))
    weighted = "weighted" not in parameters and any(
        axes.read_values("weighted", options.get("weighted", base["weighted"] is True))
    )
    if weighted:
        base |= {option: axes.with_weights(base[option]) for option in GRAPHS}
    for name, value in options.items():
        if name in parameters:
            values[name] = axes.parameter_values(name, value)
        elif name not in axes.SWEEPABLE:
            raise unknown("option", name, [*axes.SWEEPABLE, *parameters])
        elif name not in (*KINDS, "mix"):
            values[name] = axes.read_values(name, value, stored=stored, weighted=weighted)
    if "mix" in options:
        every = {name: [value] for name, value in base.items()} | values
        found = _strategy_sets(every)
        alike = len(found) == 1 and not (any(every["strategy_set"]) and every["interaction"][1:])
        values["mix"] = axes.read_values("mix", options["mix"], found.pop() if alike else None)
    return {name: values[name] for name in options}


def _base_for(config: Config, base: Options, values: dict[str, list[Any]]) -> Options:
    """Without the parameters of functions that are replaced.

    And without an option's default if a new function has a parameter of that name, and its own.
    """
    old = own_code(config).defaults
    staying = parameters_in(*(base[o] for o in KINDS if base[o] in values.get(o, [base[o]])))
    new = parameters_in(*(value for option in KINDS for value in values.get(option, ())))
    base = DEFAULTS | {name: v for name, v in base.items() if name in staying or name not in old}
    return {n: v for n, v in base.items() if n in staying or n not in new or v != DEFAULTS[n]}


def _refuse_too_many(counts: dict[str, int]) -> None:
    if (count := math.prod(counts.values())) > MOST_SETTINGS:
        several = [name for name in counts if counts[name] > 1]
        what = f"Combining {', '.join(several)}" if several[1:] else f"The list for {several[0]}"
        raise too_many(count, what)


def config_at(fixed: Options, point: Options) -> Config:
    return Config(**applying(fixed | {name: v for name, v in point.items() if v is not None}))


def combinations(
    config: Config, options: Options, stored: Attached
) -> tuple[Options, list[Options]]:
    """The options that stay fixed, and for each setting the swept ones.

    An option applies to the settings that use it. The others have None for it, and come once.
    """
    base, options = config.options(), axes.with_payoffs(options)
    _refuse_too_many({name: axes.count_of(name, value) for name, value in options.items()})
    values = _values(base, options, stored)
    base = _base_for(config, base, values)
    swept = {name: values[name] for name in options if axes.is_axis(name, options[name])}
    _refuse_too_many({name: len(several) for name, several in swept.items()})  # of generators
    fixed = base | {name: single[0] for name, single in values.items()}
    fixed = {name: value for name, value in fixed.items() if name not in swept}
    points: dict[tuple[Any, ...], Options] = {}
    used: set[str] = set()
    for combination in product(*swept.values()):
        own = applying(fixed | dict(zip(swept, combination, strict=True)))
        point = {name: own.get(name) for name in swept}
        points.setdefault(tuple(point.values()), point)
        used |= own.keys()
    for name in [name for name in (*swept, *fixed) if name not in used]:
        for value in swept.get(name) or [fixed[name]]:
            if value != DEFAULTS.get(name):
                Config(**(own | {name: value}))  # refuses it, with the reason
    return fixed, list(points.values())
