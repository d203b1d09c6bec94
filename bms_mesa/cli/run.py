"""`bms run`: an ensemble of one setting."""

from pathlib import Path
from typing import Annotated, Any

from bms_mesa.cli import flags
from bms_mesa.cli.flags import flag
from bms_mesa.cli.printing import interval, label, print_table


def _print_survivors(result: Any) -> None:
    summary = result.summary().query("mean > 0").sort_values("mean", ascending=False, kind="stable")
    rows = (
        (
            label(row.Index),
            f"{row.mean:.4f}",
            interval(row.ci_low, row.ci_high),
            f"{row.fixated:.0%}",
        )
        for row in summary.itertuples()
    )
    print(result.describe(), end="\n\n")
    print_table(("strategy", "mean", "95% interval", "runs fixated"), rows)


def _write_snapshots(result: Any, marks: list[int], folder: Path) -> None:
    from bms_mesa.plots import lattices
    from bms_mesa.plots.figures import save_figure
    from bms_mesa.storage.lattice_files import write_lattice

    states = result.snapshots(marks)
    (folder / "snapshots").mkdir()
    for step, state in states.items():
        write_lattice(folder / "snapshots" / f"step-{step}.npz", state.strategies, state.actions)
    drawn = list(states.items())[:: -(-len(states) // 24)]
    save_figure(lattices.snapshots(dict(drawn)), folder / "snapshots")


@flags.model_flags()
def run(
    out: flags.NewOut = None,
    steps: flags.Steps = "1000",
    runs: flags.Runs = "100",
    seed: flags.Seed = None,
    every: flags.Every = "1",
    engine: flags.Engine = "fast",
    workers: flags.Workers = None,
    initial: Annotated[Path | None, flag("initial", "FILE", "A starting lattice.")] = None,
    snapshots: Annotated[
        str | None, flag("snapshots", "STEPS", "Save run 0 at these steps, like 0,10,100.")
    ] = None,
    animate: Annotated[Path | None, flag("animate", "FILE.gif", "Save run 0 as a GIF.")] = None,
    overwrite: flags.Overwrite = False,
    **options: Any,
) -> None:
    """Run one setting many times, and show which strategies survive."""
    config = flags.config_from(options)

    from bms_mesa.ensembles import replay
    from bms_mesa.ensembles.job import Recording
    from bms_mesa.ensembles.result_files import write_result
    from bms_mesa.ensembles.simulation import simulate
    from bms_mesa.storage.folders import claim
    from bms_mesa.storage.lattice_files import read_lattice
    from bms_mesa.sweeps.axes import single_values

    start = read_lattice(initial) if initial else None
    if start and options["size"] is None:
        config = config.replace(size=len(start[0]))
    marks, last = [], Recording.read(steps, every).steps
    if snapshots is not None:
        marks = replay.read_steps(single_values("snapshots", snapshots), last, config.size)
    with claim(flags.out_or_new(out, "run"), overwrite) as folder:
        if animate:
            replay.check_animation_path(animate, overwrite)
        plan = {"steps": steps, "runs": runs, "seed": seed, "every": every, "workers": workers}
        result = simulate(config, **flags.given(plan), engine=engine, initial=start, progress=True)
        with folder.replacing() as staging:
            if marks:
                _write_snapshots(result, marks, staging)
            write_result(result, staging)
        _print_survivors(result)
        print(f"\nSaved in {folder.path}")
        if animate:
            result.animate(animate)
            print(f"Animation: {animate}")
