"""Flags that commands share. Values stay text, and are checked where Python's are."""

import inspect
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from bms_mesa.cli.help import OUTPUT, RUNS
from bms_mesa.configuration.config import DEFAULTS, OPTIONS, Config, Options
from bms_mesa.configuration.options import GAME, IMITATION, POPULATION, choices
from bms_mesa.errors import InputError, warn
from bms_mesa.games.families import PARAMETERS
from bms_mesa.games.payoffs import PAYOFFS, read_payoffs
from bms_mesa.populations.files.formats import TITLES
from bms_mesa.populations.files.request import KEYS as GRAPH_KEYS, with_graph_files
from bms_mesa.reading.paths import names_a_file
from bms_mesa.user_code.names import YIELDING
from bms_mesa.user_code.parameters import read_settings

Flag = str | list[str] | bool | None  # as it was typed; a list if it was repeated
Command = Callable[..., None]


_OF_GRAPH_FILES = {
    "network_format": ("NAME", f"Of a graph file: {', '.join(TITLES)}."),
    "network_columns": ("A,B", "Of an edge list: a link's two nodes, by name or counted from 0."),
    "network_header": ("[true|false]", "Of an edge list: whether its first row names the columns."),
    "network_weight": ("NAME", "Of a graph file: the column or attribute that has the weights."),
    "network_directed": ("[true|false]", "Of a graph file: whether its links are arrows."),
}
_OF_OUTPUT = "out", "every", "transient", "label", "snapshots", "animate", "port", "figure"


def flag(name: str, metavar: str, text: str, group: str = "") -> object:
    group = group or (OUTPUT if name in _OF_OUTPUT else RUNS)
    return typer.Option(
        f"--{name.replace('_', '-')}", metavar=metavar, help=text, rich_help_panel=group
    )


Steps = Annotated[str, flag("steps", "N", "Steps in each run.")]
Runs = Annotated[str, flag("runs", "N", "Independent runs.")]
Seed = Annotated[str | None, flag("seed", "N", "Drawn and recorded if not given.")]
Every = Annotated[str, flag("every", "N|log", "Distance between recorded steps.")]
Engine = Annotated[str | None, flag("engine", "fast|agents", "Both give the same results.")]
Initial = Annotated[str | None, flag("initial", "FILE", "A starting lattice.")]
Legend = Annotated[str | None, flag("legend", "0=D,1=C", "What the marks in that file stand for.")]
AgentClass = Annotated[
    str | None, flag("agent_class", "FILE.py:NAME", "Your own subclass of BMSAgent.")
]
Workers = Annotated[str | None, flag("workers", "N", "Cores to use; all if not given.")]
Scheduler = Annotated[str | None, flag("scheduler", "ADDRESS", "Run on this Dask scheduler.")]
Transient = Annotated[
    str | None, flag("transient", "N", "Average each run over its recorded steps after N.")
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace results in the folder.")]
Out = Annotated[str, flag("out", "DIR", "Folder for the results.")]
NewOut = Annotated[str | None, flag("out", "DIR", "Folder for the results; a new one in results/.")]
_OF_EXECUTION = {
    "engine": Engine,
    "workers": Workers,
    "client": Scheduler,
    "agent_class": AgentClass,
    "overwrite": Overwrite,
}


def _option_flag(name: str, defaults: Options) -> object:
    if name in _OF_GRAPH_FILES:
        metavar, text = _OF_GRAPH_FILES[name]
        spellings = f"--{name.removeprefix('network_')}", f"--{name.replace('_', '-')}"
        return typer.Option(*spellings, metavar=metavar, help=text, rich_help_panel=POPULATION)
    if name == "payoffs":
        return flag(name, "R=,S=,T=,P=", "Custom payoffs, like R=1,S=0,T=2,P=0.5.", GAME)
    if name == "set":
        return flag(name, "NAME=X", "A parameter of your own function; may be repeated.", IMITATION)
    if name in PAYOFFS:
        return flag(name, "X", f"The payoff {name}, in place of the game's.", GAME)
    field, names = Config.model_fields[name], choices(name)
    kinds = {bool: "[true|false]", int: "N", float: "X"}
    metavar = "|".join(names) or kinds.get(
        type(DEFAULTS[name]), "X" if name in PARAMETERS else "LIST"
    )
    text, default = str(field.description), defaults[name]
    if len(metavar) > 42:
        metavar, text = "NAME", f"{text} Names: {', '.join(names)}."
    text = text if default is None else f"{text}  [default: {str(default).lower()}]"
    return flag(name, metavar, str(text), str(field.title))


def _keyword(name: str, annotation: object) -> inspect.Parameter:
    default = False if annotation is Overwrite else None
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation
    )


