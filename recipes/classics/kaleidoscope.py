"""Nowak and May (1992): one defector among cooperators grows into a symmetric pattern."""

import numpy as np
from numpy.typing import NDArray

import bms_mesa as bms

CONFIG = bms.Config(game=bms.Game(R=1, S=0, T=1.9, P=0), self_play=True, boundary="fixed", size=99)


def lattices(steps: int = 200) -> list[NDArray[np.uint8]]:
    """The strategies at each step."""
    start = np.full((99, 99), bms.ALLC)
    start[49, 49] = bms.ALLD
    result = bms.simulate(CONFIG, steps=steps, seed=1, initial=(start, None))
    return [state.strategies for state in result.snapshots(range(steps + 1)).values()]


def is_symmetric(grid: NDArray[np.uint8]) -> bool:
    return np.array_equal(grid, grid.T) and np.array_equal(grid, grid[::-1])


if __name__ == "__main__":
    grids = lattices()
    print("Symmetric at every step:", all(map(is_symmetric, grids)))
    print(
        "Reaches the edge at step", next(t for t, grid in enumerate(grids) if bms.ALLD in grid[0])
    )
    print("ALLC at step 30:", (grids[30] == bms.ALLC).sum())
    bms.plots.lattice(grids[30]).figure.savefig("kaleidoscope.png")  # type: ignore[union-attr]
