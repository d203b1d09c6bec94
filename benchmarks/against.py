"""This tree against an earlier commit, in turns in one run. About ten minutes.

    python -m benchmarks.against COMMIT [WORD ...]     # only the work whose name has such a word

Each side is a process that imports its own bms_mesa and does the work below when asked.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

from benchmarks import rules, turns
from benchmarks.timing import BMS, Work, print_machine, race, report, simulation

ROOT = Path(__file__).parents[1]
LONERS = {"game": "loners", "benefit": 1.2, "mix": None}
SANTOS_PACHECO = turns.NETWORK | {"timing": "synchronous", "imitation": "proportional"}


def main_job(is_first: bool) -> Work:
    """The README's first command, in a new process. The first time, nothing is compiled yet."""
    kept = tempfile.TemporaryDirectory()

    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            command = [*BMS, "run", "--noise=0.1", "--runs=100", "--seed=1", f"--out={folder}/out"]
            environment = os.environ | {"NUMBA_CACHE_DIR": folder if is_first else kept.name}
            subprocess.run(command, env=environment, check=True, capture_output=True)

    return Work(run)


WORK: dict[str, Callable[[], Work]] = {
    "the paper's rule": partial(simulation, 1000, 32),
    "stochastic": partial(simulation, 1000, 32, update="stochastic"),
    "random ties": partial(simulation, 1000, 8, imitation_tie="random"),
    **{name: partial(simulation, 1000, 2, **rule) for name, rule in rules.RULES.items()},
    "agents": partial(simulation, 10, 1, engine="agents"),
    "agents, Fermi": partial(simulation, 5, 1, engine="agents", imitation="fermi"),
    "honeycomb": partial(simulation, 1000, 1, neighborhood=3),
    "scale-free": partial(simulation, 500, 1, network="scale-free", nodes=10**4),
    "complete": partial(simulation, 100, 1, network="complete", nodes=10**5),
    "turns": partial(turns.one_run, 2000),
    "turns, a user's rule": partial(turns.one_run, 500, imitation=turns.written_out),
    "turns, fixed edges": partial(turns.one_run, 1000, boundary="fixed"),
    "turns, public goods": partial(turns.one_run, 500, **turns.GROUPS),
    "turns, loners": partial(turns.one_run, 500, **LONERS),
    "turns, best": partial(simulation, 200, 1, timing="asynchronous"),
    "turns, death-birth": partial(turns.one_run, 300, imitation="death-birth"),
    "turns, birth-death": partial(turns.one_run, 200, imitation="birth-death"),
    "turns, scale-free": partial(turns.one_run, 1000, **turns.NETWORK),
    "fixation, death-birth": partial(turns.contests, imitation="death-birth"),
    "fixation, birth-death": partial(turns.contests, imitation="birth-death"),
    "sweep of b": partial(turns.sweep, 2000, {"size": 200}, "benefit", 1, 1.03, 64),
    "sweep of public goods": partial(
        turns.sweep, 1000, turns.GROUPS | {"size": 200}, "multiplier", 3.9, 4.6, 64
    ),
    "sweep of Santos and Pacheco": partial(
        turns.sweep, 1000, SANTOS_PACHECO, "benefit", 1.4, 2, 64
    ),
    "the main job, first time": partial(main_job, is_first=True),
    "the main job, later": partial(main_job, is_first=False),
}


@contextmanager
def checked_out(commit: str) -> Iterator[Path]:
    """A folder with that commit's package."""
    archive = subprocess.check_output(["git", "archive", commit, "bms_mesa"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def side(folder: Path) -> Iterator[Callable[[str], float]]:
    """A function that has the package in this folder do some work, and returns seconds a unit."""
    command = [sys.executable, "-c", "from benchmarks.against import serve; serve()"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    ) as process:

        def ask(name: str) -> float:
            assert process.stdin and process.stdout
            print(name, file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield ask


def serve() -> None:
    prepared = cache(lambda name: WORK[name]())
    for line in sys.stdin:
        work, start = prepared(line.strip()), time.perf_counter()
        work.do()
        print((time.perf_counter() - start) / work.units, flush=True)


def main(commit: str, *words: str) -> None:
    print_machine()
    with checked_out(commit) as folder, side(folder) as then, side(ROOT) as now:
        for name in WORK:
            if words and not any(word in name for word in words):
                continue
            sides = {"then": then, "now": now}
            cost = race(
                {k: Work(partial(ask, name), times_itself=True) for k, ask in sides.items()}, 7
            )
            ratio = cost["now"] / cost["then"]
            took = f"{cost['now']:.3g} s" if cost["now"] > 0.1 else f"{cost['now'] * 1e9:.3g} ns"
            report(name, f"{took}, {ratio:.2f}× the time of {commit}")


if __name__ == "__main__":
    main(*sys.argv[1:])
