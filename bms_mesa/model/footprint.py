"""What a run takes of the machine."""

from functools import lru_cache

from bms_mesa.fast.scope import fits_planes
from bms_mesa.machine.memory import require_memory
from bms_mesa.rules.config import Config

_SECONDS_IN_A_CALL = 0.05


@lru_cache(maxsize=64)
def step_cost(config: Config, engine: str) -> float:
    """Rough seconds for one step of one run. It sizes tasks and weighs progress."""
    asynchronous = config.timing == "asynchronous"
    if engine == "agents":
        return (15e-6 if asynchronous else 3e-6) * config.population.cells + 3e-4
    per_cell = 0.25e-9 if fits_planes(config) else 50e-9 if asynchronous else 4e-9
    return per_cell * (config.population.cells**0.5 + 8) ** 2


def stride(cost: float) -> int:
    """The steps of this cost to take in one call, which is short enough for Ctrl-C."""
    return max(1, int(_SECONDS_IN_A_CALL / cost))


def lattice_bytes(config: Config, engine: str) -> int:
    """About the most that one run holds while it advances."""
    per_cell = 1500 if engine == "agents" else 8 if fits_planes(config) else 60
    return per_cell * config.population.cells


def require_lattice_memory(config: Config, engine: str) -> None:
    other = ", or use the fast engine" if engine == "agents" else ""
    require_memory(
        {f"Lower {config.population.size_option}{other}.": lattice_bytes(config, engine)}
    )
