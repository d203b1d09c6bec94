"""Sweeps of 64 values on one core, for each value, beside the field's loop in C.

python -m benchmarks.lanes [STEPS]
"""

import sys
import tempfile
from unittest import mock

import bms_mesa as bms
from benchmarks.timing import Work, c_baseline, print_machine, race, report
from bms_mesa.fast import batches

FERMI = bms.Config(timing="asynchronous", imitation="fermi")
SCALE_FREE = FERMI.replace(
    network="scale-free", nodes=10_000, game="weak-pd", benefit=1.5, mix="C,D"
)
LONERS = FERMI.replace(game="loners", benefit=1.1, size=200, neighborhood=4)


def sweep_of(config: bms.Config, benefits: str, steps: int, mixed: list[float]) -> Work:
    """`mixed` gets the share of the runs that still have two strategies at their end."""

    def run() -> None:
        with tempfile.TemporaryDirectory() as folder:
            plan = {"steps": steps, "runs": 1, "every": 100, "workers": 1, "progress": False}
            sweep = bms.sweep(config, out=folder, seed=1, benefit=benefits, **plan)  # type: ignore[arg-type]
            last = sweep.frequencies.query(f"step == {steps}")[config.strategies.names]
            mixed.append((last.max(axis=1) < 1).mean())

    return Work(run, 64 * steps * config.population.cells)


def lanes_beside_tables() -> None:
    """Why `fast/batched` stays: the cases that it has, as it runs them and as lanes would."""
    lattice = FERMI.replace(game="weak-pd", benefit=1, mix="C,D", neighborhood=4)
    cases = {
        "4 neighbors": lattice,
        "8 neighbors": lattice.replace(neighborhood=8),
        "synchronous": lattice.replace(timing="synchronous"),
        "a regular network": SCALE_FREE.replace(network="regular"),
    }
    for name, config in cases.items():
        by_tables = sweep_of(config, "1:1.0315:0.0005", 2000, [])
        without_tables = mock.patch.object(batches, "_by_tables", lambda config, codes: None)
        in_lanes = Work(without_tables(by_tables.do), by_tables.units)
        cost = race({"tables": by_tables, "lanes": in_lanes}, 2)
        report(
            f"two strategies, {name}", f"lanes take {cost['lanes'] / cost['tables']:.2f}× as long"
        )


def main(steps: str = "10000") -> None:
    print_machine()
    cases = {
        "scale-free": (SCALE_FREE, "1.5:2.13:0.01", int(steps), ("network", 10_000, 1.8, 2000)),
        "loners": (LONERS, "1.1:1.73:0.01", int(steps) // 4, ("lattice", 200, 1.02, 500)),
    }
    for name, (config, benefits, length, in_c) in cases.items():
        mixed: list[float] = []
        cost = race({"C": c_baseline(*in_c), "ours": sweep_of(config, benefits, length, mixed)}, 2)
        ratio = f"{cost['C'] / cost['ours']:.1f}× C's speed ({cost['C'] * 1e9:.3g} ns)"
        report(name, f"{cost['ours'] * 1e9:.3g} ns, {ratio}; {mixed[-1]:.0%} of the runs are mixed")
    lanes_beside_tables()


if __name__ == "__main__":
    main(*sys.argv[1:])
