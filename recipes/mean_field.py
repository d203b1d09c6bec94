"""Nowak and May's game, in which each cell also plays the average of the whole population."""

import bms_mesa as bms

C, D = range(2)


@bms.game(strategies="C,D")
def mean_field(cell: bms.Cell, b: float = 1.5, field: float = 1.0) -> float:
    """The ninth game is with the whole population if `field` is 1, and with itself if it is 0."""
    ninth = field * cell.world.share(C) + (1 - field) * (cell.strategy == C)
    return (cell.count(C) + ninth) * (1.0 if cell.strategy == C else b)


config = bms.Config(game=mean_field, mix="C=0.9,D=0.1")

if __name__ == "__main__":
    sweep = bms.sweep(
        config,
        b="1.11:1.99:0.02",
        field=[1, 0],
        steps=600,
        runs=4,
        every=3,
        seed=1,
        out="results/mean_field",
    )
    print(sweep.outcomes(transient=300)[["b", "field", "cooperation"]])
    sweep.plot(transient=300).savefig("mean_field.png")
