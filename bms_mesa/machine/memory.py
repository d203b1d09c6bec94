"""Refusing work that cannot fit in memory, before any of it starts."""

from pathlib import Path

import psutil

from bms_mesa.errors import InputError

_CGROUP_LIMITS = "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"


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
