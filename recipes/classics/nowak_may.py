"""Nowak and May (1992): from a random start, cooperators settle at 12 ln 2 − 8 = 0.318."""

import bms_mesa as bms

NOWAK_MAY = bms.Config(game=bms.Game(R=1, S=0, T=1.9, P=0), self_play=True, boundary="fixed")


def cooperator_shares(runs: int = 10) -> list[float]:
    """For each run, the mean share of ALLC over steps 201 to 300."""
    config = NOWAK_MAY.replace(size=400, mix={"ALLC": 0.6, "ALLD": 0.4})
    table = bms.simulate(config, steps=300, runs=runs, seed=1).frequencies
    return list(table[table["step"] > 200].groupby("run")["CCCC"].mean().tolist())


if __name__ == "__main__":
    shares = cooperator_shares()
    mean = sum(shares) / len(shares)
    print(f"ALLC: {mean:.4f}, from {min(shares):.4f} to {max(shares):.4f} (published: 0.318)")
    last = bms.simulate(NOWAK_MAY.replace(size=200, mix="C=0.6,D=0.4"), steps=300, seed=1)
    last.figure().savefig("nowak-may.png")
