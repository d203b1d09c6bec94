"""Each cell learns what its two actions are worth, for each number of cooperating neighbors."""

import bms_mesa as bms


@bms.rule(state={"q": bms.table(5, 2), "seen": 0})
def q_learning(
    cell: bms.Cell, rate: float = 0.1, discount: float = 0.9, explore: float = 0.02
) -> int:
    before, now = int(cell.seen), cell.count(bms.ALLC)
    worth = cell.score + discount * max(cell.q[now, 0], cell.q[now, 1])
    cell.q[before, cell.action] += rate * (worth - cell.q[before, cell.action])
    cell.seen = now
    if cell.random() < explore or cell.q[now, 0] == cell.q[now, 1]:
        return bms.ALLC if cell.random() < 0.5 else bms.ALLD
    return bms.ALLC if cell.q[now, 1] > cell.q[now, 0] else bms.ALLD


config = bms.Config(
    imitation=q_learning, game="weak-pd", benefit=1.2, mix="C,D", neighborhood=4, size=50
)

if __name__ == "__main__":
    out = "results/q_learning"
    sweep = bms.sweep(
        config, benefit="1:2:0.1", discount=[0, 0.9], steps=10000, runs=3, every=11, seed=1, out=out
    )
    print(sweep.outcomes(transient=5000)[["benefit", "discount", "cooperation"]])
    sweep.plot(transient=5000).savefig("q_learning.png")
