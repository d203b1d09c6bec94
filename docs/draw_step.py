"""Draws the picture of one step for the model's page: python docs/draw_step.py"""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from numpy.typing import NDArray

import bms_mesa as bms

SIZE, MIX = 5, ["ALLD", "TFT", "Pavlov"]


def panel(ax: Axes, title: str, strategies: NDArray, texts: NDArray) -> None:
    ax.imshow(strategies, cmap=ListedColormap(bms.plots.COLORS), vmin=-0.5, vmax=15.5)
    for (row, column), text in np.ndenumerate(texts):
        is_light = sum(to_rgb(bms.plots.COLORS[strategies[row, column]])) > 1.5
        ax.text(column, row, text, ha="center", va="center", color="k" if is_light else "w")
    ax.add_patch(Rectangle((2.5, 1.5), 1, 1, fill=False, linewidth=2.5))
    ax.set(xticks=[], yticks=[])
    ax.set_title(title, fontsize=10)


if __name__ == "__main__":
    game = bms.Game(R=3, S=0, T=5, P=1)
    model = bms.BMSModel(game=game, size=SIZE, neighborhood=4, mix=",".join(MIX), run_seed=3)
    before = model.state()
    model.step()
    after, letters = model.state(), np.array(["D", "C"])
    payoffs = np.reshape([f"{agent.payoff:g}" for agent in model.cells], (SIZE, SIZE))
    figure = Figure(figsize=(9.5, 3), layout="constrained")
    axes = figure.subplots(1, 4)
    panel(axes[0], "Before: the last actions", before.strategies, letters[before.actions])
    panel(axes[1], "1. Play: new actions", before.strategies, letters[after.actions])
    panel(axes[2], "2. Update: payoffs", before.strategies, payoffs)
    panel(axes[3], "3. Imitate: new strategies", after.strategies, letters[after.actions])
    strategies = [bms.Strategy.parse(name) for name in MIX]
    handles = [Patch(color=bms.plots.COLORS[s.code], label=s.label) for s in strategies]
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(Path(__file__).parent / "images" / "step.png", dpi=110)
