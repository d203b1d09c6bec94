"""`bms fixation`: how often one mutant takes over."""

from typing import Annotated

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
from bms_mesa.cli.printing import print_table


@flags.model_flags(repeated=True, execution=True)
def fixation(
    mutant: Annotated[str, flag("mutant", "NAME", "The strategy of one cell.")] = "ALLC",
    resident: Annotated[str, flag("resident", "NAME", "That of all the others.")] = "ALLD",
    out: flags.NewOut = None,
    runs: flags.Runs = "10000",
    steps: Annotated[str, flag("steps", "N", "After these a run is censored.")] = "100000",
    seed: flags.Seed = None,
    **options: Flag,
) -> None:
    """Measure how often one mutant takes over. With --out, it resumes.

    Any option takes a list or a range, as in batch.
    """
    from bms_mesa.fixation.probability import fixation_probability

    folder = flags.out_or_new(out, "fixation")
    plan = {"steps": steps, "runs": runs, "seed": seed, "out": folder}
    table = fixation_probability(
        None, mutant, resident, **flags.given(plan | options), progress=True
    )
    print(table.attrs["title"], end="\n\n")
    shown = table.drop(columns=["runs", "fixed", "lost", "extinction_time"])
    for name in shown.loc[:, "probability":"fixation_time"]:
        shown[name] = shown[name].map("{:.5g}".format, na_action="ignore")
    print_table(list(shown), shown.itertuples(index=False), "in fixation.csv")
    print(f"\nSaved in {folder}")
