"""Cooperators restore a resource and defectors deplete it, and the resource sets the game."""

import bms_mesa as bms

C, D = range(2)


@bms.game(strategies="C,D", shared={"resource": 0.5})
def commons(cell: bms.Cell) -> float:
    """Defecting pays more while the resource is above one half, and less below it."""
    cooperating = cell.count(C) / cell.degree
    advantage = (2 * cell.world.resource - 1) * (1 + cooperating)
    return 3 * cooperating + (advantage if cell.strategy == D else 0)


@bms.schedule
def feedback(world: bms.World, speed: float = 0.05, restoring: float = 2.0) -> None:
    world.take_turns()
    growth = restoring * world.share(C) - world.share(D)
    world.resource += speed * growth * world.resource * (1 - world.resource)


config = bms.Config(
    game=commons,
    timing=feedback,
    network="complete",
    nodes=10_000,
    imitation="fermi",
    temperature=2,
    mutation=0.001,
)

if __name__ == "__main__":
    result = bms.simulate(config, steps=600, seed=1)
    print(result.outcomes(transient=300)[["cooperation", "resource"]])
    ax = result.frequencies.plot("step", ["cooperation", "resource"], ylim=(0, 1))
    bms.plots.save(ax, "feedback.png", width=150)
