"""From a setting to its kind of scoring."""

from typing import Any

from bms_mesa.populations.base import Population
from bms_mesa.rules.config import Config
from bms_mesa.rules.scoring.totalistic import Totalistic


def scoring_for(config: Config, population: Population, degrees: Any = None) -> Any:
    return Totalistic(config, population, degrees)
