"""A cell's name is a fading record of its cooperation, and a good name is copied more readily."""

import bms_mesa as bms


@bms.rule(state={"standing": 0.5})
def reputation(cell: bms.Cell, weight: float = 1.0) -> int:
    cell.standing = 0.9 * cell.standing + 0.1 * cell.action
    other = cell.random_neighbor()
    gain = other.score - cell.score + weight * (other.standing - cell.standing)
    return other.strategy if cell.random() < bms.fermi(gain, 0.1) else cell.strategy


config = bms.Config(
    imitation=reputation,
    game="weak-pd",
    benefit=1.1,
    mix="C,D",
    neighborhood=4,
    timing="asynchronous",
)

if __name__ == "__main__":
    sweep = bms.sweep(
        config,
        benefit="1:1.6:0.05",
        weight=[0, 0.5, 1],
        steps=1000,
        runs=3,
        every=10,
        seed=1,
        out="results/reputation",
    )
    print(sweep.outcomes(transient=500)[["benefit", "weight", "cooperation"]])
    sweep.plot(transient=500).savefig("reputation.png")
