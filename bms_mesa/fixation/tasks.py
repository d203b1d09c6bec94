"""Cutting millions of contests into tasks, and adding up what comes back."""

import json
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from bms_mesa.ensembles.job import Job
from bms_mesa.errors import InputError
from bms_mesa.parallel.workers import Task, Watch
from bms_mesa.runs.contest import Pair, Tally
from bms_mesa.writing import write_whole

TALLIES = "tallies.json"
_STEPS_A_RUN = 20  # a guess, which only sizes tasks
Counted = tuple[str, int, Tally]  # a setting's key, the first run, and what the runs came to


def run_cost(job: Job) -> float:
    return _STEPS_A_RUN * job.step_cost


def _compute(key: str, job: Job, pair: Pair, runs: range, watch: Watch) -> Counted:
    plan = job.config, pair, job.seed, job.recording.steps
    if job.engine == "agents":
        from bms_mesa.model.contests import contest

        tally, agent_class = Tally(), job.agent.require() if job.agent else None
        for run in runs:
            tally = tally.plus(contest(*plan, run, agent_class))
            watch(run_cost(job))
        return key, runs.start, tally
    from bms_mesa.fast.plain.contests import Contests

    contests = Contests(*plan, runs)
    while contests.tally.runs < len(runs):
        watch(contests.advance(job.stride(1)) * run_cost(job))
    return key, runs.start, contests.tally


def tasks_for(key: str, job: Job, pair: Pair, runs: range, workers: int) -> Iterator[Task]:
    size = max(1, int(min(1 / run_cost(job), max(len(runs) / 2 / workers, 0.1 / run_cost(job)))))
    for some in (runs[start : start + size] for start in range(0, len(runs), size)):
        yield Task(partial(_compute, key, job, pair, some), len(some) * run_cost(job))


class Ledger:
    """For each setting, the tally of its runs from 0 up to the first that is not done."""

    def __init__(self, folder: Path, keys: list[str]) -> None:
        self._path, self._saved_at = folder / TALLIES, time.monotonic()
        self.tallies = dict.fromkeys(keys, Tally())
        self._ahead: dict[tuple[str, int], Tally] = {}
        try:
            stored = json.loads(self._path.read_bytes()) if self._path.exists() else {}
            self.tallies |= {key: Tally(*map(int, counts)) for key, counts in stored.items()}
        except (ValueError, TypeError, AttributeError):
            raise InputError(f"{self._path} is damaged. Delete it to count again.") from None

    def keep(self, part: Counted) -> None:
        key = part[0]
        self._ahead[part[:2]] = part[2]
        while tally := self._ahead.pop((key, self.tallies[key].runs), None):
            self.tallies[key] = self.tallies[key].plus(tally)
        if time.monotonic() - self._saved_at > 1:
            self.save()

    def save(self) -> None:
        write_whole(self._path, json.dumps(self.tallies).encode())
        self._saved_at = time.monotonic()
