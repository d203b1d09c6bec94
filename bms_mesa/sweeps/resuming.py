"""Finding out what a folder already has of an experiment."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from bms_mesa.errors import InputError
from bms_mesa.storage.manifest import Facts, damaged
from bms_mesa.sweeps import parts
from bms_mesa.sweeps.differences import differences
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.tasks import Missing
from bms_mesa.writing import UNFINISHED, write_whole

Say = Callable[[str], None]


def stored_experiment(folder: Path, manifest: Facts | None) -> Experiment | None:
    try:
        return Experiment.from_manifest(manifest, folder) if manifest else None
    except KeyError as error:
        raise damaged(folder, f"its entry {error} is missing") from None


def refuse_another(folder: Path, experiment: Experiment, stored: Experiment | None) -> None:
    if stored and (found := list(differences(experiment, stored))):
        raise InputError(
            f"The folder {folder} holds a different experiment: {'; '.join(found)}. Only "
            "runs and values can be added. Choose another folder, or pass --overwrite."
        )


def missing_runs(experiment: Experiment, dataset: Path | None) -> Missing:
    """Judged by the names of the parts alone."""
    listed = parts.list_parts(dataset) if dataset else {}
    return [
        (setting, gap)
        for setting in experiment.settings
        for gap in parts.gaps(listed.get(setting.key, []), experiment.runs)
    ]


def _sound_parts(dataset: Path, listed: list[parts.Part], say: Say) -> Iterator[tuple[Any, Any]]:
    """Each sound part, its labels and its measures.

    A kill during relabelling leaves twins; one is dropped.
    """
    reached = 0
    for part in listed:
        if (file := parts.open_checked(dataset, part)) is None:
            say(f"{dataset / part.name} is damaged; its runs are computed again.")
        elif part.runs.start >= reached:
            reached = part.runs.stop
            yield (
                part,
                (
                    list(parts.labels_of(file).items()),
                    file.schema_arrow.names[len(parts.labels_of(file)) + 2 :],
                ),
            )
            continue
        (dataset / part.name).unlink()


def repair(experiment: Experiment, dataset: Path, say: Say) -> None:
    """Leave only sound parts, each run once, and with the experiment's present columns."""
    for leftover in dataset.glob(f"{UNFINISHED}*"):
        leftover.unlink()
    listed = parts.list_parts(dataset)
    for setting in experiment.settings:
        for part, columns in list(_sound_parts(dataset, listed.get(setting.key, []), say)):
            if columns != (list(setting.labels.items()), list(setting.measures)):
                file = parts.open_checked(dataset, part)
                values = parts.all_rows(file, len(part.runs), setting.config.measures)
                new, content = parts.encode(setting, part.runs, experiment.recording.marks, values)
                write_whole(dataset / new.name, content)
                (dataset / part.name).unlink()
