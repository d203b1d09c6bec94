"""The disk, memory and time that a sweep needs."""

import shutil
import time
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.own_agents import OwnAgent
from bms_mesa.ensembles.recording import Recording
from bms_mesa.ensembles.simulation import require_room
from bms_mesa.errors import InputError
from bms_mesa.fast.scope import path_for
from bms_mesa.machine.memory import readable
from bms_mesa.machine.workers import unwatched
from bms_mesa.model.footprint import lattice_bytes
from bms_mesa.rules.config import OPTIONS, Config
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.tasks import Missing


def disk_bytes(experiment: Experiment, missing: Missing) -> int:
    """Before compression, so an upper bound, with a footer and summary rows for each setting."""
    rows = experiment.recording.rows + 2
    return sum(len(runs) * rows * 8 * (2 + len(s.config.measures)) + 8192 for s, runs in missing)


def require_disk(experiment: Experiment, missing: Missing, folder: Path) -> None:
    folder = folder.absolute()
    free = shutil.disk_usage(next(p for p in (folder, *folder.parents) if p.exists())).free
    if (needed := disk_bytes(experiment, missing)) > free:
        raise InputError(
            f"This sweep needs up to {readable(needed)} of disk, and {readable(free)} is free. "
            "Make room, raise every, or lower runs, steps or the number of settings."
        )


def require_memory_for(experiment: Experiment, engine: str, workers: int) -> None:
    largest = max(experiment.settings, key=lambda setting: lattice_bytes(setting.config, engine))
    at_once = min(workers, experiment.runs * len(experiment.settings))
    require_room(experiment.job(largest, engine), at_once, at_once)


def _slowness(config: Config, engine: str, agent: OwnAgent | None) -> float:
    """Measured seconds for each unit of `Job.run_cost`, from a run of about a tenth of a second."""
    population, most = config.population, 100**2 if engine == "fast" else 30**2
    if population.cells > most and population.size_option in OPTIONS:
        with suppress(InputError):
            config = config.replace(**{population.size_option: most ** (1 / len(population.shape))})
    runs = range(8 if engine == "fast" else 1)
    first = Job(config, 0, Recording(1, 1), engine, agent=agent)
    first.compute(runs, False, unwatched)  # compiles
    job = Job(
        config, 0, Recording(max(2, int(0.2 / first.run_cost / len(runs))), 1), engine, agent=agent
    )
    start = time.perf_counter()
    job.compute(runs, False, unwatched)
    return (time.perf_counter() - start) / (len(runs) * job.run_cost)


def estimated_seconds(experiment: Experiment, missing: Missing, engine: str, workers: int) -> float:
    """Times one setting of each kind of rule on this machine."""
    jobs = defaultdict(list)
    for setting, runs in missing:
        job = experiment.job(setting, engine)
        kind = path_for(job.config), job.config.timing, job.config.imitation_tie
        jobs[kind].append((len(runs) * job.run_cost, job))
    seconds = 0.0
    for alike in jobs.values():
        _, costliest = max(alike, key=lambda pair: pair[0])
        seconds += sum(cost for cost, _ in alike) * _slowness(
            costliest.config, engine, costliest.agent
        )
    return seconds / max(1, min(workers, sum(len(runs) for _, runs in missing)))
