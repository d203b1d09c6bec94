"""The setting that `bms app` was started with. Only the command line brings code to the app."""

from bms_mesa.app.presets import FIRST, PRESETS, Preset
from bms_mesa.configuration.config import Config
from bms_mesa.user_code.functions import Rule

_GIVEN = "From the command line"


def open_with(config: Config) -> None:
    PRESETS[_GIVEN] = Preset(config)


def first_preset() -> str:
    return _GIVEN if _GIVEN in PRESETS else FIRST


def own_rules() -> dict[str, Rule]:
    rule = PRESETS[first_preset()].config.rule
    return {rule.name: rule} if rule else {}
