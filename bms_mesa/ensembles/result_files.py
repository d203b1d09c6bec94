"""A `Result` as files, and back."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bms_mesa.ensembles.job import Job, Recording
from bms_mesa.ensembles.result import Result
from bms_mesa.errors import InputError
from bms_mesa.rules.config import Config
from bms_mesa.storage.manifest import DATASET, file_checksum, write_manifest

_LATTICES = "lattices.npz"
_INITIAL = "initial_strategies", "initial_actions"


def write_result(result: Result, folder: Path) -> None:
    """Fill an empty folder. The manifest lists whatever is there by then."""
    from bms_mesa.plots.figures import save_figure

    result.frequencies.to_parquet(folder / DATASET, index=False)
    arrays: dict[str, Any] = {"strategies": result.strategies, "actions": result.actions}
    given = zip(_INITIAL, result.initial or (None, None), strict=True)
    arrays |= {name: grid for name, grid in given if grid is not None}
    np.savez_compressed(folder / _LATTICES, **arrays)
    result.summary().to_csv(folder / "summary.csv")
    save_figure(result.figure(), folder / "frequencies")
    facts = {name: getattr(result, name) for name in ("seed", "steps", "every", "runs", "engine")}
    checksums = {name: file_checksum(folder / name) for name in (DATASET, _LATTICES)}
    facts |= {"version": result.version, "config": result.config.options(), "checksums": checksums}
    write_manifest(folder, "result", facts)


def read_result(folder: Path, manifest: dict[str, Any]) -> Result:
    for name in (DATASET, _LATTICES):
        path = folder / name
        if not path.is_file() or file_checksum(path) != manifest["checksums"][name]:
            raise InputError(
                f"{path} is {'truncated or damaged' if path.exists() else 'missing'}. Restore it "
                "from a copy, or run again with the options and the seed in manifest.json."
            )
    with np.load(folder / _LATTICES, allow_pickle=False) as archive:
        arrays = dict(archive)
    initial = (arrays[_INITIAL[0]], arrays.get(_INITIAL[1])) if _INITIAL[0] in arrays else None
    recording = Recording.read(manifest["steps"], manifest["every"])
    job = Job(
        Config(**manifest["config"]), manifest["seed"], recording, manifest["engine"], initial
    )
    table = pd.read_parquet(folder / DATASET)
    return Result(job, table, arrays["strategies"], arrays["actions"], manifest["version"])
