"""What a sweep costs beyond `simulate`, its memory, and what kills do to it."""

import random
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

import bms_mesa as bms
from benchmarks.timing import BMS, STANDARD, Work, command_cost, print_machine, race, report

NOISES = [level / 400 for level in range(1, 61)]


def overhead(folder: Path) -> None:
    """60 settings of the standard workload, with the summary and the plot."""

    def simulate_each(every: Any) -> None:
        for noise in NOISES:
            bms.simulate(STANDARD.replace(noise=noise), 1000, 100, 1, every=every)

    def sweep(every: Any) -> None:
        bms.sweep(out=tempfile.mkdtemp(dir=folder), noise=NOISES, seed=1, every=every)

    for every in (1, 10):
        cost = race(
            {"each": Work(partial(simulate_each, every)), "sweep": Work(partial(sweep, every))}, 5
        )
        ours, plain = cost["sweep"], cost["each"]
        extra = f"{ours:.1f} s against {plain:.1f} s: {ours / plain - 1:+.0%}"
        report(f"sweep against simulate, every={every}", extra)


def memory(folder: Path) -> None:
    few, many = (
        command_cost("batch", "--noise", f"0.001:{end}:0.001", "--out", f"{folder}/to-{end}")[1]
        for end in (0.02, 0.2)
    )
    report(
        "peak memory, 20 and 200 settings",
        f"{few:.0f} and {many:.0f} MB: {many / few - 1:+.0%}",
    )


def _parts(folder: Path) -> dict[str, int]:
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("*.parquet/[0-9a-f]*")}


def kills(folder: Path) -> None:
    """Each kill comes at a random moment after the process has stored a new part."""
    out, noise = folder / "killed", "0.001:0.1:0.001"
    command = [*BMS, "batch", "--noise", noise, "--every", "10", "--out", str(out)]
    finished: dict[str, int] = {}
    killed = lost = 0
    for _ in range(20):
        with subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as process:
            while process.poll() is None and not _parts(out).keys() - finished.keys():
                time.sleep(0.01)
            time.sleep(random.uniform(0, 0.3))
            killed += process.poll() is None
            process.kill()
        lost += len(finished.items() - _parts(out).items())
        finished = _parts(out)
    seed = bms.sweep(out=out, noise=noise, every=10).seed
    lost += len(finished.items() - _parts(out).items())
    bms.sweep(out=folder / "whole", noise=noise, every=10, seed=seed)
    one, other = (pd.read_parquet(path / "frequencies.parquet") for path in (out, folder / "whole"))
    rows = "all rows equal" if one.equals(other) else "ROWS DIFFER"
    report(f"{killed} kills", f"{lost} parts lost or redone, {rows}")


def main() -> None:
    print_machine()
    for benchmark in (overhead, memory, kills):
        with tempfile.TemporaryDirectory() as folder:
            benchmark(Path(folder))


if __name__ == "__main__":
    main()
