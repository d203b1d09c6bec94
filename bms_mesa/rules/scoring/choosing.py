"""From a setting to its kind of scoring."""

from typing import Any

from bms_mesa.games.families import PublicGoods
from bms_mesa.populations.base import Population
from bms_mesa.rules.config import Config
from bms_mesa.rules.scoring.groups import Groups
from bms_mesa.rules.scoring.pairs import Pairs
from bms_mesa.rules.scoring.totalistic import Totalistic


def scoring_for(config: Config, population: Population, degrees: Any = None) -> Any:
    kind = Groups if isinstance(config.played, PublicGoods) else Totalistic
    return (Pairs if config.pairwise else kind)(config, population, degrees)
