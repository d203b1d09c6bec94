"""Whether a small block of one strategy spreads in a lattice of another."""

from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd

from bms_mesa.configuration.config import Config, read_config
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.recording import Recording
from bms_mesa.ensembles.simulation import require_room
from bms_mesa.errors import InputError, warn
from bms_mesa.games.columns import with_strategies
from bms_mesa.intervals import mean_interval, share_interval
from bms_mesa.model.doubts import warn_of_doubts
from bms_mesa.parallel.progress import Meter
from bms_mesa.parallel.workers import Task, Watch, read_workers, run_tasks
from bms_mesa.reading.values import whole
from bms_mesa.runs.randomness import read_seed
from bms_mesa.runs.state import Grid

SIZE = 50
_SPREADS = ("spreads", "spreads_low", "spreads_high")
_SHARE = ("share", "share_low", "share_high")


def block_lattice(size: int, resident: int, invader: int, block: int) -> Grid:
    """Strategy codes: a square of invaders in the middle of the residents."""
    grid, start = np.full((size, size), resident, dtype=np.uint8), (size - block) // 2
    grid[start : start + block, start : start + block] = invader
    return grid


def _contest(job: Job, block: int, runs: int, pair: tuple[int, int], watch: Watch) -> list[Any]:
    (invader, resident), size = pair, job.config.size
    start = block_lattice(size, resident, invader, block), None
    job = replace(job, initial=start)
    shares = job.compute(range(runs), False, watch).values[invader]
    final = map(float, mean_interval(shares[:, -1]))
    return [*pair, *share_interval(shares[:, -1] > shares[:, 0]), *final]


def invade(
    config: Config | None = None,
    steps: int = 200,
    runs: int = 20,
    seed: int | None = None,
    *,
    block: int = 5,
    workers: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """For each pair of strategies, let a square block of one start in a lattice of the other.

    Args:
        config: The setting, on a lattice. Without one it is the paper's at size 50.
        steps: The length of each run.
        runs: The number of runs for each pair.
        seed: From 0 to 2⁶⁴ − 1. Without one, a seed is drawn and recorded.
        block: The side of the square.
        workers: The number of cores to use; all of them by default.
        progress: Whether to show a progress bar.

    Returns:
        A DataFrame by `invader` and `resident`. `spreads` is the share of runs in which the invader
        ends with more cells than its block had, and `share` is its mean final share. Both have 95%
        intervals.

    Example:
        >>> table = bms.invade(bms.Config(size=8), steps=5, runs=2, seed=1, block=2)
    """
    config = Config(size=SIZE) if config is None else read_config(config)
    if not config.population.side:
        raise InputError(
            "A square block of invaders has no meaning on a network. Use a lattice, or give a "
            "start of your own as initial."
        )
    if config.mix and not config.mutation:
        warn("mix has no effect here: each contest has its own two strategies.")
    block, runs = whole("block", block, 1, config.size - 1), whole("runs", runs, 1)
    steps, workers = whole("steps", steps, 1), read_workers(workers)
    job, strategies = Job(config, read_seed(seed), Recording(steps, steps)), config.strategies
    pairs = permutations(range(len(strategies)), 2)
    warn_of_doubts([config])
    require_room(job, runs, workers)
    tasks = [Task(partial(_contest, job, block, runs, pair), runs * job.run_cost) for pair in pairs]
    rows: list[list[Any]] = []
    cost = sum(task.cost for task in tasks)
    with Meter("Invading", cost, progress) as meter:
        run_tasks(tasks, cost, "fast", workers, meter, rows.append)
    table = pd.DataFrame(sorted(rows), columns=["invader", "resident", *_SPREADS, *_SHARE])
    for role in ("invader", "resident"):
        table[role] = np.take(strategies.names, table[role])
    facts = {"seed": job.seed, "steps": steps, "runs": runs, "block": block}
    table.attrs = facts | {"config": config.options()}
    return with_strategies(table, strategies)
