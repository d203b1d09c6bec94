"""`bms run`: an ensemble of one setting."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
from bms_mesa.cli.printing import interval, label, print_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bms_mesa.ensembles.result import Result
    from bms_mesa.storage.folders import Write


def _print_survivors(result: "Result", transient: int | None) -> None:
    summary = result.summary(transient).query("mean > 0")
    occurring = [result.config.strategies.names[code] for code in result._occurring()]
    rows = (
        (
            label(row.Index, occurring),
            f"{row.mean:.4f}",
            interval(row.ci_low, row.ci_high),
            f"{row.fixated:.0%}",
        )
        + (() if transient is None else ("yes" if row.settled else "NO",))
        for row in summary.sort_values("mean", ascending=False, kind="stable").itertuples()
    )
    window = "" if transient is None else f"; means after step {transient:,}"
    print(f"{result.describe()}{window}", end="\n\n")
    head = "strategy", "mean", "95% interval", "runs fixated", "settled"
    print_table(head[:-1] if transient is None else head, rows)


def _print_own_columns(result: "Result", transient: int | None) -> None:
    outcomes = result.outcomes(transient).iloc[0]
    names = [name for name in outcomes.index if f"{name}_low" in outcomes and name != "cooperation"]
    if names:
        print()
        ends = ((outcomes[f"{name}_low"], outcomes[f"{name}_high"]) for name in names)
        rows = (
            (n, f"{outcomes[n]:.5g}", interval(*e, "(no two runs differ)"))
            for n, e in zip(names, ends, strict=True)
        )
        print_table(("column", "mean", "95% interval"), rows)


def _snapshot_reports(result: "Result", marks: list[int]) -> "dict[str, Write]":
    from bms_mesa import plots
    from bms_mesa.storage.lattice_files import state_archive
    from bms_mesa.storage.reports import drawing

    states = cache(lambda: result.snapshots(marks))

    def write_lattices(folder: Path) -> None:
        (folder / "snapshots").mkdir()
        for step, state in states().items():
            archive = state_archive(state, result.config)
            (folder / "snapshots" / f"step-{step}.npz").write_bytes(archive)

    def figure() -> "Figure":
        return plots.snapshots({step: states()[step] for step in marks[:: -(-len(marks) // 24)]})

    pictures = drawing(figure, "snapshots")
    return {"snapshots/step-*.npz": write_lattices, "snapshots.p[nd][gf]": pictures}


@flags.model_flags()
def run(
    out: flags.NewOut = None,
    steps: flags.Steps = "1000",
    runs: flags.Runs = "100",
    seed: flags.Seed = None,
    every: flags.Every = "1",
    engine: flags.Engine = None,
    workers: flags.Workers = None,
    initial: flags.Initial = None,
    legend: flags.Legend = None,
    agent_class: flags.AgentClass = None,
    snapshots: Annotated[
        str | None, flag("snapshots", "STEPS", "Save run 0 at these steps, like 0,10,100.")
    ] = None,
    animate: Annotated[str | None, flag("animate", "FILE.gif", "Save run 0 as a GIF.")] = None,
    transient: flags.Transient = None,
    overwrite: flags.Overwrite = False,
    **options: Flag,
) -> None:
    """Run one setting many times, and show which strategies survive."""
    config = flags.config_from(options)

    from bms_mesa.ensembles import replay
    from bms_mesa.ensembles.recording import Recording
    from bms_mesa.ensembles.simulation import simulate
    from bms_mesa.ensembles.windows import read_transient
    from bms_mesa.reading.lists import read_list
    from bms_mesa.reading.paths import read_path
    from bms_mesa.starts.files import read_initial, sized_for
    from bms_mesa.storage.folders import claim

    start = read_initial(initial, config, any_size=True, legend=legend)
    if start:
        config = config.replace(
            **{k: v for k, v in sized_for(config, start).items() if not options[k]}
        )
    marks, last = [], Recording.read(steps, every).steps
    if snapshots is not None:
        marks = replay.read_steps(read_list("snapshots", snapshots), last, config)
    after = read_transient(transient, last)
    film = None if animate is None else read_path(animate, "--animate")
    with claim(flags.out_or_new(out, "run"), overwrite) as folder:
        if film:
            replay.check_animation_path(film, overwrite)
        plan = {"steps": steps, "runs": runs, "seed": seed, "every": every, "workers": workers}
        plan |= {"engine": engine, "agent_class": agent_class}
        result = simulate(config, **flags.given(plan), initial=start, progress=True)
        result._store(folder, _snapshot_reports(result, marks) if marks else None, after)
        _print_survivors(result, after)
        _print_own_columns(result, after)
        print(f"\nSaved in {folder.path}")
        if film:
            result.animate(film)
            print(f"Animation: {film}")
