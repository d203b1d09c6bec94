"""Cooperators and defectors on a lattice with empty cells, into which they wander."""

import bms_mesa as bms

C, D, EMPTY = range(3)


@bms.game(strategies="C,D,empty")
def dilemma(cell: bms.Cell, b: float = 1.4) -> float:
    if cell.strategy == EMPTY:
        return -1.0  # so that nobody copies it
    return cell.count(C) * (1.0 if cell.strategy == C else b)


@bms.schedule
def migration(world: bms.World, mobility: float = 0.01) -> None:
    for cell in world.shuffled():
        if cell.strategy == EMPTY:
            continue
        cell.imitate()
        other = cell.random_neighbor()
        if other.strategy == EMPTY and world.random() < mobility:
            cell.swap(other)


config = bms.Config(game=dilemma, timing=migration, mix="C=3,D=3,empty=4", neighborhood=4)

if __name__ == "__main__":
    result = bms.simulate(config, steps=3000, runs=4, every=10, seed=1)
    print(result.summary(transient=2000))
    result.figure().savefig("migration.png")
