"""From a setting to its kind of scoring."""

from collections.abc import Sequence

from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import is_tallied
from bms_mesa.games.families import PublicGoods
from bms_mesa.populations.base import Population
from bms_mesa.scoring.base import Scoring, WithoutTables
from bms_mesa.scoring.bounds import has_bounds
from bms_mesa.scoring.groups import Groups
from bms_mesa.scoring.pairs import Pairs
from bms_mesa.scoring.tallied import Tallied
from bms_mesa.scoring.totalistic import Totalistic


def scoring_for(
    config: Config, population: Population, degrees: Sequence[int] | None = None
) -> Scoring:
    if not has_bounds(config):
        return WithoutTables(config, population, degrees)
    if isinstance(config.played, PublicGoods):
        return Groups(config, population, degrees)
    if is_tallied(config):
        return Tallied(config, population, degrees)
    if config.pairwise:
        return Pairs(config, population, degrees)
    return Totalistic(config, population, degrees)
