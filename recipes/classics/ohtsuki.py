"""Ohtsuki, Hauert, Lieberman and Nowak (2006): death-birth favors cooperation if b/c > k.

One ALLC among 99 ALLD on random regular graphs. The rule is for N far above k; at N=100 the exact
ratio under weak selection is (N − 2)/(N/k − 2). A million runs a point take a few minutes in all.
"""

import numpy as np
import pandas as pd

import bms_mesa as bms

CONFIG = bms.Config(
    network="regular",
    nodes=100,
    game="donation",
    benefit=2,
    imitation="death-birth",
    timing="asynchronous",
)


def measure(runs: int = 1_000_000, degrees: tuple[int, ...] = (4, 6, 8)) -> pd.DataFrame:
    tables = []
    for k in degrees:
        benefits = [k * factor for factor in (0.5, 0.75, 1, 1.25, 1.5, 1.75)]
        plan = {"degree": [k], "benefit": benefits, "runs": runs, "seed": 1, "progress": True}
        tables.append(bms.fixation_probability(CONFIG, **plan))  # type: ignore[arg-type]
    return pd.concat(tables, ignore_index=True)


def crossing(rows: pd.DataFrame) -> float:
    """The b/c at which the line between the points meets 1/N."""
    return float(np.interp(1, rows["probability"] / rows["neutral"], rows["benefit"]))


if __name__ == "__main__":
    table = measure()
    ax = bms.plots.fixation_probability(table)
    for k, rows in table.groupby("degree"):
        print(f"k={k}: crosses 1/N at b/c = {crossing(rows):.2f}; exact {98 / (100 / k - 2):.2f}")
        ax.annotate(
            f"b/c = {k}", (k, 0.01), (k, 0.0112), ha="center", arrowprops={"arrowstyle": "->"}
        )
    ax.set_xlabel("b/c")
    ax.figure.savefig("ohtsuki.png", dpi=130)  # type: ignore[union-attr]
