"""Cells leave defectors for strangers, so that the network changes with the strategies."""

import bms_mesa as bms


@bms.schedule
def rewiring(world: bms.World, rewire: float = 0.4) -> None:
    """Imitate, or leave a defector for a stranger."""
    for cell in world.turns():
        if cell.degree == 0:
            continue
        if world.random() >= rewire:
            cell.imitate()
            continue
        other = cell.random_neighbor()
        if other.strategy == bms.ALLD and cell.link_to(world.random_cell()):
            cell.unlink(other)


config = bms.Config(
    timing=rewiring,
    network="random",
    nodes=10_000,
    degree=8,
    game="weak-pd",
    benefit=1.8,
    mix="C,D",
    opening="own",
    imitation="fermi",
    mutation=0.01,
)

if __name__ == "__main__":
    out = "results/rewiring"
    sweep = bms.sweep(config, rewire="0:0.7:0.05", steps=2000, runs=4, every=10, seed=1, out=out)
    print(sweep.outcomes(transient=1000)[["rewire", "cooperation"]])
    sweep.plot(transient=1000).savefig("rewiring.png")
