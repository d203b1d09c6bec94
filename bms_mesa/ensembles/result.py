"""What `simulate` returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from bms_mesa.arrays import Floats
from bms_mesa.ensembles import replay
from bms_mesa.ensembles.clashes import distinct_names
from bms_mesa.ensembles.final_links import FinalLinks
from bms_mesa.ensembles.job import Job
from bms_mesa.ensembles.result_files import ResultData, write_result
from bms_mesa.ensembles.tables import OUTCOMES, captioned, outcome_row, summary_columns
from bms_mesa.ensembles.windows import (
    RunMeans,
    read_transient,
    steps_stood_for,
    warn_of_bias,
    window_means,
)
from bms_mesa.games.mix import in_words
from bms_mesa.games.strategies import ALLC, ALLD
from bms_mesa.games.strategy_sets import SIXTEEN
from bms_mesa.parallel.progress import counted
from bms_mesa.reading.paths import read_path
from bms_mesa.reading.values import whole
from bms_mesa.runs.state import Grid, State
from bms_mesa.storage.folders import Folder, Write, claim
from bms_mesa.storage.reports import drawing
from bms_mesa.storage.tables import write_csv
from bms_mesa.user_code.own_code import own_code
from bms_mesa.version import __version__

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Result:
    """The runs of one setting, as `simulate` and `load` return them.

    Attributes:
        frequencies: A DataFrame with a row for each run and recorded step. Its columns are `run`,
            `step`, each strategy's share, `cooperation`, `payoff`, and any columns of your own.
        strategies: The codes of the final cells, as an array by [run, row, column] or [run, node].
        actions: Their final actions; or None where cells have none.
        rule_state: Such an array for each state that your functions declare.
        shared: For each shared variable, its last value in each run.
        config: The setting. `seed`, `steps`, `runs`, `every`, `engine`, `initial` and `version` say
            how else the result was made.

    Example:
        >>> result = bms.simulate(bms.Config(size=20, noise=0.1), steps=30, runs=4, seed=1)
        >>> list(result.summary().columns)
        ['mean', 'ci_low', 'ci_high', 'fixated', 'name']
    """

    def __init__(
        self,
        job: Job,
        frequencies: pd.DataFrame,
        strategies: Grid,
        actions: Grid | None,
        rule_state: dict[str, Floats] | None = None,
        version: str = __version__,
        _links: dict[int, FinalLinks] | None = None,
    ) -> None:
        self._job, self.rule_state = job, rule_state or {}
        self._links = _links or {}
        self.frequencies, self.strategies, self.actions = frequencies, strategies, actions
        self.config, self.seed, self.engine = job.config, job.seed, job.engine
        self.steps, self.every = job.recording.steps, job.recording.every
        self.runs, self.initial, self.version = len(strategies), job.initial, version
        self.agent_class = job.agent and job.agent.name
        last = frequencies.iloc[job.recording.rows - 1 :: job.recording.rows]
        self.shared = {
            name: last[name].to_numpy(copy=True) for name in own_code(job.config).declared.shared
        }

    def __repr__(self) -> str:
        return f"<Result of {self.describe()}>"

    def _repr_html_(self) -> str:
        survivors = self.summary().query("mean > 0").sort_values("mean", ascending=False)
        if {*self._occurring()} <= {ALLC, ALLD} and self.config.strategies == SIXTEEN:
            survivors = survivors.rename(index=in_words).drop(columns="name")
        return captioned(f"Result of {self.describe()}", survivors)

    def describe(self) -> str:
        """A caption: the setting, the ensemble and the seed."""
        size, runs = self.config.population.caption, counted(self.runs, "run")
        ensemble = f"{size}, {runs}, {counted(self.steps, 'step')}, seed {self.seed}"
        agents = f", {self.agent_class} agents" if self.agent_class else ""
        return f"{self.config.describe()}{agents}; {ensemble}"

    def summary(self, transient: int | None = None) -> pd.DataFrame:
        """A row for each strategy.

        Args:
            transient: If given, each run counts by its mean over the recorded steps after this one,
                and not by its last step.

        Returns:
            The `mean` share over the runs, Student's 95% interval `ci_low` to `ci_high`, and the
            share of runs that are `fixated`, in which the strategy holds 99% of the cells.
        """
        index = pd.Index(self.config.strategies.names, name="strategy")
        return pd.DataFrame(summary_columns(self._means(transient), self._job), index=index)

    def outcomes(self, transient: int | None = None) -> pd.DataFrame:
        """One row, as in `Sweep.outcomes`: the leader, the cooperation and your own columns."""
        names = distinct_names(own_code(self.config).declared.columns, OUTCOMES)
        return pd.DataFrame([outcome_row(self._means(transient), self.config, names)])

    def _means(self, transient: int | None) -> RunMeans:
        measures, steps, marks = (
            self.config.measures,
            self.frequencies["step"],
            self._job.recording.marks,
        )
        if (transient := read_transient(transient, self.steps)) is None:
            return RunMeans(self.frequencies[steps == self.steps][measures].to_numpy(), None)
        warn_of_bias(transient, marks, [self.config])
        rows = self.frequencies[steps > transient][measures].to_numpy()
        weights = steps_stood_for(marks, transient)
        return window_means(rows.T.reshape(len(measures), self.runs, -1), weights)

    def plot(
        self, ax: Axes | None = None, *, log: bool | None = None, y: str | None = None
    ) -> Axes:
        """Mean curves with 95% bands, of the strategies or of the column `y`.

        The step axis is logarithmic for long runs, or by `log`.
        """
        from bms_mesa import plots
        from bms_mesa.plots.curves import column_curve

        if y is not None:
            return column_curve(self.frequencies, y, ax, log)
        return plots.frequencies(self.frequencies, ax, log=log)

    def figure(self) -> Figure:
        """The curves beside the final lattice of run 0, as `save` writes them."""
        from bms_mesa.plots.figures import run_figure

        return run_figure(self.frequencies, self.state(), self.describe())

    def state(self, run: int = 0) -> State:
        """One run at its last step, which plots and measurements take."""
        run = self._run(run)
        actions = np.zeros_like(self.strategies[run]) if self.actions is None else self.actions[run]
        state = State(self.steps, self.strategies[run], actions)
        state.with_own(
            {name: values[run] for name, values in self.rule_state.items()},
            {name: float(values[run]) for name, values in self.shared.items()},
        )
        population = self._job.population(run)
        if run in self._links:
            state.with_links(*self._links[run].on(self.config, population))
        return state.of(self.config, population)

    def graph(self, run: int = 0) -> nx.Graph:
        """One run as a networkx graph, whose nodes have their final `strategy` and state.

        Its links are the final ones, with their `weight`. It is directed if the population is, or
        if links have a state: the arrow from i to j then has the state of i's link to j.
        """
        state = self.state(run)
        graph, names = state.population.graph(state.link_state), self.config.strategies.names
        cells, shape = state.strategies.size, state.strategies.shape
        attributes = {"strategy": [names[code] for code in state.strategies.flat]}
        for name, values in state.rule_state.items():
            attributes[name] = values.reshape(cells, *values.shape[len(shape) :]).tolist()
        for cell, node in enumerate(graph):
            graph.nodes[node].update({name: values[cell] for name, values in attributes.items()})
        graph.graph.update(state.shared)
        return graph

    def snapshots(self, steps: Iterable[int], run: int = 0) -> dict[int, State]:
        """One run's lattice at chosen steps, computed again from the seed."""
        marks = replay.read_steps(steps, self.steps, self.config)
        return {state.step: state for state in replay.states(self._job, self._run(run), marks)}

    def animate(self, path: str | PathLike[str], run: int = 0, *, frames: int = 200) -> None:
        """Write one run as a GIF of at most `frames` evenly spaced steps."""
        file = read_path(path, "The animation")
        replay.animate(self._job, self._run(run), file, frames, self._occurring())

    def _occurring(self) -> list[int]:
        """The codes of the strategies that the runs start with, mutate into or come to have."""
        seen = self.frequencies[self.config.strategies.names].max().to_numpy() > 0
        return np.flatnonzero(seen | self._job.given_strategies()).tolist()

    def save(
        self, path: str | PathLike[str], *, overwrite: bool = False, transient: int | None = None
    ) -> None:
        """Write a folder that `bms.load` opens. `transient` is for its summary.csv."""
        transient = read_transient(transient, self.steps)
        with claim(path, overwrite) as folder:
            self._store(folder, transient=transient)

    def _store(
        self, folder: Folder, more: Mapping[str, Write] | None = None, transient: int | None = None
    ) -> None:
        """`more` has further reports, by the pattern of their files."""
        arrays = self.strategies, self.actions, self.rule_state
        data = ResultData(self._job, self.frequencies, *arrays, self.version, self._links)
        folder.store(
            partial(write_result, data, list(more or {})),
            lambda staging: write_csv(self.summary(transient), staging / "summary.csv"),
            drawing(self.figure, "frequencies"),
            *(more or {}).values(),
        )

    def _run(self, run: int) -> int:
        return whole("run", run, 0, self.runs - 1)
