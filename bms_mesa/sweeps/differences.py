"""What keeps an experiment from continuing a stored one."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from bms_mesa.games.payoffs import PAYOFFS, Game
from bms_mesa.reading.labelled import Labelled
from bms_mesa.sweeps.experiment import Experiment, identity
from bms_mesa.user_code.agent_classes import AgentClass
from bms_mesa.user_code.functions import function_in

CHANGED = (
    "the source of {} has changed, or a helper or a global that it uses, or the version of Python"
)


def _other_agent(there: AgentClass | None, here: AgentClass | None) -> str:
    if there and here and there.name == here.name:
        return CHANGED.format(here.name)
    names = (agent.name if agent else "BMSAgent" for agent in (there, here))
    return "agent_class is {} there and {} here".format(*names)


def _values_by_option(experiment: Experiment) -> dict[str, dict[Any, Any]]:
    """A graph or a matrix counts by its content."""
    values: dict[str, dict[Any, Any]] = {name: {} for name in PAYOFFS}
    for setting in experiment.settings:
        game = setting.config.played
        payoffs = game.texts() if isinstance(game, Game) else {}
        for name, value in (setting.config.options() | payoffs).items():
            key = value.value.digest if isinstance(value, Labelled) else value
            values.setdefault(name, {})[key] = value
    return values


def _listed(values: Mapping[Any, Any]) -> str:
    texts = [str(value) for value in values.values()]
    return ", ".join(texts if len(texts) <= 8 else [*texts[:6], "...", texts[-1]]) or "not given"


def _other_settings(ours: Experiment, stored: Experiment) -> Iterator[str]:
    asked = {json.dumps(identity(setting.config)) for setting in ours.settings}
    left_out = [s for s in stored.settings if json.dumps(identity(s.config)) not in asked]
    if not left_out:
        return
    there, here = _values_by_option(stored), _values_by_option(ours)
    names = [name for name in there if not there[name].keys() <= here.get(name, {}).keys()]
    by_name = all("=" not in str(game) for game in (*there["game"], *here["game"]))
    names = [name for name in names if name not in (PAYOFFS if by_name else ["game"])]
    for name in names:
        theirs, mine = _listed(there[name]), _listed(here.get(name, {}))
        is_code = any(map(function_in, there[name].values()))
        changed = CHANGED if is_code else "the content of {} has changed"
        yield (
            changed.format(theirs)
            if theirs == mine
            else f"{name} is {theirs} there and {mine} here"
        )
    if not names:
        yield f"the setting {left_out[0].config.describe()} is there and not here"


def differences(ours: Experiment, stored: Experiment) -> Iterator[str]:
    """Nothing if `ours` is `stored`, or that with more runs or values."""
    here, there = ours.facts(), stored.facts()
    for name in ("seed", "steps", "every", "runs"):
        if here[name] < there[name] if name == "runs" else here[name] != there[name]:
            yield f"{name} is {there[name]} there and {here[name]} here"
    if here["initial"] != there["initial"]:
        kinds = ["given" if facts["initial"] else "drawn" for facts in (there, here)]
        yield (
            "initial is another"
            if len({*kinds}) == 1
            else "initial is {} there and {} here".format(*kinds)
        )
    if ours.agent != stored.agent:
        yield _other_agent(stored.agent, ours.agent)
    yield from _other_settings(ours, stored)
