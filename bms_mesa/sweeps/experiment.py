"""The definition of a sweep: its settings, and what is run at each."""

import json
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple
from unicodedata import category

import xxhash

from bms_mesa.configuration.config import Config, Options
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.recording import Recording
from bms_mesa.errors import InputError, shown
from bms_mesa.games.payoffs import Game
from bms_mesa.reading.labelled import Labelled, labelled
from bms_mesa.reading.values import whole
from bms_mesa.runs.state import Initial
from bms_mesa.starts.files import Checked, read_initial
from bms_mesa.storage.attachments import Attached, attached_to, read_attachments, with_attachments
from bms_mesa.storage.lattice_files import read_start, start_digest
from bms_mesa.storage.manifest import Facts
from bms_mesa.sweeps import axes
from bms_mesa.sweeps.grids import combinations, config_at
from bms_mesa.user_code.agent_classes import AgentClass
from bms_mesa.user_code.functions import KINDS, function_in


class Setting(NamedTuple):
    config: Config
    labels: Options  # its values in the swept columns
    key: str  # begins the names of its parts; the same in any sweep that has the same results
    measures: tuple[str, ...] = ()  # of the whole sweep


def identity(config: Config) -> Options:
    """Defaults are left out, so that an option added later does not change a key."""
    changes = config.changes() | (
        {"game": str(config.played)} if isinstance(config.played, Game) else {}
    )
    return {k: v.value.digest if isinstance(v, Labelled) else v for k, v in sorted(changes.items())}


def _all_measures(configs: list[Config]) -> tuple[str, ...]:
    """Settings may differ in their strategies. One that lacks a column has NaN in it."""
    strategies = (name for config in configs for name in config.strategies.names)
    return tuple(dict.fromkeys([*strategies, *(name for c in configs for name in c.measures)]))


def _continuing(settings: list[Options], stored: Attached) -> list[Options]:
    """The settings, in which a user's function has the digest that the stored sweep knows it by."""
    attached = attached_to(settings)
    for option in KINDS.keys() & attached.keys():
        for name, given in attached[option].items():
            ours, theirs = function_in(given), function_in(stored.get(option, {}).get(name))
            if ours and theirs:
                attached[option][name] = labelled(ours.continuing(theirs))
    return [with_attachments(options, attached) for options in settings]


@dataclass(frozen=True)
class Experiment:
    fixed: Options  # every option, and any payoff, that `points` does not vary
    points: list[Options]  # for each setting, the swept options
    recording: Recording
    runs: int
    seed: int
    label: str = ""
    initial: Initial | None = None
    agent: AgentClass | None = None

    @staticmethod
    def grid(
        config: Config,
        options: Options,
        recording: Recording,
        runs: object,
        seed: int,
        stored: "Experiment | None" = None,
        agent: AgentClass | None = None,
    ) -> "Experiment":
        """Every combination of the options' values. `stored` stands in for files that are gone."""
        attached = attached_to([stored.fixed, *stored.points] if stored else [])
        fixed, points = combinations(config, options, attached)
        fixed, *points = _continuing([fixed, *points], attached)
        agent = agent and agent.continuing(stored.agent if stored else None)
        runs = whole("runs", runs, 1, 10**7)
        return Experiment(fixed, points, recording, runs, seed, agent=agent)

    @staticmethod
    def from_manifest(manifest: Facts, folder: Path) -> "Experiment":
        recording = Recording.read(manifest["steps"], manifest["every"])
        rest = (manifest[name] for name in ("runs", "seed", "label"))
        attached = read_attachments(folder, manifest)
        fixed, *points = (
            with_attachments(o, attached) for o in (manifest["config"], *manifest["settings"])
        )
        experiment = Experiment(fixed, points, recording, *rest)
        initial = read_start(folder, manifest["initial"]) if manifest.get("initial") else None
        agent = AgentClass.stored(manifest.get("agent_class"))
        return replace(experiment, initial=initial, agent=agent)

    def facts(self) -> Facts:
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
                config = config_at(self.fixed, point)
                if self.initial:
                    read_initial(Checked(*self.initial), config)
            except InputError as error:
                where = f"The setting {point_text(point)} is invalid. " if point else ""
                raise InputError(f"{where}{error}") from None
            facts = [identity(config), self.seed, self.recording.steps, self.recording.every]
            facts += filter(None, (self._start, self.agent and self.agent.digest))
            key = xxhash.xxh3_64_hexdigest(json.dumps(facts).encode())
            if key in settings:
                raise InputError(
                    f"The settings {point_text(settings[key].labels)} and {point_text(point)} "
                    "have the same payoffs and options. Leave one of them out."
                )
            labels = {name: axes.column_value(name, value) for name, value in point.items()}
            settings[key] = Setting(config, labels, key)
        measures = _all_measures([setting.config for setting in settings.values()])
        if taken := sorted({*measures} & {*self.columns}):
            raise InputError(
                f"The name {taken[0]!r} is taken: the sweep has a column for that option."
            )
        return [setting._replace(measures=measures) for setting in settings.values()]

    def job(self, setting: Setting, engine: str) -> Job:
        return Job(setting.config, self.seed, self.recording, engine, self.initial, self.agent)


def point_text(point: Options) -> str:
    return ", ".join(f"{name}={value}" for name, value in point.items() if value is not None)


def read_label(label: object) -> str:
    text = " ".join(str(label).split())
    if len(text) > 200 or any(category(mark) in ("Cc", "Cs") for mark in text):
        raise InputError(f"label must be up to 200 printable characters, not {shown(label)}.")
    return text
