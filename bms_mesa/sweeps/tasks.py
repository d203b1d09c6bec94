"""Cutting the missing runs into tasks, and what a task does wherever it runs."""

import multiprocessing
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.ensembles.bundles import Bundle, bundled
from bms_mesa.ensembles.job import Job
from bms_mesa.fast.paths import BIT_PLANES, path_for
from bms_mesa.parallel.workers import Task, Watch
from bms_mesa.sweeps.experiment import Experiment, Setting
from bms_mesa.sweeps.parts import Part, encode

Missing = list[tuple[Setting, range]]
_LONGEST_TASK = 2.0  # seconds, roughly: what a kill may lose on each core
_LARGEST_PART = 8_000_000  # bytes in memory


def _through_batch_run(job: Job, runs: range) -> NDArray[np.float64]:
    """Seeds go by `run_seed` and `run`, and every step is collected: see docs/mesa.md."""
    import mesa

    from bms_mesa.model.agents_model import BMSModel

    marks, start_method = job.recording.marks, multiprocessing.get_start_method(allow_none=True)
    keywords = {"config": job.config} | job.model_keywords()
    try:
        rows = mesa.batch_run(
            BMSModel,
            {name: [value] for name, value in keywords.items()} | {"run": runs},
            max_steps=job.recording.steps,
            data_collection_period=1,
            display_progress=False,
        )
    finally:  # batch_run changes it for the whole process
        multiprocessing.set_start_method(start_method, force=True)
    found = {(row["run"], row["step"]): row for row in rows}
    return np.array(
        [
            [[found[run, step][name] for step in marks] for run in runs]
            for name in job.config.measures
        ]
    )


def compute_parts(
    bundle: Bundle, settings: list[Setting], runs: range, watch: Watch
) -> list[tuple[Part, bytes]]:
    """The files' contents go back to the caller, so workers need no shared file system."""
    job = bundle.jobs[0]
    if job.engine == "fast" or job.agent:  # an agent could end `batch_run` early
        found = bundle.compute(runs, watch)
    else:
        found = [_through_batch_run(job, runs)]
        watch(len(runs) * job.run_cost)
    pairs = zip(settings, found, strict=True)
    return [encode(setting, runs, job.recording.marks, values) for setting, values in pairs]


class Work(NamedTuple):
    bundle: Bundle
    settings: list[Setting]
    runs: range

    @property
    def cost(self) -> float:
        return len(self.runs) * self.bundle.run_cost


def work_for(experiment: Experiment, missing: Missing, engine: str) -> list[Work]:
    """Settings that lack the same runs are bundled where they can be."""
    lacking, work = defaultdict(list), []
    for setting, gap in missing:
        lacking[gap].append(setting)
    for gap, settings in lacking.items():
        for places, bundle in bundled([experiment.job(setting, engine) for setting in settings]):
            work.append(Work(bundle, [settings[place] for place in places], gap))
    return work


def tasks_for(work: list[Work], workers: int) -> Iterator[Task]:
    """Tasks are short enough to share out evenly. Their size does not change any result."""
    seconds = min(_LONGEST_TASK, sum(piece.cost for piece in work) / (8 * workers))
    for bundle, settings, gap in work:
        job, count = bundle.jobs[0], max(seconds, 0.02 * len(settings)) / bundle.run_cost
        if (
            job.engine == "fast"
            and path_for(job.config) is BIT_PLANES
            and job.run_cost < _LONGEST_TASK
        ):
            count = max(8, count)  # these advance eight at a time
        count = max(
            1, int(min(count, _LARGEST_PART / job.run_bytes, 8 * _LARGEST_PART / bundle.run_bytes))
        )
        if 8 < count < len(gap):
            count -= count % 8
        for start in range(0, len(gap), count):
            runs = gap[start : start + count]
            yield Task(partial(compute_parts, bundle, settings, runs), len(runs) * bundle.run_cost)
