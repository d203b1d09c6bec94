"""The only file that knows Mesa's `MultiGrid`."""

from typing import Any

import mesa
from mesa.space import MultiGrid

from bms_mesa.rules.config import Config
from bms_mesa.rules.geometry import neighbors_of


class Lattice(MultiGrid):
    """One agent a cell. Mesa's y axis points up, so `pos` is (column, size − 1 − row)."""

    def __init__(self, config: Config, agents: list[mesa.Agent]) -> None:
        super().__init__(config.size, config.size, torus=config.boundary == "periodic")
        self._config = config
        for cell, agent in enumerate(agents):
            row, column = divmod(cell, config.size)
            self.place_agent(agent, (column, config.size - 1 - row))
        self.link(agents)

    def agent_at(self, row: int, column: int) -> Any:
        return self[column, self.height - 1 - row][0]

    def link(self, agents: list[Any]) -> None:
        """Give each agent its neighbors. `get_neighbors` has another order, which decides ties."""
        size = self.width
        for cell, agent in enumerate(agents):
            around = neighbors_of(self._config, *divmod(cell, size))
            agent.neighbors = [agents[row * size + column] for row, column in around]
