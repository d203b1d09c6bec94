"""Where the time of the paper's rule goes."""

from functools import partial
from typing import Any

import numba
import numpy as np

from benchmarks.timing import (
    STANDARD,
    Work,
    numpy_baseline,
    print_machine,
    race,
    report,
    simulation,
)
from bms_mesa.compiling.pointers import as_pointers
from bms_mesa.compiling.vectors import WIDTH
from bms_mesa.fast.bit_planes.census import count
from bms_mesa.fast.bit_planes.imitation import imitate
from bms_mesa.fast.bit_planes.rounds import play, survey
from bms_mesa.fast.engine import begin

STAGES: dict[str, Any] = {"play": play, "survey": survey, "imitate": imitate, "count": count}
STEPS = 200


def _stage_work(name: str) -> Work:
    """Repeats the stage on lattices as they are at step 500."""
    lattices: Any = begin(STANDARD, 1, range(WIDTH))
    lattices.advance(500, np.array([500]), np.empty((len(STANDARD.measures), WIDTH, 1)), (0, 0))
    stage, more = STAGES[name], (lattices._counts[0],) if name == "count" else ()

    @numba.njit
    def repeat(words: Any, tiling: Any, rule: Any, space: Any, more: Any) -> None:
        for step in range(STEPS):  # each with its own draws, which the processor cannot learn
            stage(words, tiling, as_pointers(rule), as_pointers(space), 500 + 2 * step, *more)

    state = lattices._words, lattices._tiling, lattices._rule, lattices._space
    return Work(partial(repeat, *state, more), STEPS * WIDTH * 100**2)


def main() -> None:
    print_machine()
    whole = {"simulate": simulation(1000, 16), "baseline": numpy_baseline()}
    cost = race({name: _stage_work(name) for name in STAGES} | whole, rounds=40)
    for name in (*STAGES, "simulate"):
        report(name, f"{cost[name] * 1e9:.3f} ns a cell")
    report("simulate against the baseline", f"{cost['baseline'] / cost['simulate']:.0f}×")


if __name__ == "__main__":
    main()
