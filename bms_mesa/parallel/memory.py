"""Refusing work that cannot fit in memory, before any of it starts."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from bms_mesa.errors import InputError

_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def readable(size: float) -> str:
    """A number of bytes in the unit that suits it."""
    for unit in ("bytes", "kB", "MB", "GB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} TB"


def _limits() -> Iterator[int]:
    """Of this process's control groups and all above them: SLURM, systemd or a container."""
    groups = {PurePosixPath("/")}
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                groups |= {PurePosixPath(group), *PurePosixPath(group).parents}
    for folder in (str(group).lstrip("/") for group in groups):
        for file in (f"{folder}/memory.max", f"memory/{folder}/memory.limit_in_bytes"):
            with suppress(OSError, ValueError):  # absent, or "max"
                yield int((_GROUPS / file.lstrip("/")).read_text())


def _address_space_left() -> Iterator[int]:
    """Under `ulimit -v` or `ulimit -d`, as some batch systems set them."""
    with suppress(AttributeError):  # psutil has them on Linux and FreeBSD
        process = psutil.Process()
        used = process.memory_info()
        for kind, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
            if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                yield max(0, limit - taken)


def available_bytes() -> int:
    return min([psutil.virtual_memory().available, *_limits(), *_address_space_left()])


def require_memory(parts: dict[str, int]) -> None:
    """`parts` maps the advice for shrinking each part to its bytes."""
    needed = sum(parts.values())
    if needed > 50_000_000 and needed > (available := available_bytes()):
        raise InputError(
            f"This needs about {readable(needed)} of memory, and {readable(available)} is "
            f"available. {max(parts, key=parts.__getitem__)}"
        )
