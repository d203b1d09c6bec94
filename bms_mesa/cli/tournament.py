"""`bms tournament`: all pairings, without a lattice."""

from typing import Annotated, Any

from bms_mesa.cli import flags
from bms_mesa.cli.flags import flag
from bms_mesa.cli.printing import label, print_table
from bms_mesa.games.classification import classify


def _save(out: str, overwrite: bool, game: Any, noise: Any) -> None:
    from bms_mesa.paper.drawing import tournament_figure
    from bms_mesa.plots.figures import save_figure
    from bms_mesa.storage.folders import claim
    from bms_mesa.storage.manifest import write_manifest
    from bms_mesa.theory import pairings

    with claim(out, overwrite) as folder, folder.replacing() as staging:
        pairings.tournament(game, noise).to_csv(staging / "payoffs.csv")
        pairings.tournament_winners(game, noise).to_csv(staging / "winners.csv")
        formulas = pairings.tournament_coefficients(noise).apply(pairings.formula, axis=1)
        ranking = pairings.tournament_ranking(game, noise).assign(formula=formulas)
        ranking.to_csv(staging / "ranking.csv")
        save_figure(tournament_figure(noise=noise), staging / "tournament")
        write_manifest(staging, "tournament", {"game": str(game), "noise": noise})
    print(f"\nSaved in {out}")


@flags.model_flags(("game", "payoffs", "noise"))
def tournament(
    out: Annotated[str | None, flag("out", "DIR", "Also save the matrices and a figure.")] = None,
    overwrite: flags.Overwrite = False,
    **options: Any,
) -> None:
    """Rank the 16 strategies by exact payoffs, without a lattice."""
    game, noise = flags.config_from(options).game, options["noise"] or "0"

    from bms_mesa.games.payoffs import payoffs_of
    from bms_mesa.storage.folders import read_path, stored_work
    from bms_mesa.theory import pairings

    if out is not None:
        stored_work(read_path(out), overwrite, None)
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
