"""Settings that are computed together."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bms_mesa.arrays import Floats
from bms_mesa.ensembles.job import Job, run_through
from bms_mesa.fast.batches import BatchKind, batch_kind
from bms_mesa.parallel.workers import Watch

_ROW_BYTES = 200_000_000  # of one run of a bundle


@dataclass(frozen=True)
class Bundle:
    """Several jobs that run as a batch, or without `kind` a single one."""

    jobs: tuple[Job, ...]
    kind: BatchKind | None = None

    @property
    def step_cost(self) -> float:
        first = self.jobs[0]
        return self.kind.seconds * first.config.population.cells if self.kind else first.step_cost

    @property
    def run_cost(self) -> float:
        return (self.jobs[0].recording.steps + 1) * self.step_cost

    @property
    def run_bytes(self) -> int:
        return len(self.jobs) * self.jobs[0].run_bytes

    def compute(self, runs: range, watch: Watch) -> list[Floats]:
        """For each job, its measures by [measure, run, row]."""
        first, configs = self.jobs[0], tuple(job.config for job in self.jobs)
        if self.kind is None:
            return [first.compute(runs, False, watch).values]
        from bms_mesa.fast.engine import begin_batch

        values = np.empty(
            (len(configs), len(first.config.measures), len(runs), first.recording.rows)
        )
        for place, run in enumerate(runs):
            batch = begin_batch(configs, self.kind, first.seed, run, first.initial)
            out, lanes = values[:, :, place].swapaxes(0, 1), [(job, run) for job in self.jobs]
            run_through(batch, lanes, out, 0, self.step_cost, watch)
        return list(values)


def bundled(jobs: Sequence[Job]) -> Iterator[tuple[list[int], Bundle]]:
    """Each bundle, with the places of its jobs. Too few to gain by it run alone."""
    alike: dict[BatchKind | None, list[int]] = defaultdict(list)
    for place, job in enumerate(jobs):
        alike[batch_kind(job.config, job.initial) if job.engine == "fast" else None].append(place)
    for kind, places in alike.items():
        most = max(1, min(kind.most, _ROW_BYTES // jobs[places[0]].run_bytes)) if kind else 1
        size = -(-len(places) // -(-len(places) // most))  # as even as can be
        for some in (places[start : start + size] for start in range(0, len(places), size)):
            together = Bundle(tuple(jobs[place] for place in some), kind)
            if kind and 1.3 * together.step_cost < len(some) * together.jobs[0].step_cost:
                yield some, together
            else:
                yield from (([place], Bundle((jobs[place],))) for place in some)
