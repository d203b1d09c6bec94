"""From the options to a population."""

from functools import lru_cache

from bms_mesa.populations.base import Population
from bms_mesa.populations.lattice import Lattice


@lru_cache(maxsize=16)
def population_of(size: int, neighborhood: str, boundary: str) -> Population:
    return Lattice(size, neighborhood, boundary == "periodic")
