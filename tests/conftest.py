import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "agg"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process would parse the whole package
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to Ctrl-C
gc.set_threshold(200_000)  # as in the `bms` program
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    from matplotlib import pyplot

    pyplot.close("all")


@pytest.fixture
def unrendered(monkeypatch):
    """Figures are made but saved empty. Rendering would take most of a small sweep's time."""

    def save(figure, stem, formats):
        for suffix in formats:
            Path(f"{stem}.{suffix}").touch()

    monkeypatch.setattr("bms_mesa.plots.figures.save_figure", save)


@pytest.fixture
def bms_command(capsys):
    """Run a command line in this process, and return (exit code, output, errors)."""
    import shlex

    from bms_mesa.cli import main
    from tests.support import as_if_compiled

    def run(line):
        capsys.readouterr()
        with pytest.raises(SystemExit) as end:
            main(shlex.split(line))
        output, errors = capsys.readouterr()
        return end.value.code or 0, output, as_if_compiled(errors)

    return run


@pytest.fixture
def no_computing(monkeypatch):
    """Fail the test if any run starts."""
    from bms_mesa.ensembles.job import Job

    def refuse(*arguments):
        raise AssertionError("a run was started")

    monkeypatch.setattr(Job, "begin", refuse)


@pytest.fixture
def computed(monkeypatch):
    """The (config, run) of each run that the fast engine starts."""
    from bms_mesa.ensembles.job import Job
    from bms_mesa.fast import engine

    runs, begin, begin_all = [], Job.begin, engine.begin_batch

    def count(job, group):
        runs.extend((job.config, run) for run in group)
        return begin(job, group)

    def count_side_by_side(configs, codes, seed, run, initial):
        runs.extend((config, run) for config in configs)
        return begin_all(configs, codes, seed, run, initial)

    monkeypatch.setattr(Job, "begin", count)
    monkeypatch.setattr(engine, "begin_batch", count_side_by_side)
    return runs
