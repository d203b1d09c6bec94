"""The setting that `bms app` was started with. Only the command line brings code to the app."""

from bms_mesa.app.presets import FIRST, PRESETS, Preset
from bms_mesa.configuration.config import Config
from bms_mesa.user_code.functions import Function
from bms_mesa.user_code.own_code import own_code

_GIVEN = "From the command line"


def open_with(config: Config) -> None:
    PRESETS[_GIVEN] = Preset(config)


def first_preset() -> str:
    return _GIVEN if _GIVEN in PRESETS else FIRST


def own_functions(option: str) -> dict[str, Function]:
    """Those that the page offers for this option, by name."""
    function = own_code(PRESETS[first_preset()].config).functions.get(option)
    return {function.name: function} if function else {}
