"""An experiment written as TOML."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bms_mesa.configuration.config import Options
from bms_mesa.errors import InputError
from bms_mesa.populations.files import request
from bms_mesa.reading.paths import names_a_file, read_path
from bms_mesa.reading.text import UNREADABLE, read_text
from bms_mesa.reading.values import choice, squeezed
from bms_mesa.sweeps.axes import SWEEPABLE
from bms_mesa.user_code.functions import KINDS
from bms_mesa.user_code.parameters import read_settings

RUN_KEYS: tuple[str, ...] = ("steps", "runs", "seed", "every", "engine", "workers", "label", "out")
RUN_KEYS += ("initial", "legend", "agent_class", "transient")
_KEYS = (*SWEEPABLE, "payoffs", *RUN_KEYS, *request.KEYS)
_TOKEN = re.compile(r"""("(?:\\.|[^"\\\n])*"|'[^'\n]*')|#.*|\b(?i:true|false)\b|\xa0""")


def _tidied(token: re.Match[str]) -> str:
    """Strings stay, comments go, TRUE becomes true and a no-break space a space."""
    return token[1] or ("" if token[0][0] == "#" else token[0].lower().replace("\xa0", " "))


def _entries(table: Options, own: set[str]) -> Iterator[tuple[str, Any]]:
    """Sections such as [sweep] only group the keys. A user's function brings keys of its own.

    `own` has the options that are functions.
    """
    known = {squeezed(key) for key in _KEYS}
    for key, value in table.items():
        section = isinstance(value, dict) and {*map(squeezed, value)} <= known - {*"rstp"}
        if squeezed(key) == "set":
            yield from read_settings(value).items()
        elif isinstance(value, dict) and (squeezed(key) not in known or (section and value)):
            yield from _entries(value, own)
        elif "game" in own and key in ("r", "s", "t", "p"):
            yield key, value
        elif own and key in ("r", "s", "t", "p"):
            raise InputError(
                f"Write {key.upper()} for the payoff, or a parameter {key} under [set]."
            )
        elif own and squeezed(key) not in {*known, "neighbourhood"}:
            yield key, value
        else:
            yield choice("key", key, _KEYS), value


def _beside(experiment: Path, name: Any) -> Any:
    """A file that the experiment names is looked for beside it, and else where the command runs."""
    if isinstance(name, list):
        return [_beside(experiment, item) for item in name]
    if not names_a_file(name) and ".py:" not in str(name):
        return name
    there = experiment.parent / read_path(name)
    return str(there) if Path(re.sub(r"(?i)(?<=\.py):\w+$", "", str(there))).exists() else name


def read_experiment_file(path: Any) -> Options:
    """The file's keys in their standard spelling, as keywords for `bms.sweep`."""
    path = read_path(path, "The experiment")
    text = _TOKEN.sub(_tidied, read_text(path))
    if UNREADABLE in text:
        line = text.count("\n", 0, text.index(UNREADABLE)) + 1
        raise InputError(f"Line {line} of {path} is in an unknown encoding. Save it as UTF-8.")
    keywords: Options = {}
    try:
        table = tomllib.loads(text, parse_float=lambda x: x.replace("_", ""))
        own = {option for option in KINDS if re.search(rf"(?i){option}\s*=[^=]*\.py:", text)}
        for key, value in _entries(table, own):
            if key in keywords:
                raise InputError(f"The key {key} is given twice.")
            keywords[key] = value
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Names and ranges need quotes, like "
            'game = ["pd", "chicken"] and noise = "0:0.25:0.05".'
        ) from None
    except InputError as error:
        raise InputError(f"In {path}: {error}") from None
    if not keywords:
        raise InputError(f"{path} is empty. Say what to sweep, like noise = [0, 0.01, 0.1].")
    for key in keywords.keys() & {"initial", "agent_class", *request.GRAPHS, *KINDS}:
        keywords[key] = _beside(path, keywords[key])
    return keywords
