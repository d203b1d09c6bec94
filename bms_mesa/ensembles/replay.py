"""Runs in mid-run. They are computed again when asked for, which costs one run."""

import io
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from bms_mesa.configuration.config import Config
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.recording import Recording
from bms_mesa.errors import InputError
from bms_mesa.parallel.interrupts import interruptibly
from bms_mesa.parallel.memory import require_memory
from bms_mesa.reading.values import whole
from bms_mesa.runs.state import State
from bms_mesa.user_code.own_code import own_code
from bms_mesa.writing import check_new_file, write_whole


def read_steps(steps: object, last: int, config: Config) -> list[int]:
    several = steps if isinstance(steps, Iterable) and not isinstance(steps, str) else [steps]
    marks = {whole("A snapshot's step", step, 0, last) for step in several}
    if not marks:
        raise InputError("Give at least one step for the snapshots, like 0, 10, 100.")
    require_memory({"Ask for fewer snapshots.": 10 * len(marks) * config.population.cells})
    return sorted(marks)


def states(job: Job, run: int, marks: Iterable[int]) -> Iterator[State]:
    own = own_code(job.config)
    for function in own.functions.values():
        function.function()  # which a stored one lacks
        if function.present_digest() != function.digest:
            raise InputError(
                f"This computes the run again, and a helper or a global of the {function.role} "
                f"{function.name} has changed since. Set it back, or simulate again."
            )
    job = job if job.agent or own else replace(job, engine="fast")
    lattice, stride = job.begin(range(run, run + 1)), job.stride(1)
    population = job.population(run)
    unrecorded = np.empty(0, dtype=np.int64), np.empty((len(job.config.measures), 1, 0)), (0, 0)
    for mark in marks:
        while lattice.step < mark:
            advance = partial(lattice.advance, min(mark, lattice.step + stride), *unrecorded)
            if own and job.engine == "fast":
                interruptibly(advance)
            else:
                advance()
        yield lattice.state().of(job.config, population)


def check_animation_path(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() != ".gif":
        raise InputError(f"An animation is a GIF, so its name must end in .gif; got {path}.")
    check_new_file(path, overwrite)


def animate(job: Job, run: int, path: Path, frames: int, codes: list[int]) -> None:
    from bms_mesa.plots.images import write_gif

    check_animation_path(path, overwrite=True)
    steps = job.recording.steps
    # An odd stride keeps cycles of two steps, which are common, in view.
    marks = Recording(steps, -(-steps // (whole("frames", frames, 2, 2000) - 1)) | 1).marks
    buffer = io.BytesIO()
    write_gif(states(job, run, marks.tolist()), codes, buffer)
    write_whole(path, buffer.getvalue())
