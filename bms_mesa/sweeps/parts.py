"""A part: consecutive runs of one setting, as one Parquet file whose name holds its checksum."""

import base64
import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import xxhash
from numpy.typing import NDArray

from bms_mesa.ensembles.tables import key_columns
from bms_mesa.sweeps.axes import column_kind
from bms_mesa.sweeps.experiment import Setting

_NAME = re.compile(r"([0-9a-f]{16})-(\d{8})-(\d{8})-([0-9a-f]{16})\.parquet")


class Part(NamedTuple):
    key: str
    runs: range
    checksum: str

    @property
    def name(self) -> str:
        return f"{self.key}-{self.runs[0]:08}-{self.runs[-1]:08}-{self.checksum}.parquet"


def _checksum(key: str, runs: range, content: bytes) -> str:
    """Covers the rest of the name too, so that a renamed file does not pass."""
    return xxhash.xxh3_64_hexdigest(content, seed=int(key, 16) ^ runs.start << 32 ^ runs.stop)


def _constant(name: str, value: object, rows: int) -> pa.Array:
    kinds = {float: pa.float64(), int: pa.int64(), bool: pa.bool_(), str: pa.string()}
    if value is None:
        return pa.nulls(rows, kinds[column_kind(name)])
    return pa.DictionaryArray.from_arrays(np.zeros(rows, dtype=np.int8), pa.array([value]))


def encode(setting: Setting, runs: range, marks: NDArray, values: NDArray) -> tuple[Part, bytes]:
    """The footer repeats the last step's rows, so that a summary need not decode the rest."""
    measures = setting.config.measures
    own = dict(zip(measures, values.reshape(len(measures), -1), strict=True))
    absent = np.broadcast_to(np.nan, len(runs) * len(marks))
    columns = key_columns(runs, marks) | {name: own.get(name, absent) for name in setting.measures}
    labels = {
        name: _constant(name, v, len(runs) * len(marks)) for name, v in setting.labels.items()
    }
    table, sink = pa.table(labels | columns), pa.BufferOutputStream()
    schema = pa.schema([field.with_nullable(field.name in labels) for field in table.schema])
    last = base64.b64encode(values[:, :, -1].T.astype("<f8").tobytes())
    # Null masks, dictionaries and statistics for the measures would triple the time to encode.
    options = {"use_dictionary": list(labels), "write_statistics": list(labels)}
    with pq.ParquetWriter(sink, schema, store_schema=False, **options) as writer:
        writer.write_table(pa.table(table.columns, schema=schema))
        writer.add_key_value_metadata({"bms.labels": json.dumps(setting.labels), "bms.last": last})
    content = sink.getvalue().to_pybytes()
    return Part(setting.key, runs, _checksum(setting.key, runs, content)), content


def list_parts(dataset: Path) -> dict[str, list[Part]]:
    """The files that are named as parts, by setting and in the order of their runs."""
    parts: dict[str, list[Part]] = defaultdict(list)
    if not dataset.is_dir():
        return parts
    for name in sorted(entry.name for entry in dataset.iterdir()):
        if match := _NAME.fullmatch(name):
            key, first, last, checksum = match.groups()
            parts[key].append(Part(key, range(int(first), int(last) + 1), checksum))
    return parts


def gaps(parts: list[Part], runs: int) -> list[range]:
    """The runs that no part has."""
    found, reached = [], 0
    for part in parts:
        found.append(range(reached, min(part.runs.start, runs)))
        reached = max(reached, part.runs.stop)
    return [gap for gap in (*found, range(reached, runs)) if gap]


def open_checked(dataset: Path, part: Part) -> pq.ParquetFile | None:
    """The part, or None if it is not as it was written."""
    content = (dataset / part.name).read_bytes()
    if _checksum(part.key, part.runs, content) != part.checksum:
        return None
    return pq.ParquetFile(pa.BufferReader(content))


def labels_of(file: pq.ParquetFile) -> dict[str, Any]:
    return dict(json.loads(file.metadata.metadata[b"bms.labels"]))


def last_rows(metadata: pq.FileMetaData, runs: int) -> NDArray[np.float64]:
    """The measures at the last step, by [run, measure]."""
    values = np.frombuffer(base64.b64decode(metadata.metadata[b"bms.last"]), dtype="<f8")
    return values.reshape(runs, -1)


def all_rows(file: pq.ParquetFile, runs: int, measures: list[str]) -> NDArray[np.float64]:
    """The measures by [measure, run, row]."""
    table = file.read(use_threads=False).select(measures)  # `read` would take a.b for a path
    return np.array([column.to_numpy() for column in table.columns]).reshape(
        len(measures), runs, -1
    )
