"""A contest: one mutant among residents, until it has every cell or none."""

from typing import NamedTuple

import numpy as np

from bms_mesa.arrays import Key
from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import role_models_of
from bms_mesa.runs.randomness import Purpose, copying_of_run, population_of_run, run_keys
from bms_mesa.runs.state import Grid, own_openings
from bms_mesa.splitmix import one_draw, one_output, pick
from bms_mesa.user_code.own_code import own_code


class Pair(NamedTuple):
    mutant: int
    resident: int


class Tally(NamedTuple):
    """Of some runs. Sums of whole numbers do not depend on how the runs were shared out."""

    fixed: int = 0
    lost: int = 0
    censored: int = 0
    apart: int = 0  # left out, since the network that they drew is disconnected
    fixed_turns: int = 0
    lost_turns: int = 0

    @property
    def runs(self) -> int:
        return sum(self[:4])

    def plus(self, other: "Tally") -> "Tally":
        return Tally(*map(sum, zip(self, other, strict=True)))


def cells_of(config: Config, pair: Pair, mutants: Grid) -> tuple[Grid, Grid]:
    """Strategies and actions, given where the mutants are. A first action is the strategy's pR."""
    codes = np.where(mutants, *pair).astype(np.uint8).reshape(config.population.shape)
    return codes, np.zeros_like(codes) if config.pairwise else own_openings(codes)


def contest_start(config: Config, pair: Pair, seed: int, run: int) -> tuple[Grid, Grid]:
    key, cells = one_output(int(run_keys(seed, run)[0]), 0), config.population.cells
    draw = one_draw(one_output(key, Purpose.INVADER), 0)
    return cells_of(config, pair, np.arange(cells) == pick(draw, cells))


def draws_a_network(config: Config) -> bool:
    second = role_models_of(config)
    return config.population.is_random or bool(second and second.is_random)


def is_apart(config: Config, run_key: Key) -> bool:
    """Whether the links along which cells copy fall into parts, and stay so."""
    population = population_of_run(config, run_key)
    if role_models_of(config) is None:
        return not own_code(config).declared.changes_links and population.pieces() > 1
    copying = copying_of_run(config, run_key, population)
    return bool(copying and copying.role_models.pieces() > 1)
