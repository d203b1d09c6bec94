"""An ensemble of runs of one setting."""

from functools import partial

from bms_mesa.configuration.config import Config, read_config
from bms_mesa.ensembles.job import Job, read_engine
from bms_mesa.ensembles.recording import Recording
from bms_mesa.ensembles.result import Result
from bms_mesa.ensembles.tables import frequency_table
from bms_mesa.model.costs import memory_advice, require_run_memory, run_memory
from bms_mesa.model.doubts import warn_of_doubts, warn_of_stray_code
from bms_mesa.parallel.memory import require_memory
from bms_mesa.parallel.progress import Meter
from bms_mesa.parallel.workers import Task, Watch, read_workers, run_tasks
from bms_mesa.reading.values import whole
from bms_mesa.runs.randomness import read_seed
from bms_mesa.starts.files import Start, read_initial
from bms_mesa.user_code.agent_classes import AgentClass, AgentClassLike
from bms_mesa.user_code.own_code import own_code


def require_room(job: Job, runs: int, workers: int) -> None:
    table = 2 * runs * job.run_bytes  # twice, to summarize or save it
    advancing = min(runs, workers) * run_memory(job.config, job.engine)
    population, declared = job.config.population, own_code(job.config).declared
    a_link = 8 * len(declared.link_state) + (12 if declared.changes_links else 0)
    a_cell = 2 + 8 * declared.width + int(a_link * population.mean_degree)
    require_memory(
        {
            "Raise every, or lower steps or runs.": table,
            f"Lower {population.size_option} or runs.": runs * population.cells * a_cell,
            memory_advice(job.config, job.engine, "workers"): advancing,
        }
    )
    require_run_memory(job.config, job.engine)


def simulate(
    config: Config | None = None,
    steps: int = 1000,
    runs: int = 1,
    seed: int | None = None,
    *,
    engine: str | None = None,
    every: int | str = 1,
    workers: int | None = None,
    initial: Start | None = None,
    progress: bool = False,
    agent_class: AgentClassLike | None = None,
) -> Result:
    """Run one setting several times.

    Run r depends on `config`, `seed`, `initial` and r alone. So it is the same on both engines, on
    any number of cores, and however many other runs there are.

    Args:
        config: The setting. Without one it is the paper's.
        steps: The length of each run.
        runs: The number of independent runs.
        seed: From 0 to 2⁶⁴ − 1. Without one, a seed is drawn and recorded.
        engine: "fast", or "agents" for the Mesa agents.
        every: The distance between recorded steps. "log" records those with at most two significant
            digits. Step 0 and the last step are always recorded.
        workers: The number of cores to use; all of them by default. One run uses one core.
        initial: The first cells: a file, or a pair (strategies, actions) of arrays. If actions is
            None, the option `opening` gives them.
        progress: Whether to show a progress bar.
        agent_class: Your subclass of `BMSAgent`, or "FILE.py:Name". It runs on the agents engine.

    Returns:
        A `Result`.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> result.frequencies.shape
        (124, 20)
    """
    config = read_config(config)
    recording, initial = Recording.read(steps, every), read_initial(initial, config)
    agent = AgentClass.read(agent_class)
    job = Job(config, read_seed(seed), recording, read_engine(engine, agent), initial, agent)
    warn_of_doubts([config])
    all_runs, workers = range(whole("runs", runs, 1)), read_workers(workers)
    workers = min(workers, len(all_runs))
    require_room(job, len(all_runs), workers)

    block = job.block(all_runs, lattices=True)

    groups, cost = list(job.groups(all_runs, workers)), len(all_runs) * job.run_cost
    waiting = iter(groups)

    def fill_in_place(watch: Watch) -> None:
        """Threads share the iterator, which is cheaper than waking this one for each group."""
        for group in waiting:
            job.fill(block, group, watch)

    with Meter("Running", cost, progress) as meter:
        if job.engine == "fast":
            tasks = [Task(fill_in_place, cost / workers)] * workers
            run_tasks(tasks, cost, job.engine, workers, meter, lambda nothing: None)
        else:
            tasks = [Task(partial(job.compute, group, True), job.run_cost) for group in groups]
            run_tasks(tasks, cost, job.engine, workers, meter, block.take)
    if initial is None:
        warn_of_stray_code(config, block.values[1].max())
    strategies, actions = block.lattices  # type: ignore[misc]
    table = frequency_table(all_runs, recording.marks, block.values, config.measures)
    cells = strategies, None if config.pairwise else actions, block.rule_state
    return Result(job, table, *cells, _links=block.links)
