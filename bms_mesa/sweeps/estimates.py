"""The disk, memory and time that a sweep needs."""

import shutil
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from bms_mesa.configuration.config import OPTIONS
from bms_mesa.ensembles.bundles import Bundle
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.recording import Recording
from bms_mesa.ensembles.simulation import require_room
from bms_mesa.errors import InputError
from bms_mesa.fast.paths import BIT_PLANES, path_for
from bms_mesa.model.costs import run_memory
from bms_mesa.parallel.memory import readable
from bms_mesa.parallel.workers import unwatched
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.tasks import Missing, work_for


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
    largest = max(experiment.settings, key=lambda setting: run_memory(setting.config, engine))
    at_once = min(workers, experiment.runs * len(experiment.settings))
    require_room(experiment.job(largest, engine), at_once, at_once)


def _smaller(job: Job, steps: int) -> Job:
    config, population = job.config, job.config.population
    most = 100**2 if job.engine == "fast" else 30**2
    if population.cells > most and population.size_option in OPTIONS and not job.initial:
        with suppress(InputError):
            config = config.replace(**{population.size_option: most ** (1 / len(population.shape))})
    return replace(job, config=config, recording=Recording(steps, 1))


def _slowness(bundle: Bundle) -> float:
    """Measured seconds for each unit of its `run_cost`, from a trial of a fraction of a second."""
    runs = range(
        8
        if path_for(bundle.jobs[0].config) is BIT_PLANES and bundle.jobs[0].engine == "fast"
        else 1
    )

    def trial(steps: int) -> Bundle:
        return replace(bundle, jobs=tuple(_smaller(job, steps) for job in bundle.jobs))

    trial(1).compute(runs, unwatched)  # compiles
    steps = max(2, int(0.2 / trial(1).run_cost / len(runs)))
    timed, start = trial(min(steps, 5000)), time.perf_counter()
    timed.compute(runs, unwatched)
    return (time.perf_counter() - start) / (len(runs) * timed.run_cost)


def estimated_seconds(experiment: Experiment, missing: Missing, engine: str, workers: int) -> float:
    """Times one piece of each kind of work on this machine."""
    kinds, work = defaultdict(list), work_for(experiment, missing, engine)
    for piece in work:
        config = piece.bundle.jobs[0].config
        kinds[path_for(config), not piece.bundle.kind, config.timing, config.imitation_tie].append(
            piece
        )
    seconds = sum(
        sum(piece.cost for piece in alike)
        * _slowness(max(alike, key=lambda piece: piece.cost).bundle)
        for alike in kinds.values()
    )
    return seconds / max(1, min(workers, sum(len(piece.runs) for piece in work)))
