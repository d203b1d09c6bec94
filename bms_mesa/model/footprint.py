"""What a run takes of the machine."""

from bms_mesa.fast.scope import fits_planes
from bms_mesa.machine.memory import require_memory
from bms_mesa.rules.config import Config


def lattice_bytes(config: Config, engine: str) -> int:
    """About the most that one run holds while it advances."""
    per_cell = 1500 if engine == "agents" else 8 if fits_planes(config) else 60
    return per_cell * config.size**2


def require_lattice_memory(config: Config, engine: str) -> None:
    other = ", or use the fast engine" if engine == "agents" else ""
    require_memory({f"Lower size{other}.": lattice_bytes(config, engine)})
