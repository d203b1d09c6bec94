"""What the benchmarks share: timers, the yardsticks and a report line."""

import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import bms_mesa as bms
from benchmarks import baseline

BMS = [sys.executable, "-m", "bms_mesa"]
STANDARD = bms.Config(game="pd", neighborhood="moore", noise=0.1, size=100)


class Work(NamedTuple):
    do: Callable[[], object]
    units: float = 1  # cell updates, as a rule
    times_itself: bool = False  # then it returns its seconds a unit


def race(entries: dict[str, Work], rounds: int = 12) -> dict[str, float]:
    """Each entry's best seconds a unit. They take turns, so that a busy spell hits all alike.

    The first round compiles and warms, and is not counted.
    """
    timings: dict[str, list[float]] = {name: [] for name in entries}
    for _ in range(rounds + 1):
        for name, work in entries.items():
            start = time.perf_counter()
            own: Any = work.do()
            timings[name].append(
                own if work.times_itself else (time.perf_counter() - start) / work.units
            )
    return {name: min(seconds[1:]) for name, seconds in timings.items()}


def simulation(
    steps: int, runs: int, workers: int = 1, engine: str = "fast", **changes: Any
) -> Work:
    """The standard workload with some changes, through `simulate`, counted at every step."""
    config = STANDARD.replace(**changes)
    run = partial(bms.simulate, config, steps, runs, 1, workers=workers, engine=engine)
    return Work(run, steps * runs * config.population.cells)


def numpy_baseline() -> Work:
    return Work(partial(baseline.updates_per_second, 1000), 1000 * 100**2)


@cache
def _compiled(source: str) -> tuple[Path, object]:
    """With its folder, which lasts as long as something refers to it."""
    folder = tempfile.TemporaryDirectory()
    program, flags = Path(folder.name, "baseline"), ["-O3", "-march=native", "-lm"]
    subprocess.run(["cc", Path(__file__).with_name(source), *flags, "-o", program], check=True)
    return program, folder


def c_program(source: str, *arguments: object) -> Work:
    """One that prints its nanoseconds a turn. It needs a C compiler as `cc`."""

    def run() -> float:
        command = [str(word) for word in (_compiled(source)[0], *arguments)]
        return float(re.findall(r"[\d.]+", subprocess.check_output(command, text=True))[0]) / 1e9

    return Work(run, times_itself=True)


def c_baseline(kind: str, size: int, benefit: float, steps: int) -> Work:
    return c_program("baseline_turns.c", kind, size, benefit, steps)


def pd_grid() -> Work:
    """Mesa's own example at 100×100, in its default order."""
    from mesa.examples.advanced.pd_grid.model import PdGrid

    return Work(partial(PdGrid(100, 100).run, 3), 3 * 100**2)


def command_cost(*arguments: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of a `bms` command."""
    start, peak = time.perf_counter(), 0
    with psutil.Popen(
        [*BMS, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.01)
    if process.returncode:
        raise RuntimeError(f"bms {' '.join(arguments)} failed")
    return time.perf_counter() - start, peak / 1e6


def print_machine() -> None:
    from llvmlite.binding import get_host_cpu_name

    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "mesa"))
    processor = f"{names[0] if names else platform.processor()} ({get_host_cpu_name()})"
    print(f"{processor}; Python {platform.python_version()}, {versions}\n")


def report(what: str, measured: str) -> None:
    print(f"{what:<52}{measured}", flush=True)
