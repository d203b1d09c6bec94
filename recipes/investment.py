"""Cells choose how much to invest in their neighbors, from a continuous range."""

import math

import bms_mesa as bms


@bms.game(strategies="investor", state={"investment": 0.01})
def investment(cell: bms.Cell, most: float = 8.0, price: float = 0.7) -> float:
    total = 0.0
    for other in cell.neighbors:
        total += most * (1 - math.exp(-other.investment)) - price * cell.investment
    return total


@bms.rule
def copy_the_best(cell: bms.Cell, error: float = 0.05) -> int:
    """The investment is copied, and now and then changed by up to a tenth."""
    best = cell
    for other in cell.neighbors:
        if other.score > best.score:
            best = other
    cell.investment = best.investment
    if cell.random() < error:
        cell.investment *= 0.9 + 0.2 * cell.random()
    return cell.strategy


config = bms.Config(game=investment, imitation=copy_the_best, size=50)

if __name__ == "__main__":
    result = bms.simulate(config, steps=12_000, runs=4, every=11, seed=1)
    print(result.outcomes(transient=8000)[["investment", "investment_low", "investment_high"]])
    bms.plots.save(result.plot(y="investment", log=False), "investment.png", width=150)
