"""One self-contained page about a rerun of the paper."""

import base64
from pathlib import Path

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from bms_mesa.configuration.config import DEFAULTS
from bms_mesa.games.payoffs import GAMES
from bms_mesa.games.strategies import Strategy
from bms_mesa.paper import broader, table_one
from bms_mesa.paper.specifications import CHOSEN, LATTICE_FIGURES, heading
from bms_mesa.storage.manifest import Facts
from bms_mesa.version import __version__


def command(facts: Facts, all_figures: bool) -> str:
    """The command that makes this report."""
    words = ["bms paper", f"--seed {facts['seed']}", "--quick" if facts["quick"] else ""]
    words += [] if all_figures else [f"--figure {','.join(facts['figures'])}"]
    changed = {name: value for name, value in facts["reading"].items() if value != DEFAULTS[name]}
    words += [f"--{name.replace('_', '-')} {value}" for name, value in changed.items()]
    return " ".join(filter(None, words))


def write_report(
    folder: Path, facts: Facts, claims: pd.DataFrame, comparisons: pd.DataFrame | None
) -> None:
    """`folder` already holds the figures."""

    def picture(name: str, kind: str = "figure") -> str:
        content = (folder / "figures" / f"{kind}-{name}.png").read_bytes()
        return f"data:image/png;base64,{base64.b64encode(content).decode()}"

    pages = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined
    )
    pages.filters["vector"] = lambda letters: Strategy.parse(letters).vector
    tournament = "1" in facts["figures"]
    page = pages.get_template("report.html.j2").render(
        **facts,
        version=__version__,
        command=command(facts, comparisons is not None),
        default_reading=facts["reading"].items() <= DEFAULTS.items(),
        claims=claims.to_dict("records"),
        follow_ups=claims.attrs["follow_ups"],
        statements=[]
        if comparisons is None
        else list(comparisons.groupby("statement", sort=False)),
        verdict=broader.verdict,
        broader_runs=min(broader.RUNS, facts["runs"]),
        specifications=LATTICE_FIGURES,
        chosen=CHOSEN,
        heading=heading,
        picture=picture,
        games=list(GAMES),
        table=table_one.comparison().to_dict("index") if tournament else None,
        errata=table_one.findings() if tournament else None,
        tolerance=table_one.TOLERANCE,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
