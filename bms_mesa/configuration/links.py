"""The options about links: weights and role models, and what they cannot be combined with."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bms_mesa.errors import InputError
from bms_mesa.games.families import PublicGoods
from bms_mesa.populations.files.request import GRAPHS
from bms_mesa.user_code.own_code import own_code

if TYPE_CHECKING:
    from bms_mesa.configuration.config import Config
    from bms_mesa.populations.base import Population
    from bms_mesa.populations.network import Network


def graphs_as_used(config: Config) -> dict[str, Network]:
    """The user's own, by option: with their weights under `weighted`, and otherwise without."""
    graphs = {o: graph for o in GRAPHS if not isinstance(graph := getattr(config, o), str)}
    if not graphs:
        return {}
    from bms_mesa.populations.weights import as_used, has_weights

    if config.weighted and not any(map(has_weights, graphs.values())):
        raise InputError(
            f"weighted needs weights or arrows, and {next(iter(graphs.values())).name} has "
            "neither. Give its links a value called weight, or leave out weighted."
        )
    return {option: as_used(graph, config.weighted) for option, graph in graphs.items()}


def role_models_of(config: Config) -> Population | None:
    """The second population, if there is one. A user's parameter may have the option's name."""
    if config.role_models == "none" or isinstance(config.role_models, int | float):
        return None
    from bms_mesa.populations.role_models import second_population

    return second_population(config.role_models, config.population, config.degree, config.rewiring)


def is_weighted(config: Config) -> bool:
    """Whether the links that cells play along have weights."""
    return getattr(config.network, "weights", None) is not None


def is_tallied(config: Config) -> bool:
    """Whether payoffs need sums of weights, since no table could list what a cell may see."""
    return is_weighted(config) or own_code(config).declared.changes_links


def has_plain_links(config: Config) -> bool:
    """Whether cells play and copy along the same links, which are all alike and stay."""
    return not is_tallied(config) and role_models_of(config) is None


def _refuse_beside_weights(config: Config) -> None:
    if config.imitation == "proportional":
        clash = "proportional imitation, which divides by a number of games. Use fermi"
    elif is_weighted(config) and config.self_play:
        clash = "self_play, since a cell has no weight for itself. Leave that out"
    elif is_weighted(config) and isinstance(config.played, PublicGoods):
        clash = "public goods, whose groups have no weights. Write a game of your own"
    else:
        return
    raise InputError(f"weighted cannot be combined with {clash}.")


def _refuse_beside_changing_links(config: Config) -> None:
    population = config.population
    if population.side:
        raise InputError(
            "link_to and unlink need a network, and the links of a lattice cannot change. Give a "
            "network, such as networkx.grid_2d_graph(100, 100, periodic=True)."
        )
    if population.is_directed:
        raise InputError(
            "link_to and unlink make and cut two-way links, and this graph has arrows. Make it "
            "undirected, or leave out weighted."
        )
    if not 1 <= population.weight_units < 2**61:
        raise InputError("A new link has weight 1, which is out of scale with these. Scale them.")


def refuse_for_links(config: Config) -> None:
    role_models_of(config)  # which refuses a graph of other cells
    if config.weighted:
        _refuse_beside_weights(config)
    if own_code(config).declared.changes_links:
        _refuse_beside_changing_links(config)
