"""Refusing work that cannot fit in memory, before any of it starts."""

from pathlib import Path

import psutil

from bms_mesa.errors import InputError
from bms_mesa.fast.scope import fits_planes
from bms_mesa.rules.config import Config

_CGROUP_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


def lattice_bytes(config: Config, engine: str) -> int:
    """About the most that one run holds while it advances."""
    per_cell = 1500 if engine == "agents" else 8 if fits_planes(config) else 60
    return per_cell * config.size**2


def readable(size: float) -> str:
    """A number of bytes in the unit that suits it."""
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} TB"


def available_bytes() -> int:
    """Free memory, or a container's limit if that is less."""
    texts = [path.read_text().strip() for path in map(Path, _CGROUP_LIMITS) if path.is_file()]
    return min([psutil.virtual_memory().available, *(int(t) for t in texts if t.isdigit())])


def require_memory(parts: dict[str, int]) -> None:
    """`parts` maps the advice for shrinking each part to its bytes."""
    needed = sum(parts.values())
    if needed > 50_000_000 and needed > (available := available_bytes()):
        raise InputError(
            f"This needs about {readable(needed)} of memory, and {readable(available)} is "
            f"available. {max(parts, key=parts.__getitem__)}"
        )


def require_lattice_memory(config: Config, engine: str) -> None:
    other = ", or use the fast engine" if engine == "agents" else ""
    require_memory({f"Lower size{other}.": lattice_bytes(config, engine)})
