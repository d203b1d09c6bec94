"""Evolutionary games with memory-one strategies on a lattice."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from bms_mesa.version import __version__

if TYPE_CHECKING:
    from bms_mesa.analysis.classification import classify
    from bms_mesa.analysis.fates import extinction_times, fixation_times
    from bms_mesa.analysis.invasion import invade
    from bms_mesa.analysis.pairings import (
        tournament,
        tournament_coefficients,
        tournament_ranking,
        tournament_winners,
    )
    from bms_mesa.analysis.phases import phase
    from bms_mesa.analysis.spatial import cluster_sizes, clusters, correlation, interface_density
    from bms_mesa.errors import InputError
    from bms_mesa.experiments.lattice_files import read_lattice, write_lattice
    from bms_mesa.experiments.loading import load
    from bms_mesa.experiments.result import Result
    from bms_mesa.experiments.simulation import simulate
    from bms_mesa.experiments.sweeps.running import sweep
    from bms_mesa.experiments.sweeps.stored import Sweep
    from bms_mesa.model.agent import BMSAgent
    from bms_mesa.model.agents_model import BMSModel
    from bms_mesa.model.fast_model import FastBMSModel
    from bms_mesa.model.schedule import SimultaneousActivation
    from bms_mesa.rules.config import Config
    from bms_mesa.rules.games import GAMES, Game
    from bms_mesa.rules.strategies import STRATEGIES, Strategy

# Each name is imported when it is first used, so that importing the package loads nothing heavy.
_EXPORTS = {
    "analysis.classification": "classify",
    "analysis.fates": "extinction_times fixation_times",
    "analysis.invasion": "invade",
    "analysis.pairings": "tournament tournament_coefficients tournament_ranking tournament_winners",
    "analysis.phases": "phase",
    "analysis.spatial": "cluster_sizes clusters correlation interface_density",
    "errors": "InputError",
    "experiments.lattice_files": "read_lattice write_lattice",
    "experiments.loading": "load",
    "experiments.result": "Result",
    "experiments.simulation": "simulate",
    "experiments.sweeps.running": "sweep",
    "experiments.sweeps.stored": "Sweep",
    "model.agent": "BMSAgent",
    "model.agents_model": "BMSModel",
    "model.fast_model": "FastBMSModel",
    "model.schedule": "SimultaneousActivation",
    "rules.config": "Config",
    "rules.games": "GAMES Game",
    "rules.strategies": "STRATEGIES Strategy",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}
__all__ = ["__version__", *_HOMES]  # noqa: PLE0604


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(f"{__name__}.plots")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "plots"]
