"""Running a sweep into a folder, or continuing it."""

from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from bms_mesa.configuration.config import Config, Options, read_config
from bms_mesa.ensembles.recording import Recording
from bms_mesa.ensembles.windows import read_transient
from bms_mesa.model.doubts import warn_of_doubts
from bms_mesa.parallel import cluster
from bms_mesa.parallel.progress import Meter
from bms_mesa.parallel.workers import run_tasks
from bms_mesa.runs.randomness import read_seed
from bms_mesa.starts.files import Start, read_initial, sized_for
from bms_mesa.starts.text import LegendLike
from bms_mesa.storage import attachments
from bms_mesa.storage.attachments import write_attachments
from bms_mesa.storage.folders import Folder, claim
from bms_mesa.storage.lattice_files import START, lattice_archive
from bms_mesa.storage.manifest import DATASET, PARTS, write_manifest
from bms_mesa.storage.replacing import remove
from bms_mesa.storage.reports import drawing
from bms_mesa.sweeps import estimates, resuming
from bms_mesa.sweeps.execution import Execution, take_execution, with_execution_keywords
from bms_mesa.sweeps.experiment import Experiment, read_label
from bms_mesa.sweeps.parts import Part
from bms_mesa.sweeps.stored import Sweep
from bms_mesa.sweeps.tasks import tasks_for, work_for
from bms_mesa.user_code.agent_classes import AgentClass, AgentClassLike
from bms_mesa.version import __version__
from bms_mesa.writing import write_whole

DATA_FILES = PARTS, attachments.FILES, START
_REPORTS = "summary.csv", "outcomes.csv", "sweep.png", "columns/*.png"


def settle_seed(seed: object, stored: Experiment | None) -> int:
    """Without a seed, a sweep continues with the one that it drew."""
    return stored.seed if seed is None and stored else read_seed(seed)


def check(
    experiment: Experiment, path: Path, stored: Experiment | None, execution: Execution
) -> None:
    """Everything that can be refused before any computing."""
    resuming.refuse_another(path, experiment, stored)
    missing = resuming.missing_runs(experiment, path / DATASET if stored else None)
    estimates.require_disk(experiment, missing, path)
    if execution.client is None:
        estimates.require_memory_for(experiment, execution.engine, execution.workers)


def complete(experiment: Experiment, folder: Folder, execution: Execution, meter: Meter) -> Sweep:
    """Compute what the folder lacks of a checked experiment. `execution.client` is connected."""
    dataset = folder.work / DATASET
    folder.begin()
    if experiment.initial:
        write_whole(folder.work / START, lattice_archive(*experiment.initial))
    attached = write_attachments(folder.work, [experiment.fixed, *experiment.points])
    files = [name for name in (*DATA_FILES, *_REPORTS) if name != START or experiment.initial]
    write_manifest(folder.work, "sweep", experiment.facts() | {"attachments": attached}, files)
    dataset.mkdir(exist_ok=True)
    resuming.repair(experiment, dataset, meter.say)
    missing = resuming.missing_runs(experiment, dataset)
    work = work_for(experiment, missing, execution.engine)
    cost = sum(piece.cost for piece in work)
    meter.skip(full_cost(experiment, execution) - cost)
    if folder.resumed:
        left, runs = sum(len(gap) for _, gap in missing), experiment.runs * len(experiment.points)
        meter.say(f"Found {runs - left:,} of {runs:,} runs in {folder.path}; {left:,} to compute.")
    if missing:
        remove(folder.work, _REPORTS)  # they would describe fewer runs than the manifest

    def keep(parts: list[tuple[Part, bytes]]) -> None:
        for part, content in parts:
            write_whole(dataset / part.name, content)

    if execution.client is None:
        tasks = tasks_for(work, execution.workers)
        run_tasks(tasks, cost, execution.engine, execution.workers, meter, keep)
    else:
        threads = max(execution.workers, cluster.threads_of(execution.client))
        tasks = tasks_for(work, threads)
        cluster.run_on_cluster(tasks, execution.client, meter, keep)
    return Sweep(folder.work, experiment, __version__, just_checked=True)


