"""The probability that one mutant takes over, for each setting of a sweep."""

from dataclasses import replace
from itertools import chain
from os import PathLike

import numpy as np
import pandas as pd

from bms_mesa import plots
from bms_mesa.configuration.config import Config, read_config
from bms_mesa.ensembles.clashes import distinct_names
from bms_mesa.ensembles.recording import Recording
from bms_mesa.errors import InputError, warn
from bms_mesa.fixation.tasks import TALLIES, Ledger, run_cost, tasks_for
from bms_mesa.games.strategy_sets import Spelling
from bms_mesa.intervals import wilson
from bms_mesa.model.costs import require_run_memory
from bms_mesa.model.doubts import warn_of_doubts
from bms_mesa.parallel import cluster
from bms_mesa.parallel.progress import Meter
from bms_mesa.parallel.workers import run_tasks
from bms_mesa.reading.values import whole
from bms_mesa.runs.contest import Pair, Tally, draws_a_network, is_apart
from bms_mesa.runs.randomness import mutants, run_keys
from bms_mesa.storage import attachments
from bms_mesa.storage.folders import Folder, claim_or_borrow
from bms_mesa.storage.manifest import write_manifest
from bms_mesa.storage.reports import drawing, titled
from bms_mesa.storage.tables import write_csv
from bms_mesa.sweeps.captions import caption
from bms_mesa.sweeps.execution import Execution, take_execution, with_execution_keywords
from bms_mesa.sweeps.experiment import Experiment, Setting
from bms_mesa.sweeps.resuming import refuse_another, stored_experiment
from bms_mesa.sweeps.running import settle_seed
from bms_mesa.theory.fixation import exact_fixation

_FILES = [TALLIES, attachments.FILES, "fixation.csv", "fixation.png", "fixation.pdf"]
_SAMPLE = 16  # random networks that are looked at before any run


def _pair(experiment: Experiment, setting: Setting, engine: str, *names: Spelling) -> Pair:
    """The two codes, once it is sure that the contest can be decided."""
    config = setting.config
    if (pair := Pair(*map(config.strategies.code, names))).mutant == pair.resident:
        raise InputError("The mutant and the resident are the same strategy. Change one.")
    if config.mutation:
        raise InputError("With mutation no strategy takes over for good. Leave out mutation.")
    if config.mix and ({*mutants(config).tolist()}, len({*config.mix.values()})) != ({*pair}, 1):
        warn("mix has no effect here: each run has one mutant among residents.")
    require_run_memory(config, engine)
    sample = range(_SAMPLE if draws_a_network(config) else 1)
    apart = sum(is_apart(config, key) for key in run_keys(experiment.seed, sample))
    if apart > len(sample) // _SAMPLE:
        which = (
            f"{apart} of the first {_SAMPLE} random networks are" if sample[-1] else "The graph is"
        )
        raise InputError(
            f"{which} disconnected, so no mutant can take over. Use a connected one, such as the "
            "largest component, or a higher degree."
        )
    return pair


def _row(setting: Setting, pair: Pair, tally: Tally, known: bool) -> dict[str, object]:
    """Censored runs may end either way, so the interval reaches from none to all of them."""
    runs, cells = tally.runs - tally.apart, setting.config.population.cells
    with np.errstate(invalid="ignore"):
        means = np.divide(
            [tally.fixed, tally.fixed_turns / cells, tally.lost_turns / cells],
            [tally.fixed + tally.lost, tally.fixed, tally.lost],
        )
    low, high = (
        (wilson(tally.fixed, runs)[0], wilson(runs - tally.lost, runs)[1]) if runs else (0, 1)
    )
    row = {"probability": means[0], "ci_low": low, "ci_high": high}
    row |= {
        "neutral": 1 / cells,
        "exact": exact_fixation(setting.config, pair) if known else np.nan,
    }
    row |= {"fixation_time": means[1], "extinction_time": means[2], "runs": runs}
    return row | {name: getattr(tally, name) for name in Tally._fields[:3]}


def _count(
    experiment: Experiment, pairs: list[Pair], folder: Folder, execution: Execution
) -> list[Tally]:
    ledger = Ledger(folder.work, [setting.key for setting in experiment.settings])
    work = [
        (
            s.key,
            experiment.job(s, execution.engine),
            pair,
            range(ledger.tallies[s.key].runs, experiment.runs),
        )
        for s, pair in zip(experiment.settings, pairs, strict=True)
    ]
    cost = sum(len(runs) * run_cost(job) for _, job, _, runs in work)
    with (
        cluster.connected(execution.client) as client,
        Meter("Contesting", cost, execution.progress) as meter,
    ):
        if folder.resumed:
            meter.say(f"{sum(len(piece[3]) for piece in work):,} runs are left in {folder.path}.")
        workers = max(execution.workers, cluster.threads_of(client) if client else 0)
        tasks = chain.from_iterable(tasks_for(*piece, workers) for piece in work)
        try:
            if client:
                cluster.run_on_cluster(tasks, client, meter, ledger.keep)
            else:
                run_tasks(tasks, cost, execution.engine, execution.workers, meter, ledger.keep)
        finally:
            ledger.save()
    return [ledger.tallies[setting.key] for setting in experiment.settings]


