"""Nowak and May's game, in which each cell also plays the average of the whole population."""

import bms_mesa as bms

C, D = range(2)


@bms.game(strategies="C,D")
def mean_field(cell: bms.Cell, b: float = 1.5, field: bool = True) -> float:
    """Without the field, the ninth game is the cell's own with itself."""
    ninth = cell.world.share(C) if field else float(cell.strategy == C)
    return (cell.count(C) + ninth) * (1.0 if cell.strategy == C else b)


config = bms.Config(game=mean_field, mix="C=0.9,D=0.1")

if __name__ == "__main__":
    out = "results/mean_field"
    sweep = bms.sweep(
        config,
        b="1.105:1.995:0.01",
        field=[True, False],
        steps=600,
        runs=4,
        every=3,
        seed=1,
        out=out,
    )
    print(sweep.outcomes(transient=300)[["b", "field", "cooperation"]])
    sweep.plot(transient=300).savefig("mean_field.png")
