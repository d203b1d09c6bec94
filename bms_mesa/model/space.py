"""The only file that knows Mesa's spaces: `MultiGrid` for a lattice, `NetworkGrid` for the rest."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import networkx as nx
from mesa.space import MultiGrid, NetworkGrid

from bms_mesa.errors import InputError, shown
from bms_mesa.model.agent import BMSAgent
from bms_mesa.populations.base import Population
from bms_mesa.populations.changing import Changing

Place = Hashable  # Mesa's `pos`
_Pickled = tuple[dict[str, object], list[tuple[BMSAgent, list[BMSAgent]]]]
SUPPORTED = (
    "Each cell holds exactly one BMSAgent. Between steps you may swap two with grid.swap_pos, or "
    "remove one and place another in its cell."
)
_REWIRING = "add_node add_nodes_from remove_node remove_nodes_from add_edge add_edges_from"
_REWIRING += " add_weighted_edges_from remove_edge remove_edges_from clear clear_edges update"


class OneInEachCell:
    """Whoever comes to hold a cell alone takes over its neighbors and its draws."""

    def _fill(
        self, population: Population, agents: list[BMSAgent], places: Sequence[Place]
    ) -> None:
        self.cells, self._places = agents, places  # in the order of the cells
        self._numbers = {place: cell for cell, place in enumerate(places)}
        self._unsettled: set[Place] = set()  # places with no agent or several
        for agent, place in zip(agents, places, strict=True):
            super().place_agent(agent, place)  # type: ignore[misc]
        self.follow(population)

    def _held(self, place: Place) -> list[BMSAgent]:
        raise NotImplementedError

    def follow(self, population: Population) -> None:
        """Give each agent its neighbors. `get_neighbors` has another order, which decides ties."""
        self._population = population
        first, around = (part.tolist() for part in population.links())
        neighbors = [self.cells[cell] for cell in around]
        for agent, (start, stop) in zip(self.cells, pairwise(first), strict=True):
            agent.neighbors = neighbors[start:stop]

    def index_of(self, agent: BMSAgent) -> int:
        return self._numbers[agent.pos]

    def _link(self, cell: int) -> None:
        self.cells[cell].neighbors = [self.cells[n] for n in self._population.neighbors(cell)]

    def relink(self, one: int, other: int) -> None:
        """A schedule has made or cut the link between these cells."""
        self._link(one)
        self._link(other)

    def place_agent(self, agent: BMSAgent, pos: Place) -> None:
        if pos not in self._numbers:
            raise InputError(f"There is no cell at {shown(pos)}.")
        super().place_agent(agent, pos)  # type: ignore[misc]
        self._settle(pos)

    def remove_agent(self, agent: BMSAgent) -> None:
        pos = agent.pos
        super().remove_agent(agent)  # type: ignore[misc]
        self._settle(pos)

    def _settle(self, pos: Place) -> None:
        if len(self._held(pos)) != 1:
            self._unsettled.add(pos)
            return
        self._unsettled.discard(pos)
        cell = self._numbers[pos]
        self.cells[cell] = agent = self._held(pos)[0]
        agent.turn = cell
        for changed in (cell, *self._population.neighbors(cell)):
            self._link(changed)

    def rearrange(self, agents: list[BMSAgent]) -> None:
        """Put these agents into the cells, whoever is there."""
        changed = [
            (a, p) for a, p in zip(agents, self._places, strict=True) if self._held(p) != [a]
        ]
        for _, place in changed:
            for agent in list(self._held(place)):
                self.remove_agent(agent)
        for agent, place in changed:
            agent.pos = None
            self.place_agent(agent, place)

    def check(self) -> None:
        """Refuse what the rules have no meaning for."""
        if self._unsettled:
            pos = next(iter(self._unsettled))
            raise InputError(f"The cell at {pos} holds {len(self._held(pos))} agents. {SUPPORTED}")
        if [agent.pos for agent in self.cells] != self._places:
            pos = next(p for a, p in zip(self.cells, self._places, strict=True) if a.pos != p)
            raise InputError(f"The agent at {shown(pos)} has another pos. {SUPPORTED}")

    def __getstate__(self) -> _Pickled:
        return self.__dict__, [(agent, agent.neighbors) for agent in self.cells]

    def __setstate__(self, state: _Pickled) -> None:
        self.__dict__.update(state[0])
        for agent, neighbors in state[1]:
            agent.neighbors = neighbors


class LatticeSpace(OneInEachCell, MultiGrid):
    """Mesa's y axis points up, so `pos` is (column, size − 1 − row)."""

    def __init__(self, population: Population, agents: list[BMSAgent]) -> None:
        size = population.shape[0]
        MultiGrid.__init__(self, size, size, torus=population.periodic)
        places = [(column, size - 1 - row) for row in range(size) for column in range(size)]
        self._fill(population, agents, places)

    def agent_at(self, row: int, column: int) -> BMSAgent:
        return self._held((column, self.height - 1 - row))[0]

    def _held(self, place: Place) -> list[BMSAgent]:
        return list(self[place])

    def follow(self, population: Population) -> None:
        self.torus = population.periodic
        self._neighborhood_cache.clear()
        super().follow(population)

    def check(self) -> None:
        super().check()
        if self.torus != self._population.periodic:
            raise InputError(
                "grid.torus was changed, which moves no neighbors. Set it back, and use "
                "model.config = model.config.replace(boundary=...)."
            )


def _refuse_rewiring(*args: object, **kwargs: object) -> None:
    raise InputError(
        "Changing grid.G would not reach the agents. Change a copy of it, and assign "
        "model.config = model.config.replace(network=copy). Or call link_to in a schedule."
    )


class NetworkSpace(OneInEachCell, NetworkGrid):
    """`pos` is the node's label."""

    def __init__(self, population: Population, agents: list[BMSAgent]) -> None:
        NetworkGrid.__init__(self, population.graph())
        self._of_a_new_link = {"weight": 1.0} if population.weights else {}
        for name in _REWIRING.split():
            setattr(self.G, name, _refuse_rewiring)
        self._fill(population, agents, list(self.G))

    def __setattr__(self, name: str, value: object) -> None:
        if name == "G" and vars(self).get("G", value) is not value:
            _refuse_rewiring()
        super().__setattr__(name, value)

    def follow(self, population: Population) -> None:
        if isinstance(population, Changing):
            nx.Graph.clear_edges(self.G)
            nx.Graph.add_edges_from(self.G, population.now().graph().edges(data=True))
        super().follow(population)

    def relink(self, one: int, other: int) -> None:
        super().relink(one, other)
        nodes = self._places[one], self._places[other]
        if self.G.has_edge(*nodes):
            nx.Graph.remove_edge(self.G, *nodes)
        else:
            nx.Graph.add_edge(self.G, *nodes, **self._of_a_new_link)

    def agent_at(self, node: Place) -> BMSAgent:
        return self._held(node)[0]

    def _held(self, place: Place) -> list[BMSAgent]:
        return list(self.G.nodes[place]["agent"])

    def swap_pos(self, one: BMSAgent, other: BMSAgent) -> None:
        here, there = one.pos, other.pos
        self.move_agent(one, there)
        self.move_agent(other, here)


def space_for(population: Population, agents: list[BMSAgent]) -> LatticeSpace | NetworkSpace:
    return LatticeSpace(population, agents) if population.side else NetworkSpace(population, agents)
