"""The paper's rule on other populations, and the critical ratio. About two minutes."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

from benchmarks.timing import command_cost, numpy_baseline, print_machine, race, report, simulation

RANDOM = "small-world", "regular", "random", "scale-free"
GRAPHS: dict[str, Any] = {
    "scale-free": partial(nx.barabasi_albert_graph, 1000, 2, seed=1),
    "path": partial(nx.path_graph, 1000),
    "lollipop": partial(nx.lollipop_graph, 500, 500),
}


def main() -> None:
    print_machine()
    entries = {f"{n} neighbors": simulation(1000, 1, neighborhood=n) for n in (6, 3)}
    entries |= {f"{name}, 10⁴": simulation(1000, 1, network=name, nodes=10**4) for name in RANDOM}
    entries["scale-free, 10⁶"] = simulation(40, 1, network="scale-free", nodes=10**6)
    entries["complete, 10⁵"] = simulation(100, 1, network="complete", nodes=10**5)
    entries["star, 10⁵"] = simulation(100, 1, network=nx.star_graph(10**5))
    cost = race(entries | {"NumPy baseline": numpy_baseline()}, 4)
    for name, seconds in cost.items():
        report(
            name, f"{seconds * 1e9:.3g} ns a cell, {cost['NumPy baseline'] / seconds:.2g}× NumPy"
        )

    with tempfile.TemporaryDirectory() as folder:
        million = "run --network scale-free --nodes 1000000 --noise 0.1 --steps 50 --runs 1 --out"
        spent = command_cost(*million.split(), f"{folder}/run")
        report("bms run, 10⁶ nodes, 50 steps", "{:.0f} s, {:.0f} MB".format(*spent))
        for name, make in GRAPHS.items():
            nx.write_edgelist(make(), file := Path(folder, "graph.txt"), data=False)
            spent = command_cost("critical-ratio", str(file))
            report(f"bms critical-ratio, {name}, 1,000 nodes", "{:.0f} s, {:.0f} MB".format(*spent))


if __name__ == "__main__":
    main()
