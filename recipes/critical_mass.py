"""A threshold game: a group's pot pays only if enough of its members contribute."""

import bms_mesa as bms

C, D = range(2)


def share_in(head: bms.Cell, r: float, needed: int) -> float:
    contributors = head.count(C) + (head.strategy == C)
    return r * contributors / (head.degree + 1) if contributors >= needed else 0.0


@bms.game(strategies="C,D")
def critical_mass(cell: bms.Cell, r: float = 3.0, needed: int = 3) -> float:
    total = share_in(cell, r, needed)
    for head in cell.neighbors:
        total += share_in(head, r, needed)
    return total - (cell.degree + 1 if cell.strategy == C else 0)


config = bms.Config(
    game=critical_mass, neighborhood=4, timing="asynchronous", imitation="fermi", temperature=0.5
)

if __name__ == "__main__":
    out = "results/critical_mass"
    sweep = bms.sweep(
        config, r="1:5.5:0.25", needed=[1, 2, 3, 4], steps=1000, runs=3, every=10, seed=1, out=out
    )
    print(sweep.outcomes(transient=500)[["r", "needed", "cooperation"]])
    sweep.plot(transient=500).savefig("critical_mass.png")
