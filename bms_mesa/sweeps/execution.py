"""The keywords that `sweep`, `phase`, `extinction_threshold` and `fixation_probability` share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from bms_mesa.ensembles.job import read_engine
from bms_mesa.parallel.cluster import Scheduler
from bms_mesa.parallel.workers import read_workers
from bms_mesa.user_code.agent_classes import AgentClass, AgentClassLike

Study = TypeVar("Study", bound=Callable[..., object])


@dataclass(frozen=True)
class Execution:
    """Who computes a study, and how it reports."""

    engine: str
    workers: int
    client: Scheduler | None
    overwrite: bool
    progress: bool
    agent: AgentClass | None


def read_execution(
    *,
    engine: str | None = None,
    workers: int | str | None = None,
    client: Scheduler | None = None,
    overwrite: bool = False,
    progress: bool = False,
    agent_class: AgentClassLike | None = None,
) -> Execution:
    """
    Args:
        engine: "fast" or "agents". Both give the same results.
        workers: The number of cores to use; all of them by default.
        client: A Dask client or a scheduler's address, to compute on a cluster.
        overwrite: Whether other results in `out` may be replaced.
        progress: Whether to show a progress bar.
        agent_class: Your subclass of `BMSAgent`, or "FILE.py:Name". It runs on the agents engine.
    """
    agent = AgentClass.read(agent_class)
    engine, workers = read_engine(engine, agent), read_workers(workers)
    return Execution(engine, workers, client, overwrite, progress, agent)


_KEYWORDS = inspect.signature(read_execution).parameters


def take_execution(keywords: dict[str, object]) -> Execution:
    """Remove these keywords from a study's, which leaves the options of the model."""
    given = {name: keywords.pop(name) for name in _KEYWORDS if name in keywords}
    return read_execution(**given)  # type: ignore[arg-type]


def with_execution_keywords(study: Study) -> Study:
    """Show them in the signature and the help of a function that calls `take_execution`."""
    signature = inspect.signature(study)
    *own, options = signature.parameters.values()
    study.__signature__ = signature.replace(parameters=[*own, *_KEYWORDS.values(), options])  # type: ignore[attr-defined]
    if study.__doc__ and read_execution.__doc__:
        described = read_execution.__doc__.partition("Args:\n")[2].rstrip()
        study.__doc__ = study.__doc__.replace("\n\n    Returns:", f"\n{described}\n\n    Returns:")
    return study
