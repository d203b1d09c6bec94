"""A fixed share of the cells is copied less readily than the rest."""

import bms_mesa as bms


def appoint(world: bms.World, poor: float = 0.5, weakness: float = 0.05) -> None:
    for cell in world.cells:
        cell.teaching = weakness if world.random() < poor else 1.0


@bms.rule(state={"teaching": 1.0}, start=appoint)
def teachers(cell: bms.Cell, K: float = 0.5) -> int:
    other = cell.random_neighbor()
    chance = other.teaching * bms.fermi(other.score - cell.score, K)
    return other.strategy if cell.random() < chance else cell.strategy


config = bms.Config(
    imitation=teachers,
    game="weak-pd",
    benefit=1.05,
    mix="C,D",
    neighborhood=4,
    timing="asynchronous",
)

if __name__ == "__main__":
    sweep = bms.sweep(
        config,
        benefit="1:1.3:0.025",
        poor=[0, 0.3, 0.6],
        steps=3000,
        runs=3,
        every=10,
        seed=1,
        out="results/teachers",
    )
    print(sweep.outcomes(transient=1500)[["benefit", "poor", "cooperation"]])
    sweep.plot(transient=1500).savefig("teachers.png")
