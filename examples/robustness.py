"""Does [1,0,1,1] still win under other rules? Prints the table in docs/robustness.md."""

import bms_mesa as bms

SETTINGS = {
    "pd, ε=0.01": bms.Config(game="pd", noise=0.01),
    "pd, ε=0.25": bms.Config(game="pd", noise=0.25),
    "chicken, ε=0.1": bms.Config(game="chicken", noise=0.1),
}
RULES: dict[str, dict[str, object]] = {
    "The paper's": {},
    "Fermi, K=0.1": {"imitation": "fermi"},
    "Asynchronous": {"timing": "asynchronous"},
    "Mutation 0.001": {"mutation": 0.001},
    "Mutation 0.05": {"mutation": 0.05},
    "Memory 0.5": {"memory": 0.5},
    "Memory 1": {"memory": 1},
}


def outcome(config: bms.Config, steps: int = 5000, runs: int = 20) -> str:
    """The share of [1,0,1,1], in bold if it leads, and otherwise with the leader's."""
    summary = bms.simulate(config, steps, runs, seed=1, every=steps).summary()
    mean, low, high = summary.loc["CDCC", ["mean", "ci_low", "ci_high"]]
    own, leader = f"{mean:.2f} ({low:.2f}–{high:.2f})", summary["mean"].idxmax()
    if leader == "CDCC":
        return f"**{own}**"
    return f"{own}; {bms.Strategy.parse(leader).label} {summary['mean'].max():.2f}"


if __name__ == "__main__":
    print("| Rule |", " | ".join(SETTINGS), "|\n| --- | --- | --- | --- |")
    for name, rule in RULES.items():
        cells = (outcome(config.replace(**rule)) for config in SETTINGS.values())
        print(f"| {name} |", " | ".join(cells), "|", flush=True)
