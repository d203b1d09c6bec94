"""Users' functions on one core: beside the same models in C, and the wait for the compiler.

python -m benchmarks.models [COMMIT]      # with a commit, the waits are ratios to its own
"""

import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import bms_mesa as bms
from benchmarks import turns
from benchmarks.against import ROOT, checked_out
from benchmarks.timing import Work, c_baseline, c_program, print_machine, race, report
from recipes import cycle, punishment, rewiring

MODELS = {
    "punishment": punishment.config,
    "cycle": cycle.config.replace(size=100),
    "rewiring": rewiring.config,
}
_WAITS = "first in a process", "after an edit", "unchanged, in a new process"
_RULE = """
def mine(cell, K=0.1):
    other = cell.random_neighbor()
    gain = other.score - cell.score + SHIFT
    return other.strategy if cell.random() < bms.fermi(gain, K) else cell.strategy
"""
_SCRIPT = """
import sys, time, bms_mesa as bms
config = bms.Config(game="weak-pd", benefit=1.02, mix="C,D", neighborhood=4, timing="asynchronous")
bms.simulate(bms.Config(size=8), 1)  # the imports, which are not the function's
for shift in sys.argv[2:]:
    exec(sys.argv[1].replace("SHIFT", shift))
    start = time.perf_counter()
    bms.simulate(config.replace(imitation=bms.rule(mine)), 1, workers=1)
    print(time.perf_counter() - start)
"""


def model(config: bms.Config, steps: int, every: int) -> Work:
    run = partial(bms.simulate, config, steps, seed=1, every=every, workers=1)
    return Work(run, steps * config.population.cells)


def links() -> None:
    """A larger network that is rewired, and weights on a network with hubs."""
    sizes = {"10⁴": model(rewiring.config, 200, 10)}
    cost = race(sizes | {"10⁵": model(rewiring.config.replace(nodes=100_000), 200, 10)}, 2)
    report("rewiring, ten times the nodes", f"{cost['10⁵'] / cost['10⁴']:.2f}× the time of a turn")
    graph, random = nx.barabasi_albert_graph(10_000, 2, seed=1), np.random.default_rng(1)
    plain = bms.Config(network=graph, game="weak-pd", benefit=1.9, mix="C,D", timing="asynchronous")
    nx.set_edge_attributes(
        graph, {link: random.uniform(0.5, 1.5) for link in graph.edges}, "weight"
    )
    for rule in ("fermi", "death-birth"):
        config = plain.replace(imitation=rule, mutation=0.01 if rule != "fermi" else 0)
        weighted = config.replace(network=graph, weighted=True)
        cost = race({"plain": model(config, 1000, 10), "weighted": model(weighted, 1000, 10)}, 5)
        ratio = cost["weighted"] / cost["plain"]
        report(f"weights, {rule}", f"{cost['weighted'] * 1e9:.3g} ns, {ratio:.2f}× a plain turn")


def waits(folder: Path, cache: str, number: int) -> list[float]:
    """Seconds, in the order of `_WAITS`. Each number gives functions that were never compiled."""

    def run(*shifts: str) -> list[float]:
        command, environment = (
            [sys.executable, "-c", _SCRIPT, _RULE, *shifts],
            {"NUMBA_CACHE_DIR": cache},
        )
        printed = subprocess.check_output(command, cwd=folder, env=os.environ | environment)
        return list(map(float, printed.split()))

    return run(f"{number}e-9", f"{number}e-12") + run(f"{number}e-9")


def main(commit: str = "") -> None:
    print_machine()
    for name, config in MODELS.items():
        entries = {"C": c_program("baseline_models.c", name, 1000, 1)}
        entries |= {f"every={every}": model(config, 1000, every) for every in (10, 1)}
        cost = race(entries, 5)
        for what, seconds in cost.items():
            report(
                f"{name}, {what}", f"{seconds * 1e9:.3g} ns, {seconds / cost['C']:.2f}× C's time"
            )
    entries = {"C": c_baseline("lattice", 100, 1.02, 2000)}
    cost = race(entries | {"own": turns.one_run(2000, imitation=turns.written_out)}, 5)
    report(
        "Fermi as a user's rule",
        f"{cost['own'] * 1e9:.3g} ns, {cost['own'] / cost['C']:.2f}× C's time",
    )

    links()

    with ExitStack() as stack:
        cache = stack.enter_context(tempfile.TemporaryDirectory())
        folders = [ROOT, stack.enter_context(checked_out(commit))] if commit else [ROOT]
        rounds = [[waits(folder, cache, number) for folder in folders] for number in (1, 2, 3)]
    for place, what in enumerate(_WAITS):
        now, *then = (min(one[side][place] for one in rounds) for side in range(len(folders)))
        ratios = "".join(
            f", {now / seconds:.2f}× the {seconds:.1f} s of {commit}" for seconds in then
        )
        report(f"wait, {what}", f"{now:.2f} s{ratios}")


if __name__ == "__main__":
    main(*sys.argv[1:])
