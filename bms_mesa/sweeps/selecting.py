"""The settings of a sweep that have some values."""

from collections.abc import Iterable
from typing import Any

from bms_mesa.configuration.config import standard_names
from bms_mesa.errors import unknown
from bms_mesa.sweeps import axes
from bms_mesa.sweeps.experiment import Experiment, Setting


def _near(value: Any, held: Iterable[Any]) -> Any:
    """The held number that differs by rounding alone, as 0.30000000000000004 does from 0.3."""
    floats = [v for v in held if isinstance(v, float) and isinstance(value, float)]
    slack = 1e-13 * max(map(abs, floats), default=0)
    near = [v for v in floats if abs(v - value) <= slack]
    return near[0] if len(near) == 1 else value


def _asked(experiment: Experiment, name: str, value: Any, held: dict[Any, None]) -> list[Any]:
    items = value if isinstance(value, list | tuple) else [value]
    if items and all(isinstance(item, str | None) and item in held for item in items):
        return list(items)
    strategies = experiment.settings[0].config.strategies
    return [axes.column_value(name, v) for v in axes.read_values(name, value, strategies)]


def selected(
    experiment: Experiment, settings: list[Setting], values: dict[str, Any]
) -> list[Setting]:
    """A value that the experiment does not have is refused."""
    for name, value in standard_names(values).items():
        if name not in experiment.columns:
            raise unknown("swept option", name, experiment.columns)
        held = dict.fromkeys(setting.labels[name] for setting in experiment.settings)
        wanted = [v if v in held else _near(v, held) for v in _asked(experiment, name, value, held)]
        if absent := [v for v in wanted if v not in held]:
            raise unknown(f"value of {name} in this sweep", absent[0], map(str, held))
        settings = [setting for setting in settings if setting.labels[name] in wanted]
    return settings
