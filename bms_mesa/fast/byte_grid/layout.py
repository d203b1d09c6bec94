"""Where the cells lie in the flat arrays, and which neighbors each has."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Bytes, Ints
from bms_mesa.compiling.decorators import subroutine
from bms_mesa.compiling.vectors import WIDTH
from bms_mesa.configuration.config import Config
from bms_mesa.populations.lattice import Lattice
from bms_mesa.runs.randomness import TILES, tile_side

_BITS = np.arange(256)[:, None] >> np.arange(8) & 1
ONES = _BITS.sum(axis=1).astype(np.uint8)  # set bits in a byte
_NTH = np.argsort(1 - _BITS, axis=1, kind="stable")  # [mask, k]: where its k-th set bit is
NTH_BIT = ((1 << _NTH) & np.arange(256)[:, None]).astype(np.uint8).ravel()
BYTES = 8 * WIDTH  # in a vector
EACH_BYTE = 0x0101010101010101


class Layout(NamedTuple):
    size: int
    stride: int
    first: int
    last: int
    periodic: bool
    q: int
    side: int  # of a tile of sliced draws
    pairs: int  # of a cell and a neighbor
    offsets: tuple[int, ...]  # always eight; fewer are repeated
    nth_offset: Ints  # [8·mask + k]: the offset of the k-th neighbor in a mask; 0 if it is empty
    links: Bytes  # for each position, a mask of the neighbors that exist; 0 off the lattice
    degree: Bytes
    inside: Bytes
    number: Ints  # of the cell in reading order, which indexes its draws
    edge: Ints  # positions whose number of neighbors is not 4 or 8, or is not q


def _stride(size: int) -> int:
    return TILES * tile_side(size) + 8  # leaves room to write whole vectors of sliced draws


def flat(grid: NDArray, outside: float = 0) -> NDArray:
    """A lattice as a flat array. The last positions let a vector reach beyond the end."""
    size, stride = len(grid), _stride(len(grid))
    values = np.full(stride * stride + BYTES, outside, dtype=grid.dtype)
    square(values, size)[:] = grid
    return values


def square(values: NDArray, size: int) -> NDArray:
    """A view of the cells in a flat array."""
    stride = _stride(size)
    return values[: stride * stride].reshape(stride, stride)[1 : size + 1, 1 : size + 1]


def layout_of(config: Config) -> Layout:
    size, stride = config.size, _stride(config.size)
    lattice = Lattice(size, config.neighborhood, config.population.periodic)
    ones = np.ones((size, size), dtype=np.uint8)
    present = (exists << bit for bit, exists in enumerate(lattice.shifted(ones)))
    links = flat(sum(present, np.zeros_like(ones)))
    offsets = np.resize([down * stride + right for down, right in lattice.offsets], 8)
    nth_offset = offsets[_NTH]
    nth_offset[0] = 0
    degree = ONES[links]
    return Layout(
        size=size,
        stride=stride,
        first=stride + 1,
        last=size * stride + size + 1,
        periodic=config.boundary == "periodic",
        q=config.q,
        side=tile_side(size),
        pairs=int(degree.sum()),
        offsets=tuple(offsets.tolist()),
        nth_offset=nth_offset.ravel(),
        links=links,
        degree=degree,
        inside=flat(ones),
        number=flat(np.arange(size * size).reshape(size, size)),
        edge=np.flatnonzero((degree > 0) & ((degree < config.q) | (config.q == 6))),
    )


@subroutine
def wrap(values: NDArray, layout: Layout) -> None:
    """Fill the halo of a periodic lattice. That of a fixed one never changes."""
    if not layout.periodic:
        return
    size, stride = layout.size, layout.stride
    for start in range(stride, (size + 1) * stride, stride):
        values[start], values[start + size + 1] = values[start + size], values[start + 1]
    for column in range(size + 2):
        values[column] = values[size * stride + column]
        values[(size + 1) * stride + column] = values[stride + column]
