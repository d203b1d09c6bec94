"""A graph file together with what the user has said about it."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from bms_mesa.errors import InputError, shown
from bms_mesa.populations.files.formats import read_format
from bms_mesa.reading.lists import read_list
from bms_mesa.reading.paths import names_a_file, read_path
from bms_mesa.reading.values import truth

# Of flags and experiment files, in the order of the fields of `GraphFile`.
KEYS = tuple(f"network_{name}" for name in ("format", "columns", "header", "weight", "directed"))
GRAPHS = "network", "role_models"  # the options that take such a file


def _read_columns(columns: object) -> tuple[int | str, ...]:
    given = columns.split(",") if isinstance(columns, str) else columns
    items = list(given) if isinstance(given, Iterable) else []
    named = [isinstance(item, str) and item.strip() for item in items]
    numbered = [isinstance(item, Integral) and int(item) >= 0 for item in items]
    if len(items) != 2 or not all(map(any, zip(named, numbered, strict=True))):
        raise InputError(
            "columns must be two names, or two numbers counted from 0, like 1,2; got "
            f"{shown(columns)}."
        )
    return tuple(name or int(item) for name, item in zip(named, items, strict=True))


def _read_header(header: object) -> bool:
    if not isinstance(header, bool) and str(header).strip().isdecimal():  # 0 is True in pandas
        raise InputError(f"header must be True or False, not {shown(header)}.")
    return truth("header", header)


@dataclass(frozen=True)
class GraphFile:
    """It can stand wherever the path can. What is None is left to the reader."""

    path: str
    format: str | None = None
    columns: tuple[int | str, ...] | None = None
    header: bool | None = None
    weight: str | None = None
    directed: bool | None = None

    @staticmethod
    def read(
        path: object,
        format: object = None,
        columns: object = None,
        header: object = None,
        weight: object = None,
        directed: object = None,
    ) -> "GraphFile":
        read_path(path, "The network")
        return GraphFile(
            os.fspath(path),  # type: ignore[call-overload]
            None if format is None else read_format(format),
            None if columns is None else _read_columns(columns),
            None if header is None else _read_header(header),
            None if weight is None else str(weight).strip(),
            None if directed is None else truth("directed", directed),
        )

    def __fspath__(self) -> str:
        return self.path

    __str__ = __fspath__


def _as_files(option: str, value: object, how: list[object]) -> object | None:
    """The value with a `GraphFile` for each file, or None if it names no file."""
    is_one = isinstance(value, str) and read_path(value).is_file()
    names = [value] if is_one else read_list(option, value)
    if not any(map(names_a_file, names)):
        return None
    files = [GraphFile.read(name, *how) if names_a_file(name) else name for name in names]
    return files[0] if names == [value] else files


def with_graph_files(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with the `KEYS` among them moved into each graph file that they name."""
    how = [options.get(key) for key in KEYS]
    others = {name: value for name, value in options.items() if name not in KEYS}
    if how == [None] * len(KEYS):
        return others
    files = {o: found for o in GRAPHS if o in others and (found := _as_files(o, others[o], how))}
    if not files:
        raise InputError(
            "--format, --columns, --header, --weight and --directed need a file as the network."
        )
    return others | files
