"""Where cells lie on a torus, by arithmetic on vectors.

A *place* is a cell's row and column in the two halves of a lane. A *spot* is the two of them in
256ths of the way round, which is enough to tell that two cells are far apart.
"""

import numpy as np

from bms_mesa.arrays import Bytes, Ints
from bms_mesa.compiling.decorators import inline
from bms_mesa.compiling.structs import Struct
from bms_mesa.compiling.vector_views import multiply_halves
from bms_mesa.compiling.vectors import Vector
from bms_mesa.configuration.config import Config
from bms_mesa.fast.turn_draws import reduced, times
from bms_mesa.populations.lattice import STEPS

_BOTH = 1 << 32 | 1


class Torus(Struct):
    size: int
    q: int
    inverse: int  # a cell's row is cell × inverse >> shift
    shift: int
    steps: int  # in each half, two bits a direction for the step + 1; a honeycomb has two sets
    scale: int  # from a place to its spot
    reach: int  # the most that the spots of two cells with a common neighbor differ by
    offsets: Ints  # from a cell that is not on the rim to its neighbors


def torus_of(config: Config) -> Torus:
    size, steps = config.size, np.array(STEPS[config.neighborhood])
    steps = steps[[0, 1, 2, 1, 2, 3]] if config.q == 3 else steps
    downs, rights = ((steps + 1) << 2 * np.arange(len(steps))[:, None]).sum(axis=0).tolist()
    shift, scale = 31 + (size - 1).bit_length(), 2**32 // size
    return Torus(
        size=size,
        q=config.q,
        inverse=-(-(2**shift) // size),
        shift=shift,
        steps=downs << 32 | rights,
        scale=scale * _BOTH,
        reach=-(-(2**32 - (size - 2) * scale) // 2**24),  # the widest two steps are over the seam
        offsets=steps @ (size, 1),
    )


def rim_of(config: Config) -> Bytes:
    """The cells whose neighbors are not at `offsets`. On a honeycomb, all are taken to be such."""
    inner = np.full((config.size - 2,) * 2, config.q == 3, dtype=np.uint8)
    return np.pad(inner, 1, constant_values=1)


@inline
def place_of(torus: Torus, cell: Vector) -> Vector:
    row = times(cell, torus.inverse) >> torus.shift
    return row << 32 | cell - times(row, torus.size)


@inline
def spot_of(torus: Torus, place: Vector) -> tuple[Vector, Vector]:
    """In the lowest byte of each lane."""
    both = multiply_halves(place, torus.scale)
    return both >> 56, both >> 24


@inline
def neighbor(torus: Torus, place: Vector, direction: Vector) -> Vector:
    """The cell that lies that way."""
    if torus.q == 3:
        direction += 3 * (place + (place >> 32) & 1)
    place += (torus.steps >> 2 * direction & 3 * _BOTH) + (torus.size - 1) * _BOTH
    place = reduced(reduced(place, torus.size * _BOTH), torus.size * _BOTH)
    return times(place >> 32, torus.size) + (place & 0xFFFFFFFF)
