"""Asynchronous Fermi imitation on one core, beside a plain C loop. About four minutes."""

import tempfile
from functools import partial
from typing import Any

import numpy as np

import bms_mesa as bms
from benchmarks.timing import Work, c_baseline, print_machine, race, report

STANDARD = bms.Config(
    game="weak-pd",
    benefit=1.02,
    mix="C,D",
    neighborhood=4,
    imitation="fermi",
    timing="asynchronous",
)
NETWORK = {"network": "scale-free", "nodes": 10_000, "neighborhood": 8, "benefit": 1.9}
GROUPS = {"game": "public-goods", "benefit": None, "multiplier": 4}


@bms.rule
def written_out(cell: "bms.Cell", K: float = 0.1) -> int:
    other = cell.random_neighbor()
    gain = other.score - cell.score
    return other.strategy if cell.random() < bms.fermi(gain, K) else cell.strategy


def _require_alive(last: Any) -> None:
    if (last.iloc[:, last.columns.get_loc("step") + 1 : -2].max(axis=1) == 1).any():
        raise RuntimeError("A run has died out, so its time says nothing.")


def one_run(steps: int, **changes: Any) -> Work:
    config = STANDARD.replace(**changes)

    def run() -> None:
        _require_alive(bms.simulate(config, steps, seed=1, workers=1).frequencies.tail(1))

    return Work(run, steps * config.population.cells)


def sweep(steps: int, changes: dict[str, Any], option: str, *values: Any) -> Work:
    """Every step is recorded and stored, and the summary and the plot are made."""
    config, swept = STANDARD.replace(**changes), {option: np.linspace(*values).round(6).tolist()}

    def run() -> None:
        with tempfile.TemporaryDirectory() as out:
            done = bms.sweep(config, out=out, steps=steps, runs=1, seed=1, workers=1, **swept)
            _require_alive(done.read(last=True))

    return Work(run, steps * config.population.cells * values[-1])


def contests(**changes: Any) -> Work:
    """With drawing each run's network."""
    options = {"network": "regular", "nodes": 100, "game": "donation", "benefit": 5} | changes
    config = bms.Config(timing="asynchronous", **options)
    run = partial(bms.fixation_probability, config, runs=30_000, seed=1, workers=1)
    return Work(run, 100 * run().eval("fixed * fixation_time + lost * extinction_time")[0])


def beside(yardstick: Work, entries: dict[str, Work], rounds: int) -> None:
    cost = race({"C": yardstick} | entries, rounds)
    for name, seconds in cost.items():
        report(name, f"{seconds * 1e9:.3g} ns a turn, {cost['C'] / seconds:.3g}× C")
    print()


def main() -> None:
    print_machine()
    table = np.random.default_rng(1).random((16, 16)).round(2)
    names = [f"s{n}" for n in range(16)]
    matrix = bms.MatrixGame(
        {n: dict(zip(names, r, strict=True)) for n, r in zip(names, table - table.T, strict=True)}
    )
    sixteen = {"game": "pd", "benefit": None, "mix": None, "noise": 0.1}
    entries = {
        "100×100": one_run(2000),
        "Fermi as a user's rule": one_run(2000, imitation=written_out),
        "with fixed edges": one_run(2000, boundary="fixed"),
        "public goods": one_run(2000, **GROUPS),
        "a matrix of 16": one_run(1000, game=matrix, benefit=None, mix=None),
        "the 16 strategies with noise": one_run(200, **sixteen),
        "death-birth": one_run(500, imitation="death-birth"),
        "birth-death": one_run(200, imitation="birth-death"),
    }
    beside(c_baseline("lattice", 100, 1.02, 2000), entries, 6)
    beside(c_baseline("lattice", 1000, 1.02, 100), {"1000×1000": one_run(100, size=1000)}, 3)
    entries = {
        "scale-free, 10,000 nodes": one_run(2000, **NETWORK),
        "fixation by death-birth, 100 nodes": contests(imitation="death-birth"),
        "fixation by birth-death, 100 nodes": contests(imitation="birth-death"),
    }
    beside(c_baseline("network", 10_000, 1.9, 2000), entries, 5)
    entries = {
        "64 values of b, 200×200, for each": sweep(6000, {"size": 200}, "benefit", 1, 1.03, 64),
        "20 values": sweep(6000, {"size": 200}, "benefit", 1, 1.03, 20),
        "64 values of public goods": sweep(
            3000, GROUPS | {"size": 200}, "multiplier", 3.9, 4.6, 64
        ),
    }
    beside(c_baseline("lattice", 200, 1.02, 1500), entries, 2)


if __name__ == "__main__":
    main()
