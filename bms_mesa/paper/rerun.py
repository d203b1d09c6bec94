"""Rerunning the paper into a folder, or continuing there."""

from pathlib import Path
from typing import Any

import pandas as pd

from bms_mesa.configuration.config import READINGS, Config
from bms_mesa.ensembles.recording import Recording
from bms_mesa.errors import InputError
from bms_mesa.games.strategies import LETTERS
from bms_mesa.paper import broader, follow_ups, table_one
from bms_mesa.paper.claims import CLAIMS, FinalShares, score_claims
from bms_mesa.paper.report import write_report
from bms_mesa.paper.specifications import FIGURES, FULL, LATTICE_FIGURES, QUICK, Scale
from bms_mesa.parallel.progress import Meter
from bms_mesa.plots.settings import plain_settings
from bms_mesa.runs.randomness import read_seed
from bms_mesa.storage.folders import claim
from bms_mesa.storage.manifest import Facts
from bms_mesa.sweeps.execution import Execution
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.nesting import complete_all
from bms_mesa.sweeps.stored import Sweep

_REPORTS = ["report.html", "claims.csv", "broader.csv", "data/table-1.csv"]
_REPORTS += ["follow-ups.csv", "figures/claim-*.png", "figures/claim-*.pdf"]
_REPORTS += ["figures/figure-*.png", "figures/figure-*.pdf", "data/figure-*.csv"]


def _experiments(
    config: Config, figures: list[str], scale: Scale, seed: int
) -> dict[str, Experiment]:
    def experiment(points: list[Facts], steps: int, runs: int, every: int | str) -> Experiment:
        fixed = {name: value for name, value in config.options().items() if name not in points[0]}
        return Experiment(fixed, points, Recording(steps, every), runs, seed)

    specifications = [LATTICE_FIGURES[name] for name in figures if name in LATTICE_FIGURES]
    panels = [figure.panel(noise) for figure in specifications for noise in figure.noises]
    experiments = {"runs": experiment(panels, scale.steps, scale.runs, "log")} if panels else {}
    if len(figures) == len(FIGURES):
        runs = min(broader.RUNS, scale.runs)
        experiments["broader-runs"] = experiment(
            broader.extra_points(scale), scale.steps, runs, scale.steps
        )
    for number in follow_ups.FOLLOW_UPS:
        if CLAIMS[number].figure in figures:
            experiments[f"claim-{number}"] = experiment(*follow_ups.plan(number, scale), "log")
    return experiments


def _final_shares(sweeps: dict[str, Sweep], name: str) -> FinalShares:
    return lambda point: sweeps[name].read(last=True, **point)[LETTERS].to_numpy()


def _write_figures(
    folder: Path, facts: Facts, sweep: Sweep | None, later: dict[int, follow_ups.Outcome]
) -> None:
    from bms_mesa.paper import drawing
    from bms_mesa.plots.figures import save_figure

    data, size = folder / "data", facts["size"]
    for subfolder in (data, folder / "figures"):
        subfolder.mkdir()
    changes = [f"{name} {value}" for name, value in Config(**facts["reading"]).changes().items()]
    caption = ", ".join(
        [f"{size}×{size}", f"{facts['runs']} runs", f"seed {facts['seed']}", *changes]
    )
    with Meter("Drawing", len(facts["figures"]), show=True) as meter:
        for name in facts["figures"]:
            if name == "1":
                figure = drawing.tournament_figure(data)
                table_one.comparison().to_csv(data / "table-1.csv")
            elif sweep:
                figure = drawing.lattice_figure(
                    name, sweep, f"PREVIEW: {caption}" if facts["quick"] else caption, data
                )
            save_figure(figure, folder / "figures" / f"figure-{name}")
            meter.add(1)
    for number, outcome in later.items():
        save_figure(drawing.follow_up_figure(outcome), folder / "figures" / f"claim-{number}")


def _refuse_another(path: Path, facts: Facts, stored: Facts) -> None:
    ours, theirs = (known | known.get("reading", {}) for known in (facts, stored))
    names = [name for name in ("seed", "quick", *READINGS) if ours[name] != theirs.get(name)]
    if names:
        found = "; ".join(f"{n} is {theirs.get(n)} there and {ours[n]} here" for n in names)
        raise InputError(
            f"The folder {path} holds a different rerun: {found}. Choose another folder, or pass "
            "--overwrite."
        )


def rerun(
    out: str,
    figures: list[str],
    reading: Config,
    seed: Any,
    quick: bool,
    execution: Execution,
) -> pd.DataFrame:
    """Write the figures, their data and the report, and return the claims.

    Figures that the folder already has stay in it.
    """
    scale = QUICK if quick else FULL
    with claim(out, execution.overwrite, resumes="paper") as folder:
        stored = folder.resumed or {}
        seed = read_seed(stored.get("seed", 1) if seed is None else seed)
        figures = [name for name in FIGURES if name in figures + stored.get("figures", [])]
        facts = {"seed": seed, "quick": quick, "figures": figures} | scale._asdict()
        facts["reading"] = {name: getattr(reading, name) for name in READINGS}
        if stored:
            _refuse_another(folder.path, facts, stored)
        experiments = _experiments(reading.replace(size=scale.size), figures, scale, seed)
        sweeps = complete_all(folder, ("paper", facts, _REPORTS), experiments, execution)

        panels, comparisons = _final_shares(sweeps, "runs"), None
        claims = score_claims(figures, panels, verdicts=not quick)
        if "broader-runs" in sweeps:
            comparisons = broader.compare(scale, panels, _final_shares(sweeps, "broader-runs"))
        later = {
            number: follow_ups.outcome(number, sweeps[f"claim-{number}"])
            for number in follow_ups.FOLLOW_UPS
            if f"claim-{number}" in sweeps
        }
        rows = [(number, "" if quick else o.verdict, o.measured) for number, o in later.items()]
        followed = pd.DataFrame(rows, columns=["id", "verdict", "measured"]).set_index("id")
        claims.attrs["follow_ups"] = followed.to_dict("index")

        def tables(staging: Path) -> None:
            claims.to_csv(staging / "claims.csv", index=False, encoding="utf-8")
            if later:
                followed.to_csv(staging / "follow-ups.csv")
            if comparisons is not None:
                columns = comparisons.columns.drop("agrees") if quick else comparisons.columns
                comparisons[columns].to_csv(staging / "broader.csv", index=False)

        def figures_and_report(staging: Path) -> None:
            with plain_settings():
                _write_figures(staging, facts, sweeps.get("runs"), later)
            write_report(staging, facts, claims, comparisons)

        folder.finish(tables, figures_and_report)
    return claims
