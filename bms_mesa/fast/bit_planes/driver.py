"""As many runs as a vector has lanes, advanced together."""

from functools import lru_cache

import numpy as np

from bms_mesa.arrays import Floats, Ints, Words
from bms_mesa.compiling.decorators import kernel
from bms_mesa.compiling.pointers import as_pointers
from bms_mesa.compiling.vectors import WIDTH, aligned_zeros, load
from bms_mesa.configuration.config import Config
from bms_mesa.fast.bit_planes import tiles
from bms_mesa.fast.bit_planes.census import count, record
from bms_mesa.fast.bit_planes.imitation import imitate, room_for_wins
from bms_mesa.fast.bit_planes.rounds import play, survey
from bms_mesa.fast.bit_planes.rule import (
    ACTIONS,
    PENDING,
    PLANES,
    STRATEGIES,
    PlaneRule,
    Workspace,
    plane_rule,
    strategy_plane,
)
from bms_mesa.fast.bit_planes.ties import Ties, imitate_at_random, random_ties
from bms_mesa.fast.bit_planes.tiles import Tiling, wrap
from bms_mesa.fast.records import PAYOFF
from bms_mesa.fast.sliced import sliced
from bms_mesa.runs.randomness import TILES
from bms_mesa.runs.state import Grid, State


@kernel
def _advance(
    words: Words,
    tiling: Tiling,
    held_rule: PlaneRule,
    held_space: Workspace,
    ties: Ties | None,
    counts: Ints,
    shares: Floats,
    steps: tuple[int, int],
    marks: Ints,
    out: Floats,
    corner: tuple[int, int],
) -> None:
    """Go from one step to another, and record those in `marks` into `out` from (run, row) on."""
    (start, stop), rule, space = steps, as_pointers(held_rule), as_pointers(held_space)
    wrap(words, tiling, ACTIONS, 1, load(space.one_word, 0))
    wrap(words, tiling, strategy_plane(start), 4, load(space.one_word, 0))
    survey(words, tiling, rule, space, start)
    done = written = 0
    for step in range(start, stop + 1):
        if step > start:
            play(words, tiling, rule, space, step)
            if not rule.previous:
                survey(words, tiling, rule, space, step)
            if ties is None:  # decided when compiling, so random ties cost the default nothing
                imitate(words, tiling, rule, space, step)
            else:
                imitate_at_random(words, tiling, space, ties, step)
            if rule.previous:
                survey(words, tiling, rule, space, step)
        if done < len(marks) and marks[done] == step:
            count(words, tiling, rule, space, step, counts[done - written])
            done += 1
            if done == len(marks) or done - written == PENDING:
                at = corner[0], corner[1] + written
                record(out, at, tiling.runs, held_rule, (counts, shares), done - written)
                written = done


@lru_cache(maxsize=64)
def _masks(size: int, runs: int) -> tuple[Words, Words, Words, Words, Words]:
    """The fields of a `Workspace` that depend on the tiling alone."""
    tiling, columns = tiles.tiling_of(size, runs), np.arange(WIDTH, dtype=np.uint64) // runs
    inside_rows, inside_columns = tiles.inside_masks(size)
    inside = aligned_zeros(tiling.stride)
    inside[: tiling.width] = np.repeat(inside_columns, runs)
    cells = np.bitwise_count(inside_rows[:, None] & inside).reshape(-1, WIDTH).sum(axis=0)
    return columns, np.where(columns == 0, ~np.uint64(0), np.uint64(0)), inside_rows, inside, cells


class BitPlaneRuns:
    """1, 2, 4 or 8 runs that advance together."""

    def __init__(self, config: Config, run_keys: Words, states: list[State]) -> None:
        self.step, self.population = states[0].step, config.population
        self._size = size = config.size
        self._rule = plane_rule(config)
        self._tiling = tiling = tiles.tiling_of(size, len(states))
        self._ties = random_ties(config, tiling)
        self._words = aligned_zeros(PLANES * tiling.plane)
        self._cells = np.zeros((TILES * tiling.side,) * 2, dtype=np.uint8)

        self._space = Workspace(
            np.resize(run_keys, WIDTH),
            *_masks(size, len(states)),
            living=np.append(len(config.strategies), np.arange(len(config.strategies) + 1)),
            functions=aligned_zeros(16 * WIDTH),
            flips=sliced(config.noise, size, len(states)),
            wins=room_for_wins(),
        )
        self._counts = np.empty((PENDING, (PAYOFF + 1) * WIDTH), dtype=np.int64)
        for lane, state in enumerate(states):
            for grid, planes in zip((state.strategies, state.actions), self._planes(), strict=True):
                self._cells[:size, :size] = grid
                tiles.pack(self._cells, self._words, tiling, lane, *planes)

    def _planes(self) -> tuple[tuple[int, int], tuple[int, int]]:
        """(first plane, number of planes) of the present strategies and actions."""
        return (STRATEGIES + 4 * (self.step % 2), 4), (ACTIONS, 1)

    def advance(self, stop: int, marks: Ints, out: Floats, corner: tuple[int, int]) -> None:
        arguments = self._words, self._tiling, self._rule, self._space, self._ties, self._counts
        _advance(*arguments, self._counts.view(np.float64), (self.step, stop), marks, out, corner)
        self.step = stop

    def _grid(self, lane: int, first: int, planes: int) -> Grid:
        tiles.unpack(self._words, self._tiling, lane, first, planes, self._cells)
        return self._cells[: self._size, : self._size].copy()

    def state(self, lane: int = 0) -> State:
        strategies, actions = (self._grid(lane, *planes) for planes in self._planes())
        return State(self.step, strategies, actions)
