"""A place for each node of a network, within the unit disc. Each is the same every time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import scipy  # whose parts load when they are first used; `signal` takes a second

from bms_mesa.arrays import Floats

if TYPE_CHECKING:
    from bms_mesa.populations.base import Population


_PIVOTS, _MESH, _ROUNDS = 24, 96, 120


def _polar(radius: Floats, angle: Floats) -> Floats:
    return np.column_stack([radius * np.sin(angle), -radius * np.cos(angle)])


def in_a_disc(nodes: int) -> Floats:
    """As the seeds of a sunflower; a few stand in a circle."""
    numbers = np.arange(nodes)
    if nodes <= 30:
        return in_a_ring(nodes)
    return _polar(np.sqrt((numbers + 0.5) / nodes), numbers * np.pi * (3 - 5**0.5))


def in_a_ring(nodes: int) -> Floats:
    """In order. Many nodes go back and forth across a band, so that each can be seen."""
    lanes = max(1, round((nodes / 40) ** 0.5)) if nodes > 150 else 1
    spoke, lane = np.divmod(np.arange(nodes), lanes)
    turn = 2 * np.pi / (spoke[-1] + 1)
    return _polar(1 - turn * np.where(spoke % 2, lanes - 1 - lane, lane), turn * spoke)


def _by_distances(graph: scipy.sparse.csr_array) -> Floats:
    """Pivot MDS (Brandes and Pich, 2007), which unfolds what is long or flat."""
    nodes = graph.shape[0]
    pivots = np.unique(np.linspace(0, nodes - 1, _PIVOTS).astype(int))
    distances = scipy.sparse.csgraph.shortest_path(graph, "D", unweighted=True, indices=pivots).T
    squares = np.minimum(distances, distances[np.isfinite(distances)].max() + 1) ** 2
    centered = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    return np.resize(np.linalg.svd(centered, full_matrices=False)[0].T, (2, nodes)).T


def _repulsion(places: Floats) -> Floats:
    """Of all nodes on each, in inverse proportion to distance. Many are summed on a mesh."""
    points = places @ [1, 1j]
    if len(points) <= 400:
        apart = points[:, None] - points
        force = (apart / (abs(apart) ** 2 + 1e-6)).mean(axis=1)
    else:
        width = 2.0001 * abs(places).max() / _MESH
        at = tuple((places / width + _MESH / 2).astype(int).T)
        density = np.zeros((_MESH, _MESH))
        np.add.at(density, at, 1 / len(points))
        steps = np.arange(1 - _MESH, _MESH)
        apart = steps[:, None] + 1j * steps
        force = (
            scipy.signal.fftconvolve(density, apart / np.maximum(abs(apart) ** 2, 1), "same")[at]
            / width
        )
    return np.column_stack([force.real, force.imag])


def _in_the_unit_disc(places: Floats) -> Floats:
    places = places - (places.min(axis=0) + places.max(axis=0)) / 2
    return np.asarray(places / (np.hypot(*places.T).max() or 1))


def by_forces(population: Population) -> Floats:
    """Links pull, all nodes push, and a little gravity keeps the loose parts near."""
    nodes, (first, around) = population.cells, population.links()
    graph = scipy.sparse.csr_array(
        (np.ones(len(around)), around.astype(np.int32), first.astype(np.int32)),
        shape=(nodes, nodes),
    )
    degrees = np.maximum(population.degrees, 1)[:, None]
    jitter = np.random.default_rng(0).normal(0, 0.02, (nodes, 2))
    places = _in_the_unit_disc(_by_distances(graph)) + jitter
    for left in np.linspace(1, 0.02, _ROUNDS):
        pull = (graph @ places - population.degrees[:, None] * places) / degrees
        move = 0.5 * pull + 0.04 * (_repulsion(places) - places)
        length = np.hypot(*move.T)[:, None]
        places = places + move * np.minimum(1, 0.1 * left / (length + 1e-12))
    return _in_the_unit_disc(places)


def pushed_apart(places: Floats, radii: Floats) -> Floats:
    """Push discs that overlap away from each other; a large one yields less."""
    places = places.copy()
    if len(places) < 2:
        return places
    for _ in range(60):
        others = scipy.spatial.KDTree(places).query(places, k=min(7, len(places)))[1][:, 1:]
        apart = places[:, None] - places[others]
        distance = np.hypot(apart[..., 0], apart[..., 1]) + 1e-12
        overlap = np.maximum(1.1 * (radii[:, None] + radii[others]) - distance, 0)
        share = radii[others] ** 2 / (radii[:, None] ** 2 + radii[others] ** 2)
        places += (apart * (overlap * share / distance)[..., None]).sum(axis=1)
        if overlap.max() < 0.2 * radii.min():
            break
    return places
