"""Where the time of the paper's rule goes."""

from functools import partial
from typing import Any

import numba

from benchmarks.timing import (
    STANDARD,
    Work,
    numpy_baseline,
    print_machine,
    race,
    report,
    simulation,
)
from bms_mesa.fast.engine import begin
from bms_mesa.fast.lanes import WIDTH
from bms_mesa.fast.planes.census import count
from bms_mesa.fast.planes.imitation import imitate
from bms_mesa.fast.planes.rounds import play, rank

STAGES: dict[str, Any] = {"play": play, "rank": rank, "imitate": imitate, "count": count}
STEPS = 200


def _stage_work(name: str) -> Work:
    lattices: Any = begin(STANDARD, 1, range(WIDTH))
    stage, slot = STAGES[name], (0,) if name == "count" else ()

    @numba.njit
    def repeat(arguments: Any) -> None:
        for _ in range(STEPS):
            stage(*arguments)

    state = lattices._words, lattices._tiling, lattices._rule, lattices._space
    return Work(partial(repeat, (*state, 1, *slot)), STEPS * WIDTH * 100**2)


def main() -> None:
    print_machine()
    whole = {"simulate": simulation(1000, 16), "baseline": numpy_baseline()}
    cost = race({name: _stage_work(name) for name in STAGES} | whole, rounds=40)
    for name in (*STAGES, "simulate"):
        report(name, f"{cost[name] * 1e9:.3f} ns a cell")
    report("simulate against the baseline", f"{cost['baseline'] / cost['simulate']:.0f}×")


if __name__ == "__main__":
    main()
