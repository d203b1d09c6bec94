"""Whom a cell may copy, where that is not just whom it plays."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bms_mesa.errors import InputError, shown
from bms_mesa.populations.base import Population
from bms_mesa.populations.choosing import named_population, refuse_impossible
from bms_mesa.populations.lattice import Lattice
from bms_mesa.populations.names import NEIGHBORS, OPTIONS_OF
from bms_mesa.populations.network import Network
from bms_mesa.populations.weights import rearranged


class Copying(NamedTuple):
    """In one run. The two differ where there are arrows."""

    role_models: Population  # a cell's neighbors here are those that it may copy
    followers: Population  # and here those that may copy it


def copying_in(population: Population) -> Copying:
    if not (isinstance(population, Network) and population.weights and population.is_directed):
        return Copying(population, population)
    own, other = (end.astype(np.int64) for end in population.ends())
    whole = population.weights.whole
    return Copying(
        rearranged(population, own, other, whole), rearranged(population, other, own, whole)
    )


@lru_cache(maxsize=8)
def _in_the_order_of(population: Population, graph: Network) -> Network:
    """The cells of a lattice are named by (row, column), or by their index."""
    labels = [graph.label(node) for node in range(graph.cells)]
    by_index = population.side and all(isinstance(label, int) for label in labels)
    cells = {c if by_index else population.label(c): c for c in range(population.cells)}
    if extra := [label for label in labels if label not in cells]:
        raise InputError(
            f"role_models has the node {shown(extra[0])}, which the population lacks. It must "
            f"have the same cells, like {shown(population.label(0))}."
        )
    if missing := cells.keys() - {*labels}:
        raise InputError(
            f"role_models lacks the node {shown(min(missing, key=cells.__getitem__))}. It must "
            "have the same cells as the population."
        )
    numbers, (own, other) = np.array([cells[label] for label in labels]), graph.ends()
    if graph.weights and graph.is_directed:  # whose links stay listed at both ends
        order = np.lexsort((numbers[other], numbers[own]))
        links = rearranged(graph, numbers[own], numbers[other], None).links()
        return graph.with_links(links, graph.weights._replace(whole=graph.weights.whole[order]))
    return rearranged(graph, numbers[own], numbers[other], graph.weights and graph.weights.whole)


def second_population(
    given: str | Network, population: Population, degree: int, rewiring: float
) -> Population:
    """What the option `role_models` names, on the cells of `population`."""
    if isinstance(given, Network):
        return _in_the_order_of(population, given)
    if given == "everyone":
        return (
            named_population("complete", population.cells) if population.cells > 1 else population
        )
    if given not in NEIGHBORS:
        options = {"nodes": population.cells, "degree": degree, "rewiring": rewiring}
        refuse_impossible(given, size=0, neighborhood="", **options)
        return named_population(given, *(options[name] for name in OPTIONS_OF[given]))
    if not isinstance(population, Lattice):
        raise InputError(
            f"role_models {given!r} is a lattice's neighborhood, and the population is a network. "
            "Give everyone, the name of a network, or a graph."
        )
    boundary = "periodic" if population.periodic else "fixed"
    size = population.size
    refuse_impossible("", size=size, neighborhood=given, boundary=boundary, nodes=0, degree=0)
    return Lattice(size, given, population.periodic)
