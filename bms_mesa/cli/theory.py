"""`bms critical-ratio`, `bms replicator` and `bms rare-mutation`: answers without a simulation."""

from contextlib import nullcontext
from functools import partial
from typing import Annotated

import typer

import bms_mesa as bms
from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
from bms_mesa.cli.printing import label, print_table
from bms_mesa.configuration.config import Config, Options
from bms_mesa.errors import InputError, warn
from bms_mesa.games.families import PARAMETERS
from bms_mesa.games.payoffs import PAYOFFS
from bms_mesa.populations.files.request import KEYS as GRAPH_KEYS
from bms_mesa.populations.names import POPULATION_OPTIONS

_GAME = "game", *PARAMETERS, "payoffs", *PAYOFFS, "interaction", "strategy_set", "mix", "noise"
_WELL_MIXED = "network", "nodes", "imitation", "timing", "temperature", "scoring", "self_play"
Out = Annotated[str | None, flag("out", "DIR", "Also save a table and a figure.")]


@flags.model_flags(
    ("network", *GRAPH_KEYS, *POPULATION_OPTIONS, "weighted", "scoring"), scoring="average"
)
def critical_ratio(
    graph: Annotated[str | None, typer.Argument(metavar="[FILE]", help="A graph.")] = None,
    seed: Annotated[str | None, flag("seed", "N", "Takes the random network of its run 0.")] = None,
    **options: Flag,
) -> None:
    """Compute the b/c above which death-birth favors cooperation on a graph."""
    scoring = str(options.pop("scoring") or "average")
    if (graph and options["network"]) or not (graph or flags.given(options)):
        raise InputError("Give one graph: a file, or a population like --network ring --nodes 100.")
    config = flags.config_from(options | ({"network": graph} if graph else {}))

    from bms_mesa.runs.randomness import population_of_run, read_seed, run_keys

    random, number = config.population.is_random, read_seed(seed)
    if seed and not random:
        warn("seed has no effect here: this population is not random.")
    population = population_of_run(config, run_keys(number, 0)[0])
    ratio = bms.critical_ratio(population, scoring, config.weighted)
    drawn = f", seed {number}" if random else ""
    print(f"{population.caption}{drawn}: the critical ratio is {ratio:.7g}.")
    verdict = f"if b/c is above {ratio:.4g}" if 0 < ratio < float("inf") else "at no benefit"
    print(f"With {scoring.lower()} scoring and weak selection, cooperation is favored {verdict}.")


def _report(kind: str, config: Config, out: str | None, overwrite: bool, *arguments: str) -> None:
    """Print the last shares of the function of this name, and save its table and its plot."""
    from bms_mesa.storage.folders import claim
    from bms_mesa.storage.reports import titled
    from bms_mesa.storage.tables import store_tables

    with nullcontext() if out is None else claim(out, overwrite) as folder:
        table = getattr(bms, name := kind.replace("-", "_"))(config, *arguments)
        shares = table if table.ndim == 1 else table.iloc[-1, 1:-1]
        table.attrs["title"] = ", ".join(f"{n} {v}" for n, v in config.changes().items())
        if folder:
            figure = partial(titled, getattr(bms.plots, name), table)
            tables = {kind: table.to_frame() if table.ndim == 1 else table}
            store_tables(folder, kind, {"config": config.options()}, tables, figure)
    rows = shares[shares > 0].sort_values(ascending=False, kind="stable").items()
    print_table(("strategy", "share"), ((label(n), f"{share:.5g}") for n, share in rows))
    if out is not None:
        print(f"\nSaved in {out}")


def _config(options: Options, **usual: str) -> Config:
    usual |= {"interaction": "pairwise"} if options["strategy_set"] else {}
    return flags.config_from(options | {n: options[n] or value for n, value in usual.items()})


@flags.model_flags((*_GAME, "mutation"))
def replicator(
    time: Annotated[str, flag("time", "X", "How long the equation runs.")] = "100",
    out: Out = None,
    overwrite: flags.Overwrite = False,
    **options: Flag,
) -> None:
    """Solve the replicator equation from the mix, and show the last shares."""
    _report("replicator", _config(options), out, overwrite, time)


@flags.model_flags((*_GAME, *_WELL_MIXED), network="complete", imitation="fermi")
def rare_mutation(out: Out = None, overwrite: flags.Overwrite = False, **options: Flag) -> None:
    """Compute the long-run shares of a well-mixed population in which mutation is rare."""
    config = _config(options, network="complete", imitation="fermi")
    _report("rare-mutation", config, out, overwrite)
