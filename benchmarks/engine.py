"""The standard workload on both engines, beside the two yardsticks. About two minutes."""

import tempfile

from benchmarks.timing import (
    command_cost,
    numpy_baseline,
    pd_grid,
    print_machine,
    race,
    report,
    simulation,
)

SIZES = {32: 100, 33: 100, 64: 100, 100: 100, 256: 16, 1000: 1, 4096: 1}  # and their runs


def main() -> None:
    print_machine()
    cost = race(
        {
            "NumPy baseline": numpy_baseline(),
            "deterministic": simulation(1000, 100),
            "stochastic": simulation(1000, 100, update="stochastic"),
            "two cores": simulation(1000, 100, workers=2),
            "agents": simulation(30, 1, engine="agents"),
            "pd_grid": pd_grid(),
        },
        rounds=20,
    )
    for name, seconds in cost.items():
        ratio = cost["NumPy baseline"] / seconds
        report(name, f"{seconds * 1e9:.4g} ns a cell, {ratio:.3g}× baseline")
    report("two cores against one", f"{cost['deterministic'] / cost['two cores']:.2f}×")
    report("agents against pd_grid", f"{cost['pd_grid'] / cost['agents']:.2f}×")

    sizes = race({str(size): simulation(1000, runs, size=size) for size, runs in SIZES.items()}, 8)
    for size, seconds in sizes.items():
        report(
            f"size {size}",
            f"{seconds * 1e9:.3f} ns a cell, {seconds / sizes['100']:.2f}× size 100",
        )
    report("dearest size against cheapest", f"{max(sizes.values()) / min(sizes.values()):.2f}×")

    report("bms --help", f"{min(command_cost('--help')[0] for _ in range(7)):.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        main_job = command_cost("run", "--noise", "0.1", "--seed", "1", "--out", f"{folder}/run")
        report("bms run, the main job", "{:.1f} s, {:.0f} MB".format(*main_job))
        paper = command_cost("paper", "--out", f"{folder}/paper")
        report("bms paper", "{:.0f} s, {:.0f} MB".format(*paper))


if __name__ == "__main__":
    main()
