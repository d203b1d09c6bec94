"""Every random draw, as a pure function of (seed, run, step, purpose, cell).

This scheme is frozen: a change here changes the results of published seeds.

The generator is SplitMix64. Its outputs serve as keys of further streams: seed → run → step →
purpose. A draw is a 48-bit fraction, taken from its stream in one of two ways:

- *Whole:* the top of output number `cell` (or `turn`, under asynchronous timing).
- *Sliced:* one output holds the same binary digit of 64 cells. Comparing a fraction with a
  probability needs only the digits up to the first that differs, so this takes about a
  fifth of an output for each cell. Synchronous play on a lattice draws in this way.
"""

import secrets
from copy import copy
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bms_mesa.arrays import Bytes, Ints, Key
from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import role_models_of
from bms_mesa.configuration.selection import refuse_for_network
from bms_mesa.games.mix import Mix
from bms_mesa.populations.base import Population
from bms_mesa.populations.role_models import Copying, copying_in
from bms_mesa.reading.values import whole
from bms_mesa.splitmix import CERTAIN, DIGITS, one_draw, one_output, splitmix

TILES = 8  # sliced draws cut the lattice into 8×8 tiles, one for each bit of an output
OUTPUTS_PER_PLACE = 64  # outputs set aside for the digits of one place in a tile
LEADING = 3  # sliced digits of a neighborhood draw; they decide it when q is 4 or 8


class Purpose(IntEnum):
    """What a draw decides. A new rule takes a new number; none is ever reused."""

    STRATEGY = 0
    ACTION = 1
    NOISE = 2
    NEIGHBORHOOD = 3
    NEIGHBORHOOD_REST = 4
    ROLE_MODEL = 5
    ADOPTION = 6
    MUTATION = 7
    MUTANT = 8
    TURN = 9
    NETWORK = 10
    FURTHER = 11  # an output for each turn, which is the key of as many draws as the turn takes
    INVADER = 12
    SCHEDULE = 13  # what a user's schedule draws, one after another
    SCHEDULED_TURNS = 14  # an output for each call of `world.turns`, which is the key of its cells
    SINGLE_TURNS = 15  # stands for the step's key in the turns that a schedule gives one by one
    LATER_PASSES = 16  # an output for each whole step after the first that a schedule takes in one
    ROLE_MODEL_NETWORK = 17


def read_seed(seed: object, name: str = "seed") -> int:
    """The user's seed, or a newly drawn one for None."""
    return secrets.randbits(32) if seed is None else whole(name, seed, 0, 2**64 - 1)


def run_keys(seed: int, runs: ArrayLike | range) -> NDArray[np.uint64]:
    """The key from which all draws of a run follow, for each of `runs`."""
    return splitmix(splitmix(0, seed), runs)


def threshold(probability: float | Fraction) -> int:
    """An event of this probability happens when its draw is below the threshold."""
    return round(probability * CERTAIN)


def mix_thresholds(config: Config) -> Ints:
    """A draw picks the first strategy whose threshold it is below."""
    return _mix_thresholds(config.mix, tuple(config.strategies.names))


@lru_cache(maxsize=64)
def _mix_thresholds(mix: Mix | None, names: tuple[str, ...]) -> Ints:
    sums = list(accumulate(Fraction(1 if mix is None else mix.get(name, 0)) for name in names))
    return np.array([threshold(part / sums[-1]) for part in sums], dtype=np.int64)


def mutants(config: Config) -> Bytes:
    """The codes among which a mutation picks, all alike."""
    names = config.strategies.names
    return np.array([names.index(name) for name in config.mix or names], dtype=np.uint8)


def population_of_run(config: Config, run_key: Key) -> Population:
    population = config.population.drawn(splitmix(splitmix(run_key, 0), Purpose.NETWORK)[0])
    if config.population.possible_degrees is None:
        refuse_for_network(config, population)
    return population


def copying_of_run(config: Config, run_key: Key, population: Population) -> Copying | None:
    """None if cells copy just those that they play in the run's `population`."""
    if (second := role_models_of(config)) is None:
        return copying_in(population) if population.is_directed else None
    return copying_in(second.drawn(splitmix(splitmix(run_key, 0), Purpose.ROLE_MODEL_NETWORK)[0]))


def tile_side(size: int) -> int:
    """Cells along a tile's side. The last tiles may reach beyond the lattice."""
    return -(-size // TILES)


class Draws:
    """The draws of one step of one run, as flat arrays over the cells in reading order."""

    def __init__(self, seed: int, run: int, step: int, population: Population) -> None:
        self._key = splitmix(run_keys(seed, run), step)
        self._cells, self._size = population.cells, population.side or 0

    @property
    def on_lattice(self) -> bool:
        return self._size > 0

    def key(self, purpose: Purpose) -> int:
        return one_output(int(self._key[0]), purpose)

    def under(self, key: int) -> "Draws":
        """With this in place of the step's key."""
        other = copy(self)
        other._key = np.array([key], dtype=np.uint64)
        return other

    def whole(self, purpose: Purpose) -> NDArray[np.int64]:
        words = splitmix(splitmix(self._key, purpose), np.arange(self._cells))
        return (words >> np.uint64(64 - DIGITS)).astype(np.int64)

    def further(self, turn: int, number: int) -> int:
        """Of a turn's own stream."""
        return one_draw(one_output(self.key(Purpose.FURTHER), turn), number)

    def sliced(self, purpose: Purpose, digits: int = DIGITS) -> NDArray[np.int64]:
        """The leading `digits` of each cell's draw. Its tile gives the bit, its place the word."""
        side = tile_side(self._size)
        first = np.arange(side * side)[:, None] * OUTPUTS_PER_PLACE
        words = splitmix(splitmix(self._key, purpose), first + np.arange(digits))
        bits = np.unpackbits(words.astype("<u8").view(np.uint8), axis=1, bitorder="little")
        draws = np.zeros((side * side, TILES * TILES), dtype=np.int64)
        for digit in bits.reshape(side * side, digits, -1).swapaxes(0, 1):
            draws = 2 * draws + digit
        tiled = draws.reshape(side, side, TILES, TILES).transpose(2, 0, 3, 1)
        return tiled.reshape(TILES * side, -1)[: self._size, : self._size].ravel()

    def neighborhood(self) -> NDArray[np.int64]:
        """Sliced leading digits, then whole ones, which matter only on a fixed edge."""
        leading = self.sliced(Purpose.NEIGHBORHOOD, LEADING) << (DIGITS - LEADING)
        return leading | (self.whole(Purpose.NEIGHBORHOOD_REST) >> LEADING)

    def turns(self) -> NDArray[np.int64]:
        """The cell that moves at each turn of an asynchronous step: a whole output, modulo."""
        cells = self._cells
        words = splitmix(splitmix(self._key, Purpose.TURN), np.arange(cells))
        return (words % np.uint64(cells)).astype(np.int64)
