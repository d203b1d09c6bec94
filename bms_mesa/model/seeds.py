"""The seed of a Mesa model, from whatever Mesa's tools pass."""

from numbers import Integral
from typing import Any

import numpy as np

from bms_mesa.errors import InputError, shown, warn
from bms_mesa.runs.randomness import read_seed


def seed_from(run_seed: object, rng: Any, seed: object, scenario: object) -> int:
    """`run_seed` if given, or else a seed from whatever Mesa accepts as `rng`."""
    given = {"run_seed": run_seed, "rng": rng, "seed": seed}
    used, *unused = [name for name, value in given.items() if value is not None] or ["rng"]
    if any(str(given[name]) != str(given[used]) for name in unused):
        warn(
            f"{unused[0]} has no effect, since {used} is given: runs that differ only in "
            f"{unused[0]} are the same run. Leave out {used}, or vary run for the repeats."
        )
    rng = getattr(scenario, "rng", None) if given[used] is None else given[used]
    if run_seed is not None or rng is None:
        return read_seed(run_seed, "run_seed")
    if isinstance(rng, Integral | float | str):
        return read_seed(rng, "rng")
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise InputError(f"rng must be a seed or a NumPy generator, not {shown(rng)}.") from None
