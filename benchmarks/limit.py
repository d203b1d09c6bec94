"""Where the tuned path's time goes, and how far it is from what the processor could do."""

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
from bms_mesa.arrays import Words
from bms_mesa.fast.engine import begin
from bms_mesa.fast.lanes import AVX512, WIDTH, load, select, store
from bms_mesa.fast.planes.census import count
from bms_mesa.fast.planes.imitation import imitate
from bms_mesa.fast.planes.rounds import play, rank

# Arithmetic vector instructions for one vector of 512 cells, counted in the inner loops of the
# AVX-512 assembly (`inspect_asm`). Loads, stores, copies and halos are left out.
OPERATIONS = {"play": 156, "rank": 47, "imitate": 81, "count": 68}
STAGES: dict[str, Any] = {"play": play, "rank": rank, "imitate": imitate, "count": count}
STEPS = 200
_CELLS_A_VECTOR = 512 * (100 / 104) ** 2  # 8×8 tiles of 13×13 cover 100×100


@numba.njit
def _chains(words: Words, turns: int) -> None:
    """Eight independent chains of one instruction, which keep every vector unit busy."""
    x, y = load(words, 0), load(words, 8)
    a, b, c, d, e, f, g, h = x, y, x + 1, y + 1, x + 2, y + 2, x + 3, y + 3
    for _ in range(turns):
        a, b, c, d = select(a, x, y), select(b, x, y), select(c, x, y), select(d, x, y)
        e, f, g, h = select(e, x, y), select(f, x, y), select(g, x, y), select(h, x, y)
    store(words, 0, a + b + c + d + e + f + g + h)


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
    peak = Work(partial(_chains, np.arange(16, dtype=np.uint64), 500_000), 8 * 500_000)
    whole = {"peak": peak, "simulate": simulation(1000, 16), "baseline": numpy_baseline()}
    cost = race({name: _stage_work(name) for name in OPERATIONS} | whole, rounds=40)
    for name in (*OPERATIONS, "simulate"):
        report(name, f"{cost[name] * 1e9:.3f} ns a cell")
    report("simulate against the baseline", f"{cost['baseline'] / cost['simulate']:.0f}×")
    if AVX512:  # the counts hold for no other target
        report("vector instructions a nanosecond, at best", f"{1e-9 / cost['peak']:.1f}")
        floor = {name: n * cost["peak"] / _CELLS_A_VECTOR for name, n in OPERATIONS.items()}
        for name, least in floor.items():
            report(f"limit of {name}", f"{least * 1e9:.3f} ns a cell")
        report("limit against the baseline", f"{cost['baseline'] / sum(floor.values()):.0f}×")


if __name__ == "__main__":
    main()
