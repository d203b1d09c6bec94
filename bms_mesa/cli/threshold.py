"""`bms threshold`: where a strategy dies out."""

from typing import Annotated

import typer

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
from bms_mesa.cli.printing import label, print_table
from bms_mesa.errors import InputError


@flags.model_flags(execution=True)
def threshold(
    searched: Annotated[str | None, typer.Argument(metavar="OPTION", help="Like cost.")] = None,
    option: Annotated[str | None, flag("option", "OPTION", "The same, as a flag.")] = None,
    between: Annotated[str | None, flag("between", "LOW,HIGH", "The range to search.")] = None,
    strategy: Annotated[str, flag("strategy", "NAME", "The one that dies out.")] = "ALLC",
    tolerance: Annotated[
        str | None, flag("tolerance", "X", "Of the bracket; a hundredth of the range if not given.")
    ] = None,
    out: flags.NewOut = None,
    steps: flags.Steps = "10000",
    runs: flags.Runs = "5",
    seed: flags.Seed = None,
    **options: Flag,
) -> None:
    """Find the value of an option at which a strategy dies out. With --out, it resumes."""
    if between is None or (searched is None) == (option is None):
        raise InputError(
            "Name one option and its range, like: bms threshold multiplier --between 3,5 "
            "--game public-goods --mix C,D"
        )

    from bms_mesa.analysis.thresholds import extinction_threshold, where_it_lives

    folder = flags.out_or_new(out, "threshold")
    plan = {"steps": steps, "runs": runs, "seed": seed, "tolerance": tolerance, "out": folder}
    keywords = flags.given(plan | options | {"progress": True})
    table = extinction_threshold(None, str(searched or option), between, strategy, **keywords)
    row = table.iloc[0]
    points = (
        (f"{p['value']:.6g}", f"{p['share']:.4f}", f"{p['surviving']:.0%}")
        for p in table.attrs["points"]
    )
    print(table.attrs["title"], end="\n\n")
    print_table((row["option"], "share", "runs that have it"), points, "in points.csv")
    print(f"\n{label(row['strategy'])} {where_it_lives(table)}.")
    for found in table.dropna(subset="threshold").itertuples():
        ends = f"{found.ci_low:.5g} to {found.ci_high:.5g}" if found.runs > 1 else "needs more runs"
        print(
            f"Threshold {found.threshold:.5g}: 95% interval {ends}; these runs bracket it from "
            f"{found.low:.5g} to {found.high:.5g}."
        )
    print(f"Saved in {folder}")
