"""The data of a result as files, and back."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from bms_mesa.arrays import Floats
from bms_mesa.configuration.config import Config
from bms_mesa.ensembles.final_links import FinalLinks, archived, links_in
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.recording import Recording
from bms_mesa.errors import InputError
from bms_mesa.runs.state import Grid
from bms_mesa.storage import attachments
from bms_mesa.storage.attachments import read_attachments, with_attachments, write_attachments
from bms_mesa.storage.lattice_files import cell_arrays, initial_arrays, initial_in
from bms_mesa.storage.manifest import DATASET, Facts, file_checksum, write_manifest
from bms_mesa.user_code.agent_classes import AgentClass

_LATTICES = "lattices.npz"
_FILES = [DATASET, _LATTICES, "summary.csv", "frequencies.png", "frequencies.pdf"]


class ResultData(NamedTuple):
    job: Job
    frequencies: pd.DataFrame
    strategies: Grid
    actions: Grid | None
    rule_state: dict[str, Floats]
    version: str
    links: dict[int, FinalLinks]


def write_result(data: ResultData, more_files: list[str], folder: Path) -> None:
    """Fill an empty folder with all that `read_result` needs."""
    job = data.job
    with (folder / DATASET).open("wb") as file:  # PyArrow takes some paths for URIs
        pq.write_table(pa.Table.from_pandas(data.frequencies, preserve_index=False), file)
    arrays = cell_arrays(data.strategies, data.actions, data.rule_state)
    arrays |= initial_arrays(job.initial) | archived(data.links)
    np.savez_compressed(folder / _LATTICES, **arrays)
    facts = {
        "version": data.version,
        "seed": job.seed,
        "steps": job.recording.steps,
        "every": job.recording.every,
        "runs": len(data.strategies),
        "engine": job.engine,
        "config": job.config.options(),
        "attachments": write_attachments(folder, [job.config.options()]),
        "agent_class": job.agent and job.agent.facts(),
        "checksums": {name: file_checksum(folder / name) for name in (DATASET, _LATTICES)},
    }
    write_manifest(folder, "result", facts, [*_FILES, attachments.FILES, *more_files])


def read_result(folder: Path, manifest: Facts) -> ResultData:
    for name in (DATASET, _LATTICES):
        path = folder / name
        if not path.is_file() or file_checksum(path) != manifest["checksums"][name]:
            raise InputError(
                f"{path} is {'truncated or damaged' if path.exists() else 'missing'}. Restore it "
                "from a copy, or run again with the options and the seed in manifest.json."
            )
    with np.load(folder / _LATTICES, allow_pickle=False) as archive:
        arrays = dict(archive)
    job = Job(
        Config(**with_attachments(manifest["config"], read_attachments(folder, manifest))),
        manifest["seed"],
        Recording.read(manifest["steps"], manifest["every"]),
        manifest["engine"],
        initial_in(arrays),
        AgentClass.stored(manifest.get("agent_class")),
    )
    with (folder / DATASET).open("rb") as file:
        table = pq.ParquetFile(file).read().to_pandas()
    kept = {name: arrays[f"state-{name}"] for name in job.config.rule_state}
    cells = arrays["strategies"], arrays.get("actions"), kept
    return ResultData(job, table, *cells, manifest["version"], links_in(arrays))
