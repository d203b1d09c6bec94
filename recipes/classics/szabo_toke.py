"""Szabó and Tőke (1998): the share of cooperators under Fermi imitation with K = 0.1."""

import pandas as pd

import bms_mesa as bms


def cooperator_shares(b: float, runs: int = 8, steps: int = 2000) -> pd.Series:
    """For each run, the mean share of ALLC over the second half."""
    config = bms.Config(
        game=bms.Game(R=1, S=0, T=b, P=0),
        mix={"ALLC": 1, "ALLD": 1},
        self_play=True,
        neighborhood="von-neumann",
        timing="asynchronous",
        imitation="fermi",
        temperature=0.1,
    )
    table = bms.simulate(config, steps=steps, runs=runs, seed=1).frequencies
    return table[table["step"] > steps // 2].groupby("run")["CCCC"].mean()


if __name__ == "__main__":
    print("Published: 0.515 at b=1.4, and ALLC dies out near b=1.85")
    means = {}
    for b in (1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.83, 1.85, 1.87, 1.9):
        shares = cooperator_shares(b)
        means[b] = shares.mean()
        print(f"b={b}: {shares.mean():.3f}, standard error {shares.sem():.4f}")
    ax = pd.Series(means).plot(marker="o", xlabel="b", ylabel="share of ALLC")
    ax.figure.savefig("szabo-toke.png")
