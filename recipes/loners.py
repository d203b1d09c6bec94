"""Public goods that a cell may stay out of, for a small but certain income."""

import bms_mesa as bms

C, D, L = range(3)


@bms.game(strategies="C,D,L")
def loners(cell: bms.Cell, r: float = 3.0, income: float = 1.0) -> float:
    """One game, in the group of the cell and its neighbors."""
    players = cell.degree + 1 - cell.count(L)
    if cell.strategy == L or players == 1:
        return income
    if cell.strategy == C:
        return r * (cell.count(C) + 1) / players - 1
    return r * cell.count(C) / players


config = bms.Config(game=loners, neighborhood=4, timing="asynchronous", imitation="fermi")

if __name__ == "__main__":
    out = "results/loners"
    sweep = bms.sweep(config, r="1.6:5.4:0.2", steps=1000, runs=4, every=10, seed=1, out=out)
    print(sweep.outcomes(transient=500)[["r", "cooperation"]])
    sweep.plot(transient=500).savefig("loners.png")
