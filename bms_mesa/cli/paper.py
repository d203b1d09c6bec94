"""`bms paper`: the whole paper, claim by claim."""

from typing import Annotated

import typer

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
from bms_mesa.cli.printing import print_table
from bms_mesa.configuration.config import READINGS
from bms_mesa.paper.specifications import read_figures
from bms_mesa.reading.paths import read_path


@flags.model_flags(READINGS)
def paper(
    out: flags.Out = "results/paper",
    figure: Annotated[
        list[str] | None, flag("figure", "1-8|stag-hunt", "Only these figures, like 3 or 2,3.")
    ] = None,
    quick: Annotated[
        bool, typer.Option("--quick", help="A small preview, with no verdicts.")
    ] = False,
    seed: Annotated[str | None, flag("seed", "N", "[default: 1]")] = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
    overwrite: flags.Overwrite = False,
    **options: Flag,
) -> None:
    """Rerun the paper, and report which of its claims hold. The same command resumes."""
    figures, reading = read_figures(figure or []), flags.config_from(options)

    from bms_mesa.paper.rerun import rerun
    from bms_mesa.sweeps.execution import read_execution

    execution = read_execution(
        workers=workers, client=scheduler, overwrite=overwrite, progress=True
    )
    claims = rerun(out, figures, reading, seed, quick, execution)
    if quick:
        print("This is a preview: smaller and shorter than the paper, so it gives no verdicts.")
    elif len(claims):
        rows = (
            (row.id, row.figure, row.noise, "yes" if row.reproduced else "NO", row.claim)
            for row in claims.itertuples()
        )
        print_table(("id", "figure", "noise", "reproduced", "claim"), rows)
        print(f"\n{claims['reproduced'].sum()} of {len(claims)} claims are reproduced.")
        for number, later in claims.attrs["follow_ups"].items():
            print(f"Follow-up of claim {number}: {later['verdict']} {later['measured']}")
    print(f"Report: {read_path(out) / 'report.html'}")
