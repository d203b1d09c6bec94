"""Every combination of some options' values."""

import math
from itertools import product
from typing import Any

from bms_mesa.configuration.config import DEFAULTS, Config, Options, applying, strategies_of
from bms_mesa.errors import unknown
from bms_mesa.games.families import read_any_game
from bms_mesa.games.strategy_sets import read_strategy_set
from bms_mesa.reading.lists import MOST_SETTINGS, too_many
from bms_mesa.storage.attachments import Attached
from bms_mesa.sweeps import axes
from bms_mesa.user_code.functions import parameters_in


def _values(base: Options, options: Options, stored: Attached) -> dict[str, list[Any]]:
    """The mix is read last, since the others say which strategies there are."""
    values = {
        name: axes.read_values(name, value, stored=stored)
        for name, value in options.items()
        if name in axes.SWEEPABLE and name != "mix"
    }
    rules = values.get("imitation", [base["imitation"]])
    parameters = [name for rule in rules for name in parameters_in(rule)]
    for name in options.keys() - {*axes.SWEEPABLE}:
        if name not in parameters:
            raise unknown("option", name, [*axes.SWEEPABLE, *parameters])
        values[name] = axes.read_values(name, options[name])
    if "mix" in options:
        games, sets = (values.get(name, [base[name]]) for name in ("game", "strategy_set"))
        found = {strategies_of(read_any_game(g), read_strategy_set(s)) for g in games for s in sets}
        interactions = values.get("interaction", ())
        alike = len(found) == 1 and not (any(sets) and len(interactions) > 1)
        values["mix"] = axes.read_values("mix", options["mix"], found.pop() if alike else None)
    return {name: values[name] for name in options}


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
    if "imitation" in options and base["imitation"] not in values["imitation"]:
        base = {name: value for name, value in base.items() if name in DEFAULTS}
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
