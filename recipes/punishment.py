"""Public goods in which punishers pay to fine the defectors of their groups."""

import bms_mesa as bms

C, D, P = range(3)


def share_in(head: bms.Cell, own: int, r: float, fine: float, effort: float) -> float:
    """What the strategy `own` gets in the group of `head` and its neighbors."""
    defectors = head.count(D) + (head.strategy == D)
    punishers = head.count(P) + (head.strategy == P)
    share = r * (head.degree + 1 - defectors) / (head.degree + 1)
    if own == D:
        return share - fine * punishers / head.degree
    return share - 1 - (effort * defectors / head.degree if own == P else 0)


@bms.game(strategies="C,D,P", cooperating="C,P")
def punishment(cell: bms.Cell, r: float = 3.5, fine: float = 0.25, effort: float = 0.1) -> float:
    total = share_in(cell, cell.strategy, r, fine, effort)
    for head in cell.neighbors:
        total += share_in(head, cell.strategy, r, fine, effort)
    return total


config = bms.Config(
    game=punishment, neighborhood=4, timing="asynchronous", imitation="fermi", temperature=0.5
)

if __name__ == "__main__":
    out = "results/punishment"
    sweep = bms.sweep(config, fine="0.1:0.45:0.025", steps=2000, runs=4, every=10, seed=1, out=out)
    print(sweep.outcomes(transient=1000)[["fine", "cooperation"]])
    sweep.plot(transient=1000).savefig("punishment.png")
