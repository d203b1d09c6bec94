"""Phase diagrams: the leading strategy and the cooperation over two options."""

from collections.abc import Hashable
from dataclasses import replace
from os import PathLike

import numpy as np
import pandas as pd

from bms_mesa import plots
from bms_mesa.configuration.combinations import only_ranks_matter
from bms_mesa.configuration.config import Config, Options, read_config
from bms_mesa.ensembles.recording import Recording
from bms_mesa.ensembles.windows import read_transient
from bms_mesa.errors import InputError
from bms_mesa.games.families import PARAMETERS
from bms_mesa.games.payoffs import Game
from bms_mesa.model.doubts import warn_of_doubts
from bms_mesa.reading.values import whole
from bms_mesa.scoring.totalistic import Totalistic
from bms_mesa.starts.files import Start, read_initial
from bms_mesa.storage.folders import claim_or_borrow
from bms_mesa.storage.reports import drawing
from bms_mesa.storage.tables import write_csv
from bms_mesa.sweeps import axes
from bms_mesa.sweeps.captions import caption
from bms_mesa.sweeps.execution import take_execution, with_execution_keywords
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.nesting import complete_all, stored_in
from bms_mesa.sweeps.running import settle_seed

SIZE = 50
PLANE = "-1:2:0.075"  # 41 values that cross all 12 games when R=1 and P=0
_REPORTS = ["phase.csv", "phase.png", "phase.pdf"]


def dynamics(config: Config) -> Hashable:
    """Settings with equal values of this have the same cells at every step of every run."""
    degrees = config.population.possible_degrees
    if not (only_ranks_matter(config) and degrees and sum(degrees) < 1000):
        return config
    ranks = np.unique(Totalistic(config, config.population).table, return_inverse=True)[1]
    return ranks.tobytes(), config.replace(game="pd", **dict.fromkeys(PARAMETERS))


def _axes(config: Config | None, options: Options) -> tuple[Config, Options]:
    """The base setting and the options. S and T stand in for axes that are not given."""
    options = axes.with_payoffs(options)
    swept = [name for name, value in options.items() if axes.is_axis(name, value)]
    if set(swept) < {"S", "T"}:
        options = {"T": PLANE, "S": PLANE} | options
        swept = [name for name in "TS" if axes.is_axis(name, options[name])]
    if len(swept) != 2:
        raise InputError(
            f"A phase diagram needs two options with several values, and got "
            f"{', '.join(swept) or 'none'}. Try --T 1:2:0.05 --noise 0:0.25:0.01."
        )
    on_a_lattice = config is None and ("network" not in options or options["network"] == "lattice")
    base = Config(size=SIZE) if on_a_lattice else read_config(config)
    if set(swept) == {"S", "T"}:
        options = {"T": options["T"]} | options
        base = base.replace(game=Game(1, 0, 0, 0)) if config is None else base
    return base, options


def _representatives(
    diagram: Experiment, stored: Experiment | None
) -> tuple[Experiment, list[int]]:
    """One point for each distinct `dynamics`, a stored one if possible; and each point's number."""
    if diagram.agent:  # it may read the payoffs themselves
        return diagram, list(range(len(diagram.points)))
    keys = [dynamics(setting.config) for setting in diagram.settings]
    points = dict(zip(keys, diagram.points, strict=True))
    if stored and (stored.fixed, stored.columns) == (diagram.fixed, diagram.columns):
        for setting, point in zip(stored.settings, stored.points, strict=True):
            if (key := dynamics(setting.config)) in points:
                points[key] = point
    numbers = {key: number for number, key in enumerate(points)}
    return replace(diagram, points=list(points.values())), [numbers[key] for key in keys]


def _attributes(diagram: Experiment, computed: int, transient: int | None) -> Options:
    game, facts = diagram.settings[0].config.played, {"seed": diagram.seed, "computed": computed}
    reference = {"R": float(game.R), "P": float(game.P)} if isinstance(game, Game) else {}
    return {"title": caption(diagram, transient)} | facts | reference


def _recording(steps: int, transient: int | None, stored: Experiment | None) -> Recording:
    """The last step alone, unless a window needs rows. An odd distance sees cycles of two."""
    if (
        stored
        and stored.recording.steps == steps
        and (transient is None or stored.recording.every != steps)
    ):
        return stored.recording
    return Recording(steps, steps if transient is None else (steps - transient) // 100 | 1)


@with_execution_keywords
def phase(
    config: Config | None = None,
    *,
    out: str | PathLike[str] | None = None,
    steps: int = 500,
    runs: int = 10,
    seed: int | None = None,
    initial: Start | None = None,
    transient: int | None = None,
    **options: object,
) -> pd.DataFrame:
    """Map the leading strategy and the cooperation over two options.

    Args:
        config: The options that stay fixed. Without one, size is 50, R is 1 and P is 0.
        out: A folder for the runs, the table and a plot. With it, the same call resumes.
        steps: The length of each run.
        runs: The number of independent runs of each setting.
        seed: From 0 to 2⁶⁴ − 1. Without one, a seed is drawn and recorded.
        initial: The first cells: a file, or a pair (strategies, actions) of arrays. If actions is
            None, the option `opening` gives them.
        transient: If given, each run counts by its mean over the recorded steps after this one, and
            not by its last step.
        options: As in `sweep`. Two of them have several values; by default those are T and S.

    Returns:
        The table of `Sweep.outcomes`, which `plots.phase` draws.

    Example:
        >>> table = bms.phase(T=[1.2, 1.8], noise=[0, 0.1], size=12, steps=10, runs=2, seed=1)
        >>> len(table)
        4
    """
    execution, steps = take_execution(options), whole("steps", steps, 1)
    transient = read_transient(transient, steps)
    with claim_or_borrow(out, execution.overwrite, "phase") as folder:
        stored = stored_in(folder, "runs")
        recording, seed = _recording(steps, transient, stored), settle_seed(seed, stored)
        base, swept = _axes(config, options)
        diagram = Experiment.grid(base, swept, recording, runs, seed, stored, execution.agent)
        diagram = replace(diagram, initial=read_initial(initial, diagram.settings[0].config))
        warn_of_doubts(setting.config for setting in diagram.settings)
        distinct, numbers = _representatives(diagram, stored)
        manifest = "phase", diagram.facts(), _REPORTS
        sweep = complete_all(folder, manifest, {"runs": distinct}, execution)["runs"]
        table = sweep.outcomes(transient).iloc[numbers].reset_index(drop=True)
        table[table.columns[:2]] = pd.DataFrame([setting.labels for setting in diagram.settings])
        table.attrs |= _attributes(diagram, len(distinct.points), transient)
        if out is not None:
            folder.finish(
                lambda staging: write_csv(table, staging / "phase.csv"),
                drawing(lambda: plots.phase(table), "phase"),
            )
    return table
