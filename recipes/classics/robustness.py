"""Does [1,0,1,1] still win in other populations and under other rules?

Draws the figure in docs/robustness.md, in about five minutes on two cores.
"""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

import bms_mesa as bms

SETTINGS = {
    "pd, ε=0.01": bms.Config(game="pd", noise=0.01),
    "pd, ε=0.25": bms.Config(game="pd", noise=0.25),
    "chicken, ε=0.1": bms.Config(game="chicken", noise=0.1),
}
CHANGES: dict[str, dict[str, Any]] = {
    "The paper's: 8 neighbors": {},
    "6 neighbors": {"neighborhood": 6},
    "4 neighbors": {"neighborhood": 4},
    "3 neighbors": {"neighborhood": 3},
    "Small world, degree 8": {"network": "small-world", "nodes": 10_000, "degree": 8},
    "Scale-free, degree 8": {"network": "scale-free", "nodes": 10_000, "degree": 8},
    "Well mixed": {"network": "complete", "nodes": 10_000},
    "Pairwise game": {"interaction": "pairwise"},
    "Fermi, K=0.1": {"imitation": "fermi"},
    "Asynchronous": {"timing": "asynchronous"},
    "Mutation 0.001": {"mutation": 0.001},
    "Mutation 0.05": {"mutation": 0.05},
    "Memory 0.5": {"memory": 0.5},
    "Memory 1": {"memory": 1},
}


def measure(steps: int = 5000, runs: int = 20) -> pd.DataFrame:
    """`Result.summary` for each setting and change."""
    summaries = {
        (setting, name): bms.simulate(
            config.replace(**change), steps, runs, 1, every=steps
        ).summary()
        for setting, config in SETTINGS.items()
        for name, change in CHANGES.items()
    }
    return pd.concat(summaries, names=["setting", "change"])


def draw(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(11, 6), layout="constrained")
    strategies = sorted(bms.STRATEGIES, key=lambda strategy: strategy.letters != "CDCC")
    for ax, setting in zip(figure.subplots(1, 3, sharey=True), SETTINGS, strict=True):
        rows, left = table.xs(setting), 0
        for strategy in strategies:
            shares = rows.xs(strategy.letters, level="strategy")["mean"]
            ax.barh(shares.index, shares, left=left, color=bms.plots.COLORS[strategy.code])
            left += shares
        for place, own in enumerate(rows.xs("CDCC", level="strategy").itertuples()):
            ax.plot([own.ci_low, own.ci_high], [place] * 2, color="black", linewidth=1)
            ax.text(1.02, place, f"{own.mean:.2f}", va="center", fontsize=9)
        ax.set(title=setting, xlim=(0, 1), ylim=(len(CHANGES) - 0.5, -0.5), xlabel="mean share")
    highest = table.groupby("strategy")["mean"].max()
    seen = [strategy for strategy in strategies if highest[strategy.letters] >= 0.02]
    handles = [Patch(color=bms.plots.COLORS[s.code], label=s.label) for s in seen]
    figure.legend(handles=handles, loc="outside lower center", ncols=6, frameon=False, fontsize=9)
    return figure


if __name__ == "__main__":
    shares = measure()
    shares.to_csv("robustness.csv")
    draw(shares).savefig("robustness.png", dpi=110)
