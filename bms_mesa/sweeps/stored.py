"""A sweep in a folder, read only as far as asked."""

from __future__ import annotations

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
from numpy.typing import NDArray

from bms_mesa.configuration.config import Config
from bms_mesa.ensembles.clashes import distinct_names
from bms_mesa.ensembles.tables import (
    OUTCOMES,
    SUMMARY,
    captioned,
    frequency_table,
    outcome_row,
    summary_columns,
)
from bms_mesa.ensembles.windows import (
    RunMeans,
    read_transient,
    steps_stood_for,
    warn_of_bias,
    window_means,
)
from bms_mesa.errors import InputError, unknown
from bms_mesa.games.columns import with_strategies
from bms_mesa.games.mix import in_words
from bms_mesa.games.strategy_sets import StrategySet
from bms_mesa.intervals import interval_for
from bms_mesa.model.doubts import warn_of_stray_code
from bms_mesa.parallel.memory import require_memory
from bms_mesa.storage.manifest import DATASET
from bms_mesa.storage.tables import write_csv
from bms_mesa.sweeps import parts
from bms_mesa.sweeps.captions import caption
from bms_mesa.sweeps.experiment import Experiment, Setting
from bms_mesa.sweeps.selecting import selected

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _joined(tables: list[dict[str, NDArray]]) -> pd.DataFrame:
    names = tables[0] if tables else ()
    return pd.DataFrame({name: np.concatenate([t[name] for t in tables]) for name in names})


