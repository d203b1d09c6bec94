"""The definition of a sweep: its settings, and what is run at each."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple
from unicodedata import category

import xxhash

from bms_mesa.ensembles.job import Job, Recording
from bms_mesa.ensembles.own_agents import OwnAgent
from bms_mesa.errors import InputError, shown
from bms_mesa.games.payoffs import PAYOFFS
from bms_mesa.reading.lists import MOST_SETTINGS, too_many
from bms_mesa.reading.values import whole
from bms_mesa.rules.config import Config
from bms_mesa.rules.starts.files import Checked, read_initial
from bms_mesa.rules.state import Initial
from bms_mesa.storage.lattice_files import read_start, start_digest
from bms_mesa.sweeps import axes


class Setting(NamedTuple):
    config: Config
    labels: dict[str, Any]  # its values in the swept columns
    key: str  # begins the names of its parts; the same in any sweep that has the same results


def _identity(config: Config) -> dict[str, Any]:
    """Defaults are left out, so that an option added later does not change a key."""
    return dict(sorted((config.changes() | {"game": str(config.payoffs)}).items()))


@dataclass(frozen=True)
class Experiment:
    fixed: dict[str, Any]  # every option, and any payoff, that `points` does not vary
    points: list[dict[str, Any]]  # for each setting, the swept options
    recording: Recording
    runs: int
    seed: int
    label: str = ""
    initial: Initial | None = None
    agent: OwnAgent | None = None

    @staticmethod
    def grid(
        config: Config, options: Mapping[str, Any], recording: Recording, runs: Any, seed: int
    ) -> "Experiment":
        """Every combination of the options' values."""
        options = axes.with_payoffs(options)
        values = {name: axes.read_values(name, value) for name, value in options.items()}
        swept = {name: values[name] for name in options if axes.is_axis(name, options[name])}
        if (count := math.prod(map(len, swept.values()))) > MOST_SETTINGS:
            raise too_many(count, f"Combining {', '.join(swept)}")
        fixed = config.options() | {name: single[0] for name, single in values.items()}
        return Experiment(
            fixed={name: value for name, value in fixed.items() if name not in swept},
            points=[dict(zip(swept, point, strict=True)) for point in product(*swept.values())],
            recording=recording,
            runs=whole("runs", runs, 1, 10**7),
            seed=seed,
        )

    @staticmethod
    def from_manifest(manifest: dict[str, Any], folder: Path) -> "Experiment":
        recording = Recording.read(manifest["steps"], manifest["every"])
        rest = (manifest[name] for name in ("runs", "seed", "label"))
        experiment = Experiment(manifest["config"], manifest["settings"], recording, *rest)
        initial = read_start(folder, manifest["initial"]) if manifest.get("initial") else None
        agent = OwnAgent.stored(manifest.get("agent_class"))
        return replace(experiment, initial=initial, agent=agent)

    def facts(self) -> dict[str, Any]:
        """What the manifest holds."""
        run = {"seed": self.seed, "runs": self.runs} | asdict(self.recording)
        run |= {"initial": self._start, "agent_class": self.agent and self.agent.facts()}
        return {"label": self.label} | run | {"config": self.fixed, "settings": self.points}

    @cached_property
    def _start(self) -> str | None:
        return start_digest(self.initial) if self.initial else None

    @property
    def columns(self) -> list[str]:
        return list(self.points[0])

    @cached_property
    def settings(self) -> list[Setting]:
        """Checks every combination."""
        settings: dict[str, Setting] = {}
        for point in self.points:
            try:
                config = Config(**(self.fixed | point))
                if self.initial:
                    read_initial(Checked(*self.initial), config)
            except InputError as error:
                where = f"The setting {point_text(point)} is invalid. " if point else ""
                raise InputError(f"{where}{error}") from None
            identity = [_identity(config), self.seed, self.recording.steps, self.recording.every]
            identity += filter(None, (self._start, self.agent and self.agent.digest))
            key = xxhash.xxh3_64_hexdigest(json.dumps(identity).encode())
            if key in settings:
                raise InputError(
                    f"The settings {point_text(settings[key].labels)} and {point_text(point)} "
                    "have the same payoffs and options. Leave one of them out."
                )
            labels = {name: axes.column_value(name, value) for name, value in point.items()}
            settings[key] = Setting(config, labels, key)
        return list(settings.values())

    def job(self, setting: Setting, engine: str) -> Job:
        return Job(setting.config, self.seed, self.recording, engine, self.initial, self.agent)

    def differences(self, stored: "Experiment") -> Iterator[str]:
        """What keeps this experiment from being `stored`, or `stored` with more runs or values."""
        ours, theirs = self.facts(), stored.facts()
        for name in ("seed", "steps", "every", "runs"):
            if ours[name] < theirs[name] if name == "runs" else ours[name] != theirs[name]:
                yield f"{name} is {theirs[name]} there and {ours[name]} here"
        if self._start != stored._start:
            there_and_here = (
                "given" if start else "drawn" for start in (stored._start, self._start)
            )
            both = self._start and stored._start
            yield (
                "initial is another"
                if both
                else "initial is {} there and {} here".format(*there_and_here)
            )
        if self.agent != stored.agent:
            yield _other_agent(stored.agent, self.agent)
        asked = {json.dumps(_identity(s.config)) for s in self.settings}
        left_out = [s for s in stored.settings if json.dumps(_identity(s.config)) not in asked]
        if not left_out:
            return
        there, here = _values_by_option(stored), _values_by_option(self)
        names = [name for name in there if not there[name].keys() <= here[name].keys()]
        payoffs = [name for name in names if name in PAYOFFS]
        by_name = all("=" not in game for game in (*there["game"], *here["game"]))
        names = [name for name in names if name not in (payoffs if by_name else ["game"])]
        for name in names:
            yield f"{name} is {_listed(there[name])} there and {_listed(here[name])} here"
        if not names:
            yield f"the setting {left_out[0].config.describe()} is there and not here"


def _other_agent(there: OwnAgent | None, here: OwnAgent | None) -> str:
    if there and here and there.name == here.name:
        return (
            f"the source of {here.name} has changed, or a helper or a global that it uses, or "
            "the version of Python"
        )
    names = (agent.name if agent else "BMSAgent" for agent in (there, here))
    return "agent_class is {} there and {} here".format(*names)


def _values_by_option(experiment: Experiment) -> dict[str, dict[Any, None]]:
    values: dict[str, dict[Any, None]] = {name: {} for name in axes.SWEEPABLE}
    for setting in experiment.settings:
        for name, value in (setting.config.options() | setting.config.payoffs.texts()).items():
            values[name][value] = None
    return values


def _listed(values: Mapping[Any, None]) -> str:
    texts = [str(value) for value in values]
    return ", ".join(texts if len(texts) <= 8 else [*texts[:6], "...", texts[-1]])


def point_text(point: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in point.items())


def read_label(label: Any) -> str:
    text = " ".join(str(label).split())
    if len(text) > 200 or any(category(mark) in ("Cc", "Cs") for mark in text):
        raise InputError(f"label must be up to 200 printable characters, not {shown(label)}.")
    return text
