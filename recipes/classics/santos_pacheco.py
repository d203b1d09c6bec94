"""Santos and Pacheco (2005): on a scale-free network cooperators prevail for every b up to 2.

Szolnoki, Perc and Danku (2008): that advantage is gone once payoffs are averaged.
"""

import bms_mesa as bms


def sweep(out: str, nodes: int = 10_000, steps: int = 11_000, runs: int = 10) -> bms.Sweep:
    return bms.sweep(
        bms.Config(network="scale-free", nodes=nodes, mix="C,D", imitation="proportional"),
        game="weak-pd",
        benefit="1.2:2:0.2",
        scoring=["total", "average"],
        steps=steps,
        transient=steps * 10 // 11,
        every=11,
        runs=runs,
        seed=1,
        out=out,
    )


if __name__ == "__main__":
    outcomes = sweep("results/santos-pacheco").outcomes(transient=10_000)
    print(outcomes.pivot(index="benefit", columns="scoring", values="cooperation").round(3))
