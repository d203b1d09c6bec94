"""`bms invade`: which strategy spreads in which."""

from typing import Annotated, Any

from bms_mesa.cli import flags
from bms_mesa.cli.flags import flag
from bms_mesa.cli.printing import label, print_table


@flags.model_flags(size=50)
def invade(
    out: flags.NewOut = None,
    block: Annotated[str, flag("block", "N", "Side of the square of invaders.")] = "5",
    steps: flags.Steps = "200",
    runs: flags.Runs = "20",
    seed: flags.Seed = None,
    workers: flags.Workers = None,
    overwrite: flags.Overwrite = False,
    **options: Any,
) -> None:
    """See whether a block of each strategy spreads in each other."""
    from bms_mesa.analysis import invasion
    from bms_mesa.games.strategies import LETTERS
    from bms_mesa.plots import measurements
    from bms_mesa.plots.figures import new_figure, save_figure
    from bms_mesa.storage.folders import claim
    from bms_mesa.storage.manifest import write_manifest

    config = flags.config_from(options, size=invasion.SIZE)
    plan = flags.given(
        {"steps": steps, "runs": runs, "seed": seed, "block": block, "workers": workers}
    )
    with claim(flags.out_or_new(out, "invade"), overwrite) as folder, folder.replacing() as staging:
        table = invasion.invade(config, **plan, progress=True)
        matrix = table.pivot(index="invader", columns="resident", values="spreads").loc[
            LETTERS, LETTERS
        ]
        title = (
            "{0}; a block of {block}×{block} in {1}×{1}, {runs} runs, {steps} steps, seed {seed}"
        )
        title = title.format(config.describe(), config.size, **table.attrs)
        table.to_csv(staging / "invasion.csv", index=False)
        matrix.to_csv(staging / "invasion-matrix.csv")
        figure = new_figure(10.5, 9.5, title)
        measurements.invasion(table, figure.subplots())
        save_figure(figure, staging / "invasion")
        write_manifest(staging, "invasion", table.attrs)
    spreads = matrix > 0.5
    rows = ((label(s), spreads.loc[s].sum(), spreads[s].sum()) for s in LETTERS)
    print(f"{title}\nOf the 15 others, in more than half of the runs:\n")
    print_table(("strategy", "invades", "is invaded by"), rows)
    print(f"\nSaved in {folder.path}")
