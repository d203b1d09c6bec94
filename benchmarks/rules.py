"""The rules beyond the paper on one core, a phase diagram, and cluster statistics."""

import tempfile
from functools import partial
from typing import Any

import bms_mesa as bms
from benchmarks.timing import (
    STANDARD,
    Work,
    command_cost,
    numpy_baseline,
    print_machine,
    race,
    report,
    simulation,
)

SEVERAL = {"mutation": 0.01, "memory": 0.5, "boundary": "fixed", "update": "stochastic"}
RULES: dict[str, dict[str, Any]] = {
    "fixed boundary": {"boundary": "fixed"},
    "Fermi": {"imitation": "fermi"},
    "proportional": {"imitation": "proportional"},
    "mutation": {"mutation": 0.01},
    "memory": {"memory": 0.5},
    "Fermi, mutation, memory, fixed, stochastic": {"imitation": "fermi"} | SEVERAL,
}


def main() -> None:
    print_machine()
    entries = {name: simulation(1000, 2, **rule) for name, rule in RULES.items()}
    entries["mix and self-play"] = simulation(1000, 16, mix="ALLC=1,ALLD=1", self_play=True)
    entries["random ties"] = simulation(1000, 16, imitation_tie="random")
    cost = race(entries | {"baseline": numpy_baseline()})
    for name in entries:
        report(
            name,
            f"{cost[name] * 1e9:.2f} ns a cell, {cost['baseline'] / cost[name]:.1f}× baseline",
        )

    results = [bms.simulate(STANDARD.replace(size=size), 30, seed=1) for size in (250, 1000, 4000)]
    cost = race(
        {str(r.config.size): Work(partial(bms.clusters, r), r.strategies.size) for r in results}, 3
    )
    for size, seconds in cost.items():
        report(f"clusters, size {size}", f"{seconds * 1e9:.0f} ns a cell")

    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = command_cost("phase", "--seed", "1", "--out", folder)
    report("bms phase, 41×41", f"{seconds:.0f} s")


if __name__ == "__main__":
    main()