def full_cost(experiment: Experiment, execution: Execution) -> float:
    """As if each setting ran alone, which is what a meter starts from."""
    return experiment.runs * sum(
        experiment.job(s, execution.engine).run_cost for s in experiment.settings
    )


def define(
    stored: Experiment | None,
    config: Config | None = None,
    *,
    steps: object = 1000,
    runs: object = 100,
    seed: object = None,
    every: object = 1,
    label: object = None,
    initial: Start | None = None,
    legend: LegendLike | None = None,
    agent_class: AgentClassLike | None = None,
    **options: Any,
) -> Experiment:
    """The experiment that the keywords of `sweep` describe."""
    recording, seed = Recording.read(steps, every), settle_seed(seed, stored)
    if label is None:
        label = stored.label if stored else ""
    agent = AgentClass.read(agent_class)
    grid = Experiment.grid(read_config(config), options, recording, runs, seed, stored, agent)
    first = grid.settings[0].config
    start = read_initial(initial, first, any_size=True, legend=legend)
    if start and config is None and (sizes := sized_for(first, start)).keys() - options.keys():
        grid = replace(grid, fixed=grid.fixed | sizes)
    experiment = replace(grid, label=read_label(label), initial=start)
    warn_of_doubts(setting.config for setting in experiment.settings)
    return experiment


@with_execution_keywords
def sweep(
    config: Config | None = None,
    *,
    out: str | PathLike[str],
    steps: int = 1000,
    runs: int = 100,
    seed: int | None = None,
    every: int | str = 1,
    label: str | None = None,
    initial: Start | None = None,
    transient: int | None = None,
    **options: Any,
) -> Sweep:
    """Run every combination of some values into a folder, or continue there.

    Args:
        config: The options that stay fixed. Without one they are the paper's.
        out: The folder.
        steps: The length of each run.
        runs: The number of independent runs of each setting.
        seed: From 0 to 2⁶⁴ − 1. Without one, a seed is drawn and recorded.
        every: The distance between recorded steps. "log" records those with at most two significant
            digits. Step 0 and the last step are always recorded.
        label: A name for the summary and the plot.
        initial: The first cells: a file, or a pair (strategies, actions) of arrays. If actions is
            None, the option `opening` gives them.
        transient: For the folder's summary and plot: the step after which runs are averaged.
        options: Options of `Config`, the payoffs R, S, T and P, or parameters of your own
            functions. Each takes one value, a list, or a range such as "0:0.25:0.05".

    Returns:
        A `Sweep`. Each setting has the rows that `simulate` gives with the same seed.

    Example:
        >>> sweep = bms.sweep(out="noise", noise=[0, 0.1], size=20, steps=30, runs=4, seed=1)
        >>> sweep.settings["noise"].tolist()
        [0.0, 0.1]
    """
    execution = take_execution(options)
    with claim(out, execution.overwrite, resumes="sweep") as folder:
        stored = resuming.stored_experiment(folder.work, folder.resumed)
        plan: Options = {
            "steps": steps,
            "runs": runs,
            "seed": seed,
            "every": every,
            "label": label,
        }
        experiment = define(
            stored, config, **plan, initial=initial, agent_class=execution.agent, **options
        )
        transient = read_transient(transient, experiment.recording.steps)
        check(experiment, folder.work, stored, execution)
        with (
            cluster.connected(execution.client) as connection,
            Meter("Sweeping", full_cost(experiment, execution), execution.progress) as meter,
        ):
            finished = complete(experiment, folder, replace(execution, client=connection), meter)
        figure = drawing(lambda: finished.plot(transient), "sweep", ("png",))
        own = [
            drawing(partial(finished.plot, transient, y=name), f"columns/{name}", ("png",))
            for name in finished._own_columns
        ]
        folder.finish(partial(finished._write_summary, transient), figure, *own)
    return Sweep(folder.path, experiment, __version__)