def model_flags(
    names: Iterable[str] = (*OPTIONS, *GRAPH_KEYS, "payoffs", *PAYOFFS, "set"),
    repeated: bool = False,
    execution: bool = False,
    **defaults: object,
) -> Callable[[Command], Command]:
    """Give a command a flag for each of these options of `Config`, in place of `**options`.

    A study also gets those of its `execution`.
    """

    def decorate(command: Command) -> Command:
        *own, _ = inspect.signature(command).parameters.values()
        added = [_keyword(*item) for item in _OF_EXECUTION.items()] if execution else []
        for name in names:
            is_list = name == "set" or (repeated and name not in GRAPH_KEYS)
            kind = (list[str] if is_list else str) | None
            added.append(_keyword(name, Annotated[kind, _option_flag(name, DEFAULTS | defaults)]))
        command.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        return command

    return decorate


def typed(options: Options) -> Options:
    """The flags that were used. One that was repeated has a list."""
    used = {name: value for name, value in options.items() if value not in (None, [])}
    parameters = read_settings(used.pop("set", None))
    if ours := sorted(
        parameters.keys() & ({*OPTIONS, *PAYOFFS, *options} - {*YIELDING} | used.keys())
    ):
        name = "scheduler" if ours[0] == "client" else ours[0]
        raise InputError(
            f"--set is for the parameters of your own functions. Write --{name.replace('_', '-')}."
        )
    return parameters | {
        k: v[0] if isinstance(v, list) and len(v) == 1 else v for k, v in used.items()
    }


def given(options: Options) -> Options:
    """Those as keywords of the Python functions."""
    return with_graph_files(typed(options))


def config_from(options: Options) -> Config:
    options = given(options)
    if "payoffs" in options:
        if "game" in options:
            raise InputError("Give --game or --payoffs, not both.")
        options["game"] = read_payoffs(options.pop("payoffs"))
    return Config(**options)


def with_truth_values(arguments: Sequence[str]) -> list[str]:
    """Let a true-or-false option stand alone, as `--self-play` or `--no-self-play`."""
    switches = [name.replace("_", "-") for name in OPTIONS if isinstance(DEFAULTS[name], bool)]
    switches += ["header", "network-header", "directed", "network-directed"]
    spelled = []
    for argument, following in zip(arguments, [*arguments[1:], "--"], strict=False):
        argument = re.sub("^--neighbourhood", "--neighborhood", argument)
        if argument in [f"--no-{name}" for name in switches]:
            argument = f"--{argument.removeprefix('--no-')}=false"
        elif argument in [f"--{name}" for name in switches] and (
            following.startswith("--") or names_a_file(following)
        ):
            argument += "=true"
        spelled.append(argument)
    return spelled


def warn_of_repeats(program: typer.Typer, arguments: Sequence[str]) -> None:
    """Of a flag that takes one value, the parser keeps the last."""
    used = Counter(word.partition("=")[0] for word in arguments if word.startswith("--"))
    if max(used.values(), default=0) > 1:
        command = typer.main.get_command(program).commands.get(arguments[0])  # type: ignore[attr-defined]
        if command is None:
            return
        for parameter in command.params:
            if used[parameter.opts[0]] > 1 and not parameter.multiple:
                warn(f"{parameter.opts[0]} is given more than once, and only the last counts.")


def out_or_new(out: str | None, stem: str) -> str | Path:
    fresh = (path for n in count(1) if not (path := Path("results", f"{stem}-{n}")).exists())
    return next(fresh) if out is None else out