class Sweep:
    """The settings of a sweep and their runs, as `sweep` and `load` return them.

    Rows are read from the folder only when they are asked for. Tables have a column for each swept
    option.

    Attributes:
        swept: The names of the swept options.
        path: The folder. `label`, `seed`, `steps`, `runs`, `every` and `version` say how the sweep
            was made.

    Example:
        >>> sweep = bms.sweep(out="noise", noise=[0, 0.1], size=20, steps=30, runs=4, seed=1)
        >>> len(sweep.read(noise=0.1, last=True))
        4
    """

    def __init__(
        self,
        folder: Path,
        experiment: Experiment,
        version: str,
        unfinished: bool = False,
        just_checked: bool = False,
    ) -> None:
        self._experiment, self._just_checked = experiment, just_checked
        self._dataset = folder.absolute() / DATASET
        self.path, self.version, self.label = folder, version, experiment.label
        self.seed, self.runs, self.swept = experiment.seed, experiment.runs, experiment.columns
        self.steps, self.every = experiment.recording.steps, experiment.recording.every
        self.initial = experiment.initial
        self.agent_class = experiment.agent and experiment.agent.name
        self._columns = [*self.swept, "run", "step", *experiment.settings[0].measures]
        self._found: dict[int | None, list[Any]] = {}
        self._known_means: dict[tuple[str, int | None], RunMeans] = {}
        self._parts = parts.list_parts(self._dataset)
        self._settings = [s for s in experiment.settings if self._parts[s.key]]
        gaps = (g for s in experiment.settings for g in parts.gaps(self._parts[s.key], self.runs))
        if (missing := sum(map(len, gaps))) and not unfinished:
            raise InputError(
                f"The sweep in {folder} lacks {missing:,} of its runs. Run the same command to "
                "finish it, or open what it has with bms.load(path, partial=True)."
            )
        for key, listed in self._parts.items():  # a kill during relabelling leaves twins
            self._parts[key] = list({part.runs: part for part in listed}.values())

    def __repr__(self) -> str:
        return f"<Sweep of {len(self._experiment.points):,} settings in {self.path}>"

    def _repr_html_(self) -> str:
        outcomes = self.outcomes()
        if self._has_only_c_and_d():
            outcomes["leader"] = outcomes["leader"].map(in_words)
        return captioned(f"Sweep in {self.path}: {caption(self._experiment)}", outcomes)

    @property
    def settings(self) -> pd.DataFrame:
        """A row for each setting."""
        return pd.DataFrame([setting.labels for setting in self._settings], columns=self.swept)

    @property
    def configs(self) -> list[Config]:
        """The `Config` of each row of `settings`, with any graph or matrix that it has."""
        return [setting.config for setting in self._settings]

    @cached_property
    def frequencies(self) -> pd.DataFrame:
        """All rows."""
        return self.read()

    def read(self, *, last: bool = False, **selection: object) -> pd.DataFrame:
        """The rows of some settings, like `read(noise=[0, 0.1])`; with `last`, of the last step."""
        settings = selected(self._experiment, self._settings, selection)
        marks = self._experiment.recording.marks[-1 if last else 0 :]
        rows = len(settings) * self.runs * len(marks)
        advice = "Read a part of the sweep, like .read(last=True) or .read(noise=0.1)."
        require_memory({advice: 2 * rows * 8 * len(self._columns)})
        tables, lengths = [], []
        for setting in settings:
            measures = setting.config.measures
            for part in self._parts[setting.key]:
                if last:
                    values = self._last_rows(part).T
                else:
                    values = parts.all_rows(self._open(part), len(part.runs), measures)
                tables.append(frequency_table(part.runs, marks, values, measures))
            lengths.append(sum(len(part.runs) for part in self._parts[setting.key]) * len(marks))
        if not tables:
            return pd.DataFrame(columns=self._columns)
        table = pd.concat(tables, ignore_index=True).reindex(
            columns=self._columns[len(self.swept) :]
        )
        return self._labelled(settings, lengths, table)

    def summary(self, transient: int | None = None) -> pd.DataFrame:
        """`Result.summary` for each setting, with `strategy` as a column."""
        tables = [summary for summary, _ in self._statistics(transient)]
        lengths = [len(table["mean"]) for table in tables]
        return self._with_settings(lengths, _joined(tables))

    def outcomes(self, transient: int | None = None) -> pd.DataFrame:
        """For each setting: the leading strategy, its share, cooperation and your own columns.

        At the last step, or from each run's mean over the recorded steps after `transient`.
        """
        rows = pd.DataFrame(row for _, row in self._statistics(transient))
        return self._with_settings(1, rows)

    def plot(self, transient: int | None = None, *, y: str | None = None) -> Figure:
        """Curves, panels or maps, as suits the swept options; or curves of the column `y`.

        If cooperation is all that tells the settings' strategies apart, that is the column.
        """
        from bms_mesa.plots.sweeps import column_figure, suits_curves, sweep_figure

        outcomes, summary = self.outcomes(transient), partial(self.summary, transient)
        title = caption(self._experiment, read_transient(transient, self.steps))
        swept = [self._names_in_statistics[name] for name in self.swept]
        if y is None and suits_curves(outcomes, swept) and self._has_only_c_and_d():
            y = "cooperation"
        if y is None:
            return sweep_figure(outcomes, summary, self.read, swept, title)
        return column_figure(self._statistics_of(y, transient), self.read, swept, y, title)

    def _has_only_c_and_d(self) -> bool:
        """In all settings: ALLC and ALLD, or two named strategies of which one is called C."""
        for setting, (summary, _) in zip(self._settings, self._statistics(None), strict=True):
            config = setting.config
            present = {
                *(config.mix or config.strategies.names),
                *summary["strategy"][summary["mean"] > 0],
            }
            is_named_pair = len(present) == 2 and "C" in present
            if not (present <= {"CCCC", "DDDD"} or is_named_pair):
                return False
        return True

    def _statistics_of(self, column: str, transient: int | None) -> pd.DataFrame:
        """For each setting: `mean`, `ci_low`, `ci_high` and perhaps `settled`."""
        measures, rows = self._columns[len(self.swept) + 2 :], []
        if column not in measures:
            raise unknown("column", column, measures)
        for setting in self._settings:
            row: dict[str, object] = dict.fromkeys(("mean", "ci_low", "ci_high"), np.nan)
            if column in setting.config.measures:
                means, place = (
                    self._means(setting, read_transient(transient, self.steps)),
                    setting.config.measures.index(column),
                )
                interval = interval_for(column, setting.config.strategies.names)
                row = dict(zip(row, map(float, interval(means.values[:, place])), strict=True))
                if (settled := means.settled()) is not None:
                    row["settled"] = settled[place]
            rows.append(row)
        return self._with_settings(1, pd.DataFrame(rows))

    @property
    def _own_columns(self) -> list[str]:
        return self._columns[self._columns.index("payoff") + 1 :]

    def _write_summary(self, transient: int | None, folder: Path) -> None:
        summary = self.summary(transient)
        if self.label:
            summary.insert(0, "label", self.label, allow_duplicates=True)
        write_csv(summary, folder / "summary.csv")
        write_csv(self.outcomes(transient), folder / "outcomes.csv")

    @cached_property
    def _names_in_statistics(self) -> dict[str, str]:
        """Of the swept options and the user's state, in `summary` and `outcomes`."""
        states = self._own_columns
        return distinct_names(self.swept, (*SUMMARY, *OUTCOMES)) | distinct_names(states, OUTCOMES)

    def _with_settings(self, lengths: int | list[int], statistics: pd.DataFrame) -> pd.DataFrame:
        table = self._labelled(self._settings, lengths, statistics)
        table.columns = [*map(self._names_in_statistics.get, self.swept), *statistics.columns]
        names = self._columns[len(self.swept) + 2 : self._columns.index("cooperation")]
        return with_strategies(table, StrategySet.named(names))

    def _statistics(self, transient: object) -> list[tuple[dict[str, NDArray], dict[str, Any]]]:
        """For each setting, its rows of `summary` and its row of `outcomes`."""
        transient, marks = read_transient(transient, self.steps), self._experiment.recording.marks
        if transient not in self._found:
            if transient is not None:
                warn_of_bias(transient, marks, (setting.config for setting in self._settings))
            rows = []
            for setting in self._settings:
                means, strategies = self._means(setting, transient), setting.config.strategies
                job = self._experiment.job(setting, "fast")
                if self.initial is None:
                    warn_of_stray_code(setting.config, means.values[:, 1].max())
                summary = {"strategy": np.array(strategies.names)} | summary_columns(means, job)
                rows.append(
                    (summary, outcome_row(means, setting.config, self._names_in_statistics))
                )
            self._found[transient] = rows
        return self._found[transient]

    def _means(self, setting: Setting, transient: int | None) -> RunMeans:
        if (setting.key, transient) not in self._known_means:
            self._known_means[setting.key, transient] = self._read_means(setting, transient)
        return self._known_means[setting.key, transient]

    def _read_means(self, setting: Setting, transient: int | None) -> RunMeans:
        listed, measures = self._parts[setting.key], setting.config.measures
        if transient is None:
            return RunMeans.joined(RunMeans(self._last_rows(part), None) for part in listed)
        first = self._experiment.recording.marks.searchsorted(transient, "right")
        rows = (parts.all_rows(self._open(part), len(part.runs), measures) for part in listed)
        weights = steps_stood_for(self._experiment.recording.marks, transient)
        return RunMeans.joined(window_means(values[:, :, first:], weights) for values in rows)

    def _labelled(
        self, settings: list[Setting], lengths: int | list[int], table: pd.DataFrame
    ) -> pd.DataFrame:
        labels = pd.DataFrame([setting.labels for setting in settings], columns=self.swept)
        repeated = labels.loc[labels.index.repeat(lengths)].reset_index(drop=True)
        return pd.concat([repeated, table], axis=1)

    def _last_rows(self, part: parts.Part) -> NDArray[np.float64]:
        if self._just_checked:
            with (self._dataset / part.name).open("rb") as file:  # PyArrow takes paths for URIs
                return parts.last_rows(pq.read_metadata(file), len(part.runs))
        return parts.last_rows(self._open(part).metadata, len(part.runs))

    def _open(self, part: parts.Part) -> pq.ParquetFile:
        path = self._dataset / part.name
        file = parts.open_checked(self._dataset, part) if path.is_file() else None
        if file is None:
            raise InputError(
                f"{path} is damaged or gone. Run the sweep's command again, which computes only "
                "what is lost, and then load it again."
            )
        return file
