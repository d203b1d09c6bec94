"""Opening whatever a folder holds."""

from os import PathLike

from bms_mesa.ensembles.result import Result
from bms_mesa.ensembles.result_files import read_result
from bms_mesa.errors import InputError, warn
from bms_mesa.reading.paths import read_path
from bms_mesa.storage.manifest import MANIFEST, damaged, read_manifest
from bms_mesa.storage.replacing import SUCCESSOR, whole_successor
from bms_mesa.sweeps.experiment import Experiment
from bms_mesa.sweeps.stored import Sweep


def load(path: str | PathLike[str], *, partial: bool = False) -> Result | Sweep:
    """Open a stored result or sweep. No code of the user's is run.

    Args:
        path: Its folder.
        partial: Whether to open what an unfinished sweep has so far.

    Returns:
        A `Result` or a `Sweep`.

    Example:
        >>> bms.simulate(bms.Config(size=20), steps=5, seed=7).save("saved")
        >>> bms.load("saved").seed
        7
    """
    folder = read_path(path, "The folder")
    unfinished = (folder / SUCCESSOR / MANIFEST).exists() and not whole_successor(folder)
    if whole_successor(folder) or (unfinished and (partial or not (folder / MANIFEST).exists())):
        folder /= SUCCESSOR
    elif unfinished:
        warn(f"This is the old result in {folder}. What is to overwrite it is not finished.")
    manifest = read_manifest(folder)
    if manifest is None:
        problem = f"has no {MANIFEST}" if folder.is_dir() else "is not a folder"
        raise InputError(f"{folder} {problem}. Give a folder that bms wrote.")
    if manifest["kind"] in ("phase", "paper"):
        return load(folder / "runs", partial=partial)
    if manifest["kind"] not in ("result", "sweep"):
        raise InputError(f"{folder} holds tables, not runs. Read its CSV files with pandas.")
    try:
        if manifest["kind"] == "result":
            return Result(*read_result(folder, manifest))
        return Sweep(
            folder, Experiment.from_manifest(manifest, folder), manifest["version"], partial
        )
    except (KeyError, TypeError) as error:
        raise damaged(folder, f"its entry {error} is missing or wrong") from None
