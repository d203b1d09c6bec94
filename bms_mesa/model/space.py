"""The only file that knows Mesa's `MultiGrid`."""

from typing import Any

from mesa.space import MultiGrid

from bms_mesa.errors import InputError, shown

SUPPORTED = (
    "Each cell holds exactly one BMSAgent. Between steps you may swap two with grid.swap_pos, or "
    "remove one and place another in its cell."
)


class LatticeSpace(MultiGrid):
    """One agent a cell. Mesa's y axis points up, so `pos` is (column, size − 1 − row).

    Whoever comes to hold a cell alone takes over its neighbors and its draws.
    """

    def __init__(self, population: Any, agents: list[Any]) -> None:
        size = population.side
        super().__init__(size, size, torus=False)
        self.cells = agents  # in reading order
        self._places = [(column, size - 1 - row) for row in range(size) for column in range(size)]
        self._unsettled: set[Any] = set()  # places with no agent or several
        for agent, place in zip(agents, self._places, strict=True):
            super().place_agent(agent, place)
        self.follow(population)

    def agent_at(self, row: int, column: int) -> Any:
        return self[column, self.height - 1 - row][0]

    def follow(self, population: Any) -> None:
        """Give each agent its neighbors. `get_neighbors` has another order, which decides ties."""
        self._population, self.torus = population, population.periodic
        self._neighborhood_cache.clear()
        for cell in range(len(self.cells)):
            self._link(cell)

    def _link(self, cell: int) -> None:
        self.cells[cell].neighbors = [
            self.cells[other] for other in self._population.neighbors(cell)
        ]

    def place_agent(self, agent: Any, pos: Any) -> None:
        super().place_agent(agent, pos)
        self._settle(pos)

    def remove_agent(self, agent: Any) -> None:
        pos = agent.pos
        super().remove_agent(agent)
        self._settle(pos)

    def _settle(self, pos: Any) -> None:
        x, y = pos = int(pos[0]) % self.width, int(pos[1]) % self.height
        if len(self[x, y]) != 1:
            self._unsettled.add(pos)
            return
        self._unsettled.discard(pos)
        cell = (self.height - 1 - y) * self.width + x
        self.cells[cell] = agent = self[x, y][0]
        agent.pos, agent.turn = pos, cell
        for changed in (cell, *self._population.neighbors(cell)):
            self._link(changed)

    def rearrange(self, agents: list[Any]) -> None:
        """Put these agents into the cells, whoever is there."""
        changed = [n for n, agent in enumerate(agents) if self[self._places[n]] != [agent]]
        for cell in changed:
            for agent in list(self[self._places[cell]]):
                self.remove_agent(agent)
        for cell in changed:
            agents[cell].pos = None
            self.place_agent(agents[cell], self._places[cell])

    def check(self) -> None:
        """Refuse what the rules have no meaning for."""
        for pos in self._unsettled:
            raise InputError(f"The cell at {pos} holds {len(self[pos])} agents. {SUPPORTED}")
        if [agent.pos for agent in self.cells] != self._places:
            pos = next(p for a, p in zip(self.cells, self._places, strict=True) if a.pos != p)
            raise InputError(f"The agent at {shown(pos)} has another pos. {SUPPORTED}")
        if self.torus != self._population.periodic:
            raise InputError(
                "grid.torus was changed, which moves no neighbors. Set it back, and use "
                "model.config = model.config.replace(boundary=...)."
            )

    def __getstate__(self) -> tuple[dict[str, Any], list[tuple[Any, list[Any]]]]:
        return self.__dict__, [(agent, agent.neighbors) for agent in self.cells]

    def __setstate__(self, state: tuple[dict[str, Any], list[tuple[Any, list[Any]]]]) -> None:
        self.__dict__.update(state[0])
        for agent, neighbors in state[1]:
            agent.neighbors = neighbors
