"""Driver of the tuned path: up to eight runs of the paper's rule, as bit planes."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from bms_mesa.fast import plane_stages, tiles
from bms_mesa.fast.draws import NEXT_PLACE, digit_masks
from bms_mesa.fast.lanes import WIDTH, Words, aligned_zeros
from bms_mesa.fast.plane_stages import (
    ACTIONS,
    PENDING,
    PLANES,
    RANK_BITS,
    STRATEGIES,
    PlaneRule,
    Workspace,
)
from bms_mesa.rules.census import MEASURES, float_payoffs
from bms_mesa.rules.config import Config
from bms_mesa.rules.majority import forced_defection, majority
from bms_mesa.rules.randomness import TILES, threshold
from bms_mesa.rules.scoring import payoff_ranks
from bms_mesa.rules.state import Grid, State


def _rank_tables(config: Config) -> NDArray[np.int64]:
    """For each rank bit: truth tables over the count's low bits, as `plane_stages.rank` needs."""
    ranks = payoff_ranks(config)[-1]
    parts = np.array([*ranks[:, :8].reshape(4, 4), [*ranks[:, 8], 0, 0]])
    bits = parts >> np.arange(RANK_BITS)[:, None, None] & 1
    return WIDTH * (bits << np.arange(4)).sum(axis=2)


@lru_cache(maxsize=64)
def _plane_rule(config: Config) -> PlaneRule:
    return PlaneRule(
        moore=config.q == 8,
        stochastic=config.update == "stochastic",
        majority=majority(config, config.q),
        literal=forced_defection(config, config.q) >= 0,
        previous=config.payoff_timing == "previous",
        self_play=config.self_play,
        noisy=config.noise > 0,
        noise=digit_masks(threshold(config.noise)),
        cells=config.size**2,
        payoffs=float_payoffs(config),
        rank_tables=_rank_tables(config),
    )


@lru_cache(maxsize=64)
def _masks(size: int, runs: int) -> tuple[Words, Words, Words, Words]:
    """The fields of a `Workspace` that depend on the tiling alone."""
    tiling, columns = tiles.tiling_of(size, runs), np.arange(WIDTH, dtype=np.uint64) // runs
    inside_rows, inside_columns = tiles.inside_masks(size)
    inside = aligned_zeros(tiling.stride)
    inside[: tiling.width] = np.repeat(inside_columns, runs)
    return columns * NEXT_PLACE, (columns == 0) * ~np.uint64(0), inside_rows, inside


class PlaneLattices:
    """1, 2, 4 or 8 runs that advance together."""

    def __init__(self, config: Config, run_keys: Words, states: list[State]) -> None:
        self.step = states[0].step
        self._size = size = config.size
        self._rule = _plane_rule(config)
        self._tiling = tiling = tiles.tiling_of(size, len(states))
        self._words = aligned_zeros(PLANES * tiling.plane)
        self._cells = np.zeros((TILES * tiling.side,) * 2, dtype=np.uint8)

        self._space = Workspace(
            np.resize(run_keys, WIDTH),
            *_masks(size, len(states)),
            functions=aligned_zeros(16 * WIDTH),
            counts=np.empty((PENDING, len(MEASURES) * WIDTH), dtype=np.int64),
        )
        for lane, state in enumerate(states):
            for grid, planes in zip((state.strategies, state.actions), self._planes(), strict=True):
                self._cells[:size, :size] = grid
                tiles.pack(self._cells, self._words, tiling, lane, *planes)

    def _planes(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """(first plane, number of planes) of the present strategies and actions."""
        return (STRATEGIES + 4 * (self.step % 2), 4), (ACTIONS + self.step % 2, 1)

    def advance(self, stop: int, marks: NDArray, out: NDArray, corner: tuple[int, int]) -> None:
        arguments = self._words, self._tiling, self._rule, self._space
        plane_stages.advance(*arguments, (self.step, stop), marks, out, corner)
        self.step = stop

    def _grid(self, lane: int, first: int, planes: int) -> Grid:
        tiles.unpack(self._words, self._tiling, lane, first, planes, self._cells)
        return self._cells[: self._size, : self._size].copy()

    def state(self, lane: int = 0) -> State:
        strategies, actions = (self._grid(lane, *planes) for planes in self._planes())
        return State(self.step, strategies, actions)