def _warn_of_gaps(tallies: list[Tally], steps: int) -> None:
    if censored := sum(tally.censored for tally in tallies):
        warn(
            f"{censored:,} runs are undecided at step {steps:,}. They are censored: left out of "
            "probability, and counted either way in its interval. Raise steps, unless they froze."
        )
    if apart := sum(tally.apart for tally in tallies):
        warn(f"{apart:,} runs drew a disconnected network, and are left out of all columns.")


@with_execution_keywords
def fixation_probability(
    config: Config | None = None,
    mutant: Spelling = "ALLC",
    resident: Spelling = "ALLD",
    *,
    runs: int = 10_000,
    seed: int | None = None,
    steps: int = 100_000,
    out: str | PathLike[str] | None = None,
    **options: object,
) -> pd.DataFrame:
    """Measure how often one mutant, placed at a random cell, takes over the population.

    Args:
        config: The setting. Without one it is the paper's.
        mutant: The strategy of that cell.
        resident: The strategy of all the others.
        runs: The number of independent runs of each setting.
        seed: From 0 to 2⁶⁴ − 1. Without one, a seed is drawn and recorded.
        steps: A run that is undecided after so many steps is `censored`.
        out: A folder for the runs, the table and a plot. With it, the same call resumes.
        options: Options of `Config`, the payoffs R, S, T and P, or parameters of your own
            functions. Each takes one value, a list, or a range such as "0:0.25:0.05".

    Returns:
        A DataFrame with a row for each setting: the `probability` with Wilson's 95% interval
        `ci_low` to `ci_high`, the `neutral` 1/N, the `exact` probability where it is known, the
        mean `fixation_time` and `extinction_time` in steps, and the counts of runs.

    Example:
        >>> ring = bms.Config(network="ring", nodes=10, degree=2, game="donation", benefit=5)
        >>> ring = ring.replace(timing="asynchronous", imitation="death-birth", selection=0.1)
        >>> table = bms.fixation_probability(ring, runs=1000, seed=1)
        >>> print(table["exact"][0].round(5))
        0.14936
    """
    execution, steps = take_execution(options), whole("steps", steps, 1)
    agent, runs = execution.agent, whole("runs", runs, 1, 10**12)
    with claim_or_borrow(out, execution.overwrite, "fixation") as folder:
        stored = stored_experiment(folder.work, folder.resumed)
        plan = Recording(steps, steps), 1, settle_seed(seed, stored), stored, agent
        grid = Experiment.grid(read_config(config), options, *plan)
        experiment = replace(grid, runs=runs)
        settings = experiment.settings
        pairs = [_pair(experiment, s, execution.engine, mutant, resident) for s in settings]
        warn_of_doubts(setting.config for setting in settings)
        refuse_another(folder.path, experiment, stored)
        strategies = settings[0].config.strategies
        names = {role: strategies.names[code] for role, code in pairs[0]._asdict().items()}
        if folder.resumed and not names.items() <= folder.resumed.items():
            raise InputError(
                f"{folder.path} holds a contest of other strategies. Pass --overwrite."
            )
        folder.begin()
        attached = attachments.write_attachments(folder.work, [grid.fixed, *grid.points])
        facts = experiment.facts() | names | {"attachments": attached}
        write_manifest(folder.work, "fixation", facts, _FILES)
        tallies = _count(experiment, pairs, folder, execution)
        rows = zip(settings, pairs, tallies, strict=True)
        table = pd.DataFrame(_row(*row, known=agent is None) for row in rows)
        labels = pd.DataFrame([setting.labels for setting in settings])
        table = pd.concat([labels.rename(columns=distinct_names(labels, [*table])), table], axis=1)
        contest = "One {} among {}".format(
            *(strategies.among(pairs[0])[code].label for code in pairs[0])
        )
        title = f"{contest}: {caption(experiment, when=f'at most {steps:,} steps')}"
        table.attrs = {"title": title, "seed": experiment.seed}
        if out is not None:
            folder.finish(
                lambda staging: write_csv(table, staging / "fixation.csv"),
                drawing(lambda: titled(plots.fixation_probability, table), "fixation"),
            )
    _warn_of_gaps(tallies, steps)
    return table
