"""The tables that say what a turn does with a cell's byte."""

from functools import lru_cache

import numpy as np

from bms_mesa.arrays import Bytes, Ints
from bms_mesa.compiling.structs import Struct
from bms_mesa.compiling.vectors import WIDTH
from bms_mesa.configuration.config import Config
from bms_mesa.fast.adoption import adoption_thresholds
from bms_mesa.scoring.majority import FORCED, replies
from bms_mesa.scoring.totalistic import Totalistic
from bms_mesa.splitmix import CERTAIN, DIGITS

SECOND, COOPERATORS, MUTUAL = range(3)  # in a tally: cells of the second strategy, and so on
ROUGH = 7  # so that a byte has room for certainty


class Moves(Struct):
    """A move is 2 × a cell's byte + whether it copies."""

    states: int
    adoption: Ints  # [own byte × states + the other's]: a lower draw copies
    attention: Bytes  # likewise: unless a draw's `ROUGH` digits are lower, nothing happens
    on_rim: Bytes  # by byte
    after: Bytes  # by move: the cell's new byte
    tallies: Ints  # by move: a vector of what it adds to the tally


@lru_cache(maxsize=16)
def moves_of(config: Config, codes: tuple[int, int]) -> Moves:
    scoring = Totalistic(config, config.population)
    situations, bits = len(scoring.table), replies(scoring)
    byte = np.arange(4 * situations)
    second, rim, seen = byte // (2 * situations), byte // situations % 2, byte % situations
    adoption = adoption_thresholds(config, scoring.table, scoring.table, config.q)[seen][:, seen]
    adoption[second[:, None] == second] = 0

    then = second[:, None] ^ np.arange(2)
    actions = np.take(codes, then) >> bits[seen, None] & (bits[seen, None] != FORCED)
    change = actions - (seen & 1)[:, None]
    tallies = np.zeros((len(byte), 2, WIDTH), dtype=np.int64)
    tallies[..., SECOND], tallies[..., COOPERATORS] = then - second[:, None], change
    tallies[..., MUTUAL] = change * ((seen & ~1) + config.self_play)[:, None]
    after = byte[:, None] + 2 * situations * tallies[..., SECOND] + change
    attention = -(-np.where(change[:, :1], CERTAIN, adoption) >> DIGITS - ROUGH)
    return Moves(
        states=len(byte),
        adoption=adoption.ravel(),
        attention=attention.astype(np.uint8).ravel(),
        on_rim=rim.astype(np.uint8),
        after=after.astype(np.uint8).ravel(),
        tallies=tallies.ravel(),
    )
