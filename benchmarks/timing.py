"""What the benchmarks share: a timer, the two yardsticks and a report line."""

import platform
import time
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from benchmarks import baseline


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several timings, after one call that compiles and warms."""
    work()
    timings = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        timings.append(time.perf_counter() - start)
    return min(timings)


def baseline_rate() -> float:
    """Cell updates a second of the NumPy baseline, at its best of five."""
    return max(baseline.updates_per_second() for _ in range(5))


def pd_grid_rate(steps: int = 5) -> float:
    """Agent updates a second of Mesa's own example at 100×100, in its faster order."""
    from mesa.examples.advanced.pd_grid.model import PdGrid

    models = [PdGrid(100, 100, order) for order in ("Random", "Simultaneous")]
    return steps * 10_000 / min(best_seconds(lambda m=m: m.run(steps), 3) for m in models)  # type: ignore[misc]


def print_machine() -> None:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "mesa"))
    processor = names[0] if names else platform.processor()
    print(f"{processor}; Python {platform.python_version()}, {versions}\n")


def report(what: str, measured: str, target: str = "") -> None:
    print(f"{what:<58}{measured:>24}   {target}", flush=True)
