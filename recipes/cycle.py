"""Three species that kill in a cycle, breed into empty cells and change places."""

import bms_mesa as bms

EMPTY = 3


@bms.schedule(strategies="rock,scissors,paper,empty")
def cycle(world: bms.World, mobility: float = 1.0) -> None:
    for cell in world.turns():
        other, event = cell.random_neighbor(), world.random() * (2 + mobility)
        if event >= 2:
            cell.swap(other)
        elif cell.strategy == EMPTY:
            continue
        elif event < 1 and other.strategy == (cell.strategy + 1) % 3:
            other.strategy = EMPTY
        elif event >= 1 and other.strategy == EMPTY:
            other.strategy = cell.strategy


config = bms.Config(timing=cycle, neighborhood=4)

if __name__ == "__main__":
    print(bms.simulate(config, steps=2000, runs=12, seed=1).summary(transient=1000))
    large = bms.simulate(config.replace(size=300, mobility=4), steps=3000, seed=1)
    bms.plots.snapshots(large.snapshots([100, 500, 3000])).savefig("cycle.png")
