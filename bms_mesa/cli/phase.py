"""`bms phase`: the leading strategy over two options."""

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag
from bms_mesa.cli.printing import label, print_table


@flags.model_flags(repeated=True, execution=True, size=50, game="R=1,P=0 for S and T")
def phase(
    out: flags.Out = "results/phase",
    steps: flags.Steps = "500",
    runs: flags.Runs = "10",
    seed: flags.Seed = None,
    transient: flags.Transient = None,
    **options: Flag,
) -> None:
    """Map the leading strategy and the cooperation over two options. The same command resumes.

    Give two options a list or a range, like --T 1:2:0.05 --noise 0:0.25:0.01. By default they
    are T and S, each -1:2:0.075.
    """
    from bms_mesa.analysis import phases

    plan = {"out": out, "steps": steps, "runs": runs, "seed": seed, "transient": transient}
    table = phases.phase(**flags.given(plan | options), progress=True)
    print(table.attrs["title"])
    print(f"{len(table):,} settings, of which {table.attrs['computed']:,} have distinct runs\n")
    leads = table["leader"].value_counts().items()
    print_table(
        ("strategy", "leads in"),
        ((label(letters, table["leader"].unique()), f"{n:,}") for letters, n in leads),
    )
    print(f"\nSaved in {out}")
