"""Win-stay, lose-shift: a cell switches if a game pays less than it aspires to."""

import bms_mesa as bms


@bms.rule
def aspiration(cell: bms.Cell, level: float = 0.5, K: float = 0.1) -> int:
    if cell.random() >= bms.fermi(level - cell.score, K):
        return cell.strategy
    return bms.ALLD if cell.strategy == bms.ALLC else bms.ALLC


config = bms.Config(
    imitation=aspiration,
    game="weak-pd",
    benefit=1.5,
    mix="C,D",
    scoring="average",
    neighborhood=4,
    timing="asynchronous",
)

if __name__ == "__main__":
    sweep = bms.sweep(
        config,
        level="0:1.5:0.1",
        benefit=[1.1, 1.5, 2],
        steps=600,
        runs=3,
        every=10,
        seed=1,
        out="results/aspiration",
    )
    print(sweep.outcomes(transient=300)[["level", "benefit", "cooperation"]])
    sweep.plot(transient=300).savefig("aspiration.png")
