"""`bms tournament`: all pairings, without a lattice."""

from typing import Annotated, Any

from bms_mesa.cli import flags
from bms_mesa.cli.flags import flag
from bms_mesa.cli.printing import label, print_table
from bms_mesa.games.classification import classify
from bms_mesa.games.payoffs import PAYOFFS


def _figure(noise: Any) -> Any:
    from bms_mesa.paper.drawing import tournament_figure

    return tournament_figure(noise=noise)


def _save(out: str, overwrite: bool, game: Any, noise: Any) -> None:
    from bms_mesa.storage.folders import claim
    from bms_mesa.storage.tables import store_tables
    from bms_mesa.theory import pairings

    formulas = pairings.tournament_coefficients(noise).apply(pairings.formula, axis=1)
    tables = {
        "payoffs": pairings.tournament(game, noise),
        "winners": pairings.tournament_winners(game, noise),
        "ranking": pairings.tournament_ranking(game, noise).assign(formula=formulas),
    }
    with claim(out, overwrite) as folder:
        facts = {"game": str(game), "noise": noise}
        store_tables(folder, "tournament", facts, tables, lambda: _figure(noise))
    print(f"\nSaved in {out}")


@flags.model_flags(("game", "payoffs", *PAYOFFS, "noise"))
def tournament(
    out: Annotated[str | None, flag("out", "DIR", "Also save the matrices and a figure.")] = None,
    overwrite: flags.Overwrite = False,
    **options: Any,
) -> None:
    """Rank the 16 strategies by exact payoffs, without a lattice."""
    game, noise = flags.config_from(options).game, options["noise"] or "0"

    from bms_mesa.games.payoffs import payoffs_of
    from bms_mesa.reading.paths import read_path
    from bms_mesa.storage.folders import inspect
    from bms_mesa.theory import pairings

    if out is not None:
        inspect(read_path(out, "The output folder"), overwrite, None)
    coefficients = pairings.tournament_coefficients(noise)
    rows = (
        (
            row.rank,
            label(row.Index),
            f"{row.total:.6g}",
            pairings.formula(coefficients.loc[row.Index]),
        )
        for row in pairings.tournament_ranking(game, noise).itertuples()
    )
    print(f"{payoffs_of(game)}, noise {noise}: {classify(game)}\n")
    print_table(("rank", "strategy", "total", "total over the 16 opponents"), rows)
    if out is not None:
        _save(out, overwrite, game, noise)
