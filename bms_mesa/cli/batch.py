"""`bms batch`: a sweep, from flags or from a TOML file."""

from pathlib import Path
from typing import Annotated

import typer

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
from bms_mesa.cli.printing import label as strategy_label, print_table
from bms_mesa.configuration.config import Options, applying
from bms_mesa.games.mix import in_words
from bms_mesa.populations.files.request import with_graph_files


def _print_plan(out: str | Path, keywords: Options) -> None:
    from bms_mesa.ensembles.windows import read_transient
    from bms_mesa.parallel.memory import readable
    from bms_mesa.parallel.progress import duration
    from bms_mesa.reading.paths import read_path
    from bms_mesa.storage.folders import inspect
    from bms_mesa.storage.manifest import DATASET
    from bms_mesa.sweeps import estimates, resuming, running
    from bms_mesa.sweeps.execution import take_execution

    execution = take_execution(keywords)
    found = inspect(read_path(out, "The output folder"), execution.overwrite, "sweep")
    folder, stored = found.work, resuming.stored_experiment(found.work, found.resumed)
    transient = keywords.pop("transient", None)
    experiment = running.define(stored, agent_class=execution.agent, **keywords)
    read_transient(transient, experiment.recording.steps)
    running.check(experiment, folder, stored, execution)
    missing = resuming.missing_runs(experiment, folder / DATASET if stored else None)

    rows = ([n, *point.values()] for n, point in enumerate(experiment.points, start=1))
    print_table(["setting", *experiment.columns], rows, "settings")
    fixed = {
        n: v
        for n, v in applying(experiment.fixed | experiment.points[0]).items()
        if n in experiment.fixed
    }
    print(
        "\nFixed:",
        ", ".join(f"{name}={value}" for name, value in fixed.items() if value is not None),
    )
    seed = experiment.seed if stored or "seed" in keywords else "to be drawn"
    sizes = len(experiment.points), experiment.runs, experiment.recording.steps
    print("{:,} settings × {:,} runs × {:,} steps,".format(*sizes), f"seed {seed}")
    print(f"Runs to compute: {sum(len(runs) for _, runs in missing):,}")
    print(
        f"Disk: up to {readable(estimates.disk_bytes(experiment, missing))} in {found.path}",
        flush=True,
    )
    seconds = estimates.estimated_seconds(experiment, missing, execution.engine, execution.workers)
    print(
        f"Estimated time: about {duration(seconds)} on {execution.workers} of this machine's cores"
    )


@flags.model_flags(repeated=True, execution=True)
def batch(
    experiment: Annotated[
        Path | None, typer.Argument(metavar="[FILE.toml]", help="Flags override the file.")
    ] = None,
    out: Annotated[
        str | None, flag("out", "DIR", "[default: results/FILE or results/sweep]")
    ] = None,
    steps: Annotated[str | None, flag("steps", "N", "Steps in each run.  [default: 1000]")] = None,
    runs: Annotated[str | None, flag("runs", "N", "Runs of each setting.  [default: 100]")] = None,
    seed: flags.Seed = None,
    every: Annotated[
        str | None, flag("every", "N|log", "Distance between recorded steps.  [default: 1]")
    ] = None,
    label: Annotated[str | None, flag("label", "TEXT", "Names the summary and the plot.")] = None,
    initial: flags.Initial = None,
    legend: flags.Legend = None,
    transient: flags.Transient = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Only print the settings, the disk and the time.")
    ] = False,
    **options: Flag,
) -> None:
    """Sweep options over lists or ranges. The same command resumes.

    Any option takes a list (0,0.01,0.1) or a range with its end (0:0.25:0.05). Repeat --mix to
    sweep mixes.
    """
    from bms_mesa.parallel.progress import counted
    from bms_mesa.sweeps.axes import overridden
    from bms_mesa.sweeps.experiment_file import read_experiment_file
    from bms_mesa.sweeps.running import sweep

    own = {"out": out, "steps": steps, "runs": runs, "seed": seed, "every": every, "label": label}
    typed = flags.typed(
        own | {"initial": initial, "legend": legend, "transient": transient} | options
    )
    keywords = overridden(read_experiment_file(experiment) if experiment else {}, typed)
    keywords = with_graph_files(keywords)
    where = keywords.pop("out", Path("results", experiment.stem if experiment else "sweep"))
    if dry_run:
        _print_plan(where, keywords)
        return
    done = sweep(out=where, progress=True, **keywords)
    outcomes = done.outcomes(keywords.get("transient"))
    measured = [name for name in outcomes if f"{name}_low" in outcomes]
    table = outcomes.drop(columns=[f"{name}_{end}" for name in measured for end in ("low", "high")])
    mixed = {name for config in done.configs for name in config.mix or config.strategies.names}
    table["leader"] = [strategy_label(name, mixed) for name in table["leader"]]
    if "mix" in table:
        table["mix"] = table["mix"].map(in_words, na_action="ignore")
    for name in ("share", *measured):
        table[name] = table[name].map("{:.3f}".format, na_action="ignore")
    print_table(list(table), table.itertuples(index=False), "in summary.csv")
    ensemble = f"{counted(done.runs, 'run')} of {counted(done.steps, 'step')} for each setting"
    print(f"\n{ensemble}, seed {done.seed}. Saved in {done.path}")
