"""Studies that keep sweeps in subfolders of their own folder, and so resume as sweeps do."""

import re
from dataclasses import replace

from bms_mesa.parallel import cluster
from bms_mesa.parallel.progress import Meter
from bms_mesa.storage.folders import Folder
from bms_mesa.storage.manifest import MANIFEST, Facts, read_manifest, write_manifest
from bms_mesa.sweeps.execution import Execution
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.resuming import stored_experiment
from bms_mesa.sweeps.running import DATA_FILES, check, complete, full_cost
from bms_mesa.sweeps.stored import Sweep


def _subfolder(folder: Folder, name: str) -> Folder:
    path = folder.work / name
    return Folder(path, path, read_manifest(path) if folder.resumed else None)


def stored_in(folder: Folder, name: str) -> Experiment | None:
    return stored_experiment(folder.work / name, _subfolder(folder, name).resumed)


def complete_all(
    folder: Folder,
    manifest: tuple[str, Facts, list[str]],
    experiments: dict[str, Experiment],
    execution: Execution,
) -> dict[str, Sweep]:
    """Run each experiment in the subfolder of its name. `manifest` is (kind, facts, reports)."""
    kind, facts, reports = manifest
    for name, experiment in experiments.items():
        check(experiment, folder.work / name, stored_in(folder, name), execution)
    cost = sum(full_cost(experiment, execution) for experiment in experiments.values())
    with (
        cluster.connected(execution.client) as client,
        Meter("Running", cost, execution.progress) as meter,
    ):
        folder.begin()
        names = {re.sub(r"\d+$", "[0-9]*", name) for name in experiments}  # round-1 is any round
        inner = [f"{name}/{pattern}" for name in names for pattern in (*DATA_FILES, MANIFEST)]
        write_manifest(folder.work, kind, facts, [*reports, *inner])
        sweeps = {}
        for name, experiment in experiments.items():
            subfolder = _subfolder(folder, name)
            sweeps[name] = complete(experiment, subfolder, replace(execution, client=client), meter)
    return sweeps
