"""Huberman and Glance (1993): with asynchronous timing, the lone defector takes everything."""

import numpy as np
import pandas as pd

import bms_mesa as bms

CONFIG = bms.Config(
    game=bms.Game(R=1, S=0, T=1.9, P=0),
    self_play=True,
    boundary="fixed",
    size=99,
    timing="asynchronous",
    opening="own",  # the first turns compare the first actions
)


def takeovers(runs: int = 20) -> pd.DataFrame:
    """For each run, the step at which one strategy holds every cell."""
    start = np.full((99, 99), "ALLC")
    start[49, 49] = "ALLD"
    result = bms.simulate(CONFIG, steps=400, runs=runs, seed=1, initial=(start, None))
    return bms.fixation_times(result, threshold=1)


if __name__ == "__main__":
    runs = takeovers()
    steps = runs["step"][runs["strategy"] == "DDDD"]
    print(f"{len(steps)} of {len(runs)} runs end all ALLD within 400 steps (published: they do)")
    print(f"at steps {steps.min()} to {steps.max()}, median {steps.median():.0f} (about 50 to 150)")
    bms.plots.fixation_times(runs).figure.savefig("huberman-glance.png")  # type: ignore[union-attr]
