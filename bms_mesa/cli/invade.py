"""`bms invade`: which strategy spreads in which."""

from typing import Annotated

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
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
    **options: Flag,
) -> None:
    """See whether a block of each strategy spreads in each other."""
    from bms_mesa import plots
    from bms_mesa.analysis import invasion
    from bms_mesa.storage.folders import claim
    from bms_mesa.storage.reports import titled
    from bms_mesa.storage.tables import store_tables

    config = flags.config_from(options)
    if config.population.side and options["size"] is None:
        config = config.replace(size=invasion.SIZE)
    names = config.strategies.names
    plan = flags.given(
        {"steps": steps, "runs": runs, "seed": seed, "block": block, "workers": workers}
    )
    with claim(flags.out_or_new(out, "invade"), overwrite) as folder:
        table = invasion.invade(config, **plan, progress=True)
        matrix = table.pivot(index="invader", columns="resident", values="spreads").loc[
            names, names
        ]
        title = (
            "{0}; a block of {block}×{block} in {1}×{1}, {runs} runs, {steps} steps, seed {seed}"
        )
        title = title.format(config.describe(), config.size, **table.attrs)
        table.attrs["title"] = title
        tables = {"invasion": table, "invasion-matrix": matrix}
        store_tables(
            folder,
            "invasion",
            table.attrs,
            tables,
            lambda: titled(plots.invasion, table, (10.5, 9.5)),
        )
    spreads = matrix > 0.5
    rows = ((label(s), spreads.loc[s].sum(), spreads[s].sum()) for s in names)
    print(f"{title}\nOf the {len(names) - 1} others, in more than half of the runs:\n")
    print_table(("strategy", "invades", "is invaded by"), rows)
    print(f"\nSaved in {folder.path}")
