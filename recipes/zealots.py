"""Some cells cooperate whatever happens. The others may copy them."""

import bms_mesa as bms


def convert(world: bms.World, zeal: float = 0.05) -> None:
    for cell in world.cells:
        if world.random() < zeal:
            cell.is_zealot, cell.strategy = True, bms.ALLC


@bms.schedule(state={"is_zealot": False}, start=convert)
def zealots(world: bms.World) -> None:
    for cell in world.turns():
        if not cell.is_zealot:
            cell.imitate()


config = bms.Config(
    timing=zealots,
    game="weak-pd",
    benefit=1.2,
    mix="D",
    network="regular",
    nodes=5000,
    imitation="fermi",
    temperature=1,
)

if __name__ == "__main__":
    sweep = bms.sweep(
        config,
        zeal="0:0.4:0.025",
        benefit=[1.2, 1.5, 2],
        steps=600,
        runs=3,
        every=10,
        seed=1,
        out="results/zealots",
    )
    print(sweep.outcomes(transient=300)[["zeal", "benefit", "cooperation"]])
    sweep.plot(transient=300).savefig("zealots.png")
