"""A cell strengthens the links that pay it well, and weakens the others."""

import bms_mesa as bms

C, D = range(2)


@bms.game(strategies="C,D", link_state={"strength": 1.0})
def dilemma(cell: bms.Cell, b: float = 1.2) -> float:
    total = 0.0
    for link in cell.links:
        if link.other.strategy == C:
            total += link.strength * (1.0 if cell.strategy == C else b)
    return total


@bms.schedule
def link_weights(world: bms.World, change: float = 0.1, limit: float = 0.6) -> None:
    for cell in world.turns():
        cooperators = cell.count(C)
        if 0 < cooperators < cell.degree:  # or all its links pay alike
            for link in cell.links:
                wanted = link.strength + (change if link.other.strategy == C else -change)
                link.strength = link.back.strength = min(max(wanted, 1 - limit), 1 + limit)
        cell.imitate()


config = bms.Config(game=dilemma, timing=link_weights, neighborhood=4, imitation="fermi")

if __name__ == "__main__":
    out = "results/link_weights"
    sweep = bms.sweep(
        config, b="1:1.6:0.05", limit=[0, 0.3, 0.6], steps=1000, runs=3, every=10, seed=1, out=out
    )
    print(sweep.outcomes(transient=500)[["b", "limit", "cooperation"]])
    sweep.plot(transient=500).savefig("link_weights.png")
