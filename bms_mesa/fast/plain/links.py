"""From a population to the plain path's lists of links, and back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bms_mesa.arrays import Floats, Indices, Ints
from bms_mesa.compiling.vectors import WIDTH
from bms_mesa.configuration.config import Config
from bms_mesa.configuration.links import role_models_of
from bms_mesa.errors import InputError
from bms_mesa.fast.plain.world import Adjacency, LinkState, Rewiring, World
from bms_mesa.parallel.memory import require_memory
from bms_mesa.populations.base import Links, Population
from bms_mesa.populations.changing import Rewired
from bms_mesa.runs.state import State
from bms_mesa.user_code.own_code import own_code


class Linked(NamedTuple):
    """The fields of a `World` that hold the links which cells play along."""

    adjacency: Adjacency
    link_state: LinkState
    rewiring: Rewiring


def _by_degree(links: Links) -> Indices:
    """Within stretches that stay in the cache, and stable, so that each is read forward."""
    keys = np.arange(len(links.first) - 1) >> 12 << 32 | np.diff(links.first)
    return np.argsort(keys, kind="stable").astype(np.uint32)


def adjacency_of(population: Population, links: Links | None = None) -> Adjacency:
    """`links` stand in for the population's, if compiled code is to draw them."""
    degrees, order = population.possible_degrees or (), np.arange(population.cells, dtype=np.uint32)
    if population.all_linked:
        links = Links(order[:2], order[:1])
    links = links or population.links()
    has_common_degree = len(degrees) == 1 and not population.all_linked
    adjacency = Adjacency(
        cells=population.cells,
        complete=population.all_linked,
        side=population.side or 0,
        common_degree=degrees[0] if has_common_degree else 0,
        first=links.first,
        stop=links.first[1:],
        around=links.around,
        by_degree=order if len(degrees) == 1 else _by_degree(links),
    )
    if population.weights:
        whole, adjacency.units = population.weights
        sums = np.append(0, whole.cumsum())
        adjacency.is_weighted, adjacency.weights, adjacency.weights_back = True, whole, whole
        running = sums[1:] - sums[links.first[:-1]].repeat(population.degrees)
        adjacency.running_sums = np.pad(running, (0, WIDTH))
    return adjacency


def _places(first: NDArray, degrees: Ints) -> Ints:
    """Those that hold links, cell by cell."""
    starts = np.cumsum(degrees) - degrees
    return np.arange(degrees.sum()) + np.repeat(first - starts, degrees)


def _give_room(linked: Linked, population: Population, spare: int) -> None:
    """Each cell gets half as much again, and the free end is `spare` times as long as all that."""
    (adjacency, state, rewiring), degrees = linked, population.degrees
    rooms = degrees + degrees // 2 + 2
    ends = np.cumsum(rooms)
    size = int(ends[-1]) * (1 + spare)
    bytes_a_place = 12 + 16 * state.width + (16 if adjacency.is_weighted else 0)
    advice = "The schedule makes more links than fit. Have it unlink too, or lower nodes."
    require_memory({advice: size * bytes_a_place})
    if size >= 2**32:
        raise InputError(advice)
    places = _places(ends - rooms, degrees)

    def spread(values: NDArray) -> NDArray:
        wide = np.zeros((size, *values.shape[1:]), dtype=values.dtype)
        wide[places] = values
        return wide.ravel()

    rewiring.is_on, rewiring.places, rewiring.taken = True, size, int(ends[-1])
    rewiring.room_ends, rewiring.changes = ends.astype(np.uint32), np.zeros_like(ends)
    rewiring.total_weight = int(adjacency.weights.sum()) if adjacency.is_weighted else len(places)
    adjacency.common_degree, adjacency.around = 0, spread(adjacency.around)
    adjacency.first = (ends - rooms).astype(np.uint32)
    adjacency.stop = (ends - rooms + degrees).astype(np.uint32)
    if adjacency.is_weighted:
        adjacency.weights = adjacency.weights_back = spread(adjacency.weights)
        adjacency.running_sums = np.pad(spread(adjacency.running_sums[:-WIDTH]), (0, WIDTH))
    if state.width:
        state.values = spread(state.values.reshape(-1, state.width))
        state.next_values = state.values.copy()


def linked_for(
    config: Config, population: Population, state: State, spare: int = 1, links: Links | None = None
) -> Linked:
    declared, adjacency = own_code(config).declared, adjacency_of(population, links)
    if population.is_directed:
        adjacency.weights_back = adjacency.weights[population.places_back()]
    columns = [*state.completed_links(config, population).values()]
    values = np.column_stack(columns).ravel() if columns else np.zeros(1)
    link_state = LinkState(
        width=len(columns),
        values=values,
        next_values=values.copy(),
        first_values=np.array([*declared.link_state.values()], dtype=float),
    )
    linked = Linked(adjacency, link_state, Rewiring(is_on=False))
    if declared.changes_links:
        _give_room(linked, population, spare)
        linked.rewiring.moves_role_models = role_models_of(config) is None
    return linked


def links_now(
    world: World, config: Config, origin: Population
) -> tuple[Rewired | None, dict[str, Floats]]:
    """For `State.with_links`."""
    adjacency, state = world.adjacency, world.link_state
    rewired, places = None, np.arange(len(adjacency.around) if state.width else 0)
    if world.rewiring.is_on:
        degrees = (adjacency.stop - adjacency.first).astype(np.int64)
        places, first = _places(adjacency.first, degrees), np.append(0, degrees.cumsum())
        links = Links(first.astype(np.uint32), adjacency.around[places])
        rewired = Rewired(origin, links, adjacency.weights[places] if origin.weights else None)
    names = own_code(config).declared.link_state
    return rewired, {name: state.values[places * state.width + at] for at, name in enumerate(names)}
