"""`bms tournament`: all pairings, without a lattice."""

from contextlib import nullcontext
from functools import partial
from typing import Annotated, Any

from bms_mesa.cli import flags
from bms_mesa.cli.flags import Flag, flag
from bms_mesa.cli.printing import label, print_table
from bms_mesa.configuration.config import written
from bms_mesa.games.classification import classify
from bms_mesa.games.payoffs import PAYOFFS


def _figure(tables: dict[str, Any], noise: Any, own_set: bool) -> Any:
    from bms_mesa import plots
    from bms_mesa.paper.drawing import tournament_figure
    from bms_mesa.storage.reports import titled

    return (
        titled(plots.winners, tables["winners"], (6, 5))
        if own_set
        else tournament_figure(noise=noise)
    )


@flags.model_flags(("game", "benefit", "cost", "payoffs", *PAYOFFS, "noise", "strategy_set"))
def tournament(
    out: Annotated[str | None, flag("out", "DIR", "Also save the matrices and a figure.")] = None,
    overwrite: flags.Overwrite = False,
    **options: Flag,
) -> None:
    """Rank memory-one strategies by exact payoffs, without a lattice."""
    config = flags.config_from(options | {"interaction": "pairwise"})
    game, noise, own = config.payoffs, str(options["noise"] or 0), config.strategy_set

    from bms_mesa.storage.folders import claim
    from bms_mesa.storage.tables import store_tables
    from bms_mesa.theory import pairings

    formulas = pairings.tournament_coefficients(noise, strategy_set=own).apply(
        pairings.formula, axis=1
    )
    tables = {
        "payoffs": pairings.tournament(game, noise, exact=False, strategy_set=own),
        "winners": pairings.tournament_winners(game, noise, strategy_set=own),
        "ranking": pairings.tournament_ranking(game, noise, strategy_set=own).assign(
            formula=formulas
        ),
    }
    with nullcontext() if out is None else claim(out, overwrite) as folder:
        rows = (
            (r.rank, label(r.Index), f"{r.total:.6g}", r.formula)
            for r in tables["ranking"].itertuples()
        )
        print(f"{game}, noise {noise}: {classify(game)}\n")
        print_table(
            ("rank", "strategy", "total", f"total over the {len(formulas)} opponents"), rows
        )
        if folder:
            facts = {
                "game": str(game),
                "noise": noise,
                "strategy_set": written(config.strategy_set),
            }
            figure = partial(_figure, tables, noise, config.strategy_set is not None)
            store_tables(folder, "tournament", facts, tables, figure)
            print(f"\nSaved in {out}")
