"""Division without dividing, at sizes that no test can afford to run."""

import numba
import numpy as np
import pytest

import bms_mesa as bms
from bms_mesa.compiling.vectors import WIDTH, load, splat, store
from bms_mesa.fast.turn_draws import modulo, modulus_of
from bms_mesa.fast.two_strategies.torus import neighbor, place_of, torus_of


@numba.njit
def reduce_all(words, by):
    for at in range(0, len(words), WIDTH):
        store(words, at, modulo(load(words, at), by))


@numba.njit
def move_all(cells, torus, direction):
    for at in range(0, len(cells), WIDTH):
        store(cells, at, neighbor(torus, place_of(torus, load(cells, at)), splat(direction)))


@pytest.mark.parametrize("cells", [2, 9, 255, 256, 257, 10**6, 2**24 + 1, 10**9, 2**31 - 1])
def test_a_word_modulo_the_number_of_cells(cells):
    drawn = np.random.default_rng(1).integers(2**32, 2**64, 4096, dtype=np.uint64)
    multiples, ends = drawn - drawn % cells, np.arange(8, dtype=np.uint64)
    words = np.concatenate([drawn, multiples, multiples - 1, ends, ~ends])
    expected = words % cells
    reduce_all(words, modulus_of(cells))
    np.testing.assert_array_equal(words, expected)


@pytest.mark.parametrize("size", [3, 100, 4097, 2**15, 2**15 + 1, 46_340])
def test_neighbors_on_a_torus(size):
    config = bms.Config(size=size)
    lines = np.append([0, 1, size - 2, size - 1], np.random.default_rng(1).integers(0, size, 60))
    row, column = (axis.ravel() for axis in np.meshgrid(lines, lines))
    for direction, (down, right) in enumerate(config.population.offsets):
        cells = row * size + column
        move_all(cells, torus_of(config), direction)
        np.testing.assert_array_equal(cells, (row + down) % size * size + (column + right) % size)
