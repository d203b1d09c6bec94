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

KEYS = "network_format", "network_columns", "network_header"  # of flags and experiment files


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

    @staticmethod
    def read(path: object, format: object, columns: object, header: object) -> "GraphFile":
        read_path(path, "The network")
        return GraphFile(
            os.fspath(path),  # type: ignore[call-overload]
            None if format is None else read_format(format),
            None if columns is None else _read_columns(columns),
            None if header is None else _read_header(header),
        )

    def __fspath__(self) -> str:
        return self.path

    __str__ = __fspath__


def with_graph_files(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with the `KEYS` among them moved into each file that `network` names."""
    how = [options.get(key) for key in KEYS]
    others = {name: value for name, value in options.items() if name not in KEYS}
    if how == [None] * len(KEYS):
        return others
    network = others.get("network", "lattice")
    is_one = isinstance(network, str) and read_path(network).is_file()
    names = [network] if is_one else read_list("network", network)
    if not any(map(names_a_file, names)):
        raise InputError("--format, --columns and --header need a file as the network.")
    files = [GraphFile.read(name, *how) if names_a_file(name) else name for name in names]
    return others | {"network": files[0] if names == [network] else files}
