"""Public goods in which some cooperators pay to reward the others of their groups."""

import bms_mesa as bms

C, D, R = range(3)


def share_in(head: bms.Cell, own: int, r: float, prize: float, effort: float) -> float:
    contributors = head.degree + 1 - head.count(D) - (head.strategy == D)
    rewarders = head.count(R) + (head.strategy == R)
    share = r * contributors / (head.degree + 1)
    if own == D:
        return share
    received = prize * (rewarders - (own == R)) / head.degree
    paid = effort * (contributors - 1) / head.degree if own == R else 0
    return share - 1 + received - paid


@bms.game(strategies="C,D,R", cooperating="C,R")
def reward(cell: bms.Cell, r: float = 3.5, prize: float = 0.3, effort: float = 0.01) -> float:
    total = share_in(cell, cell.strategy, r, prize, effort)
    for head in cell.neighbors:
        total += share_in(head, cell.strategy, r, prize, effort)
    return total


config = bms.Config(
    game=reward, neighborhood=4, timing="asynchronous", imitation="fermi", temperature=0.5
)

if __name__ == "__main__":
    out = "results/reward"
    sweep = bms.sweep(config, prize="0:0.7:0.05", steps=2000, runs=4, every=10, seed=1, out=out)
    print(sweep.outcomes(transient=1000)[["prize", "cooperation"]])
    sweep.plot(transient=1000).savefig("reward.png")
