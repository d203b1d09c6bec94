"""The critical benefit-to-cost ratio of any graph, from the times at which two walkers meet.

Allen, Lippner, Chen, Fotouhi, Momeni, Yau and Nowak, Nature 544 (2017).
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from bms_mesa.arrays import Floats
from bms_mesa.errors import InputError, shown
from bms_mesa.parallel.memory import require_memory
from bms_mesa.populations.base import Population
from bms_mesa.populations.choosing import GraphLike, read_network
from bms_mesa.populations.network import Network
from bms_mesa.populations.weights import as_used, has_weights
from bms_mesa.reading.values import choice, truth

_ITERATIONS, _TOLERANCE = 250, 1e-13
_STRIDE = 0.3  # in the logarithm of time; the trapezoid rule is then exact to 1e-14


def _by_iterating(walk: sparse.csr_array, roots: Floats) -> Floats | None:
    """Conjugate gradients, or None if walkers mix too slowly, as in chains and bottlenecks."""
    nodes = len(roots)
    walk = walk.toarray() if walk.nnz > nodes**2 / 25 else walk

    def one_step(flat: Floats) -> Floats:
        moved = walk @ (u := flat.reshape(nodes, nodes))
        left = u - (moved + moved.T) / 2
        np.fill_diagonal(left, 0)
        return np.asarray(left.ravel())

    system = LinearOperator((nodes**2,) * 2, one_step, dtype=float)
    wanted = (np.outer(roots, roots) - np.diag(roots**2)).ravel()
    found, unfinished = cg(system, wanted, rtol=_TOLERANCE, maxiter=_ITERATIONS)
    return None if unfinished else found.reshape(nodes, nodes)


def _by_spectrum(walk: sparse.csr_array, roots: Floats) -> Floats:
    """Directly, from the spectrum, which solves it for walkers that pass through each other.

    A sink at each node makes the diagonal 0. The sinks' mutual effects are an integral over time.
    """
    values, vectors = np.linalg.eigh(walk.toarray())
    rates, modes, still = (1 - values[:-1]) / 2, vectors[:, :-1], np.outer(*[vectors[:, -1]] * 2)
    effects = np.zeros_like(still)
    for time in np.exp(np.arange(-32, np.log(40 / rates[-1]), _STRIDE)):
        fading = modes * np.exp(-time * rates / 2).clip(1e-100)
        spread = fading @ fading.T
        effects += _STRIDE * time * spread * (spread + 2 * still)
    weights = still.diagonal()[:, None]
    bordered = np.block([[effects, -weights], [weights.T, np.zeros((1, 1))]])
    *sinks, level = np.linalg.solve(bordered, np.append(0 * roots, roots @ roots))
    both = np.add.outer(*[np.append(rates, 0)] * 2)
    both[-1, -1] = np.inf
    return np.asarray(level * still - vectors @ (vectors.T * sinks @ vectors / both) @ vectors.T)


def meeting_times(links: sparse.csr_array, degrees: Floats) -> Floats:
    """τ. Scaled by √(degree × degree), its equations are symmetric."""
    roots = np.sqrt(degrees)
    walk = sparse.diags_array(1 / roots) @ links @ sparse.diags_array(1 / roots)
    found = _by_iterating(walk, roots)
    return np.asarray(
        (_by_spectrum(walk, roots) if found is None else found) / np.outer(roots, roots)
    )


def _population(graph: GraphLike, weighted: bool) -> Population:
    population = graph if isinstance(graph, Population) else read_network(graph)
    if isinstance(population, str):
        raise InputError(
            f"Give a networkx graph or a file, not {shown(graph)}. Result.graph() returns a run's."
        )
    if weighted and not (isinstance(population, Network) and has_weights(population)):
        raise InputError("weighted needs weights, and this graph has none.")
    if isinstance(population, Network):
        population = as_used(population, weighted)
    if population.is_directed:
        raise InputError("The critical ratio is known for undirected graphs, and this has arrows.")
    if population.cells < 2:
        raise InputError("The graph has one node, which plays no game. Give at least two.")
    advice = "The critical ratio keeps numbers for every pair of nodes. Use a smaller graph."
    require_memory({advice: 140 * population.cells**2})
    if (pieces := population.pieces()) > 1:
        raise InputError(
            f"The graph is disconnected: it has {pieces:,} parts, and no mutant can take them all. "
            "Use its largest component."
        )
    return population


def critical_ratio(graph: GraphLike, scoring: str = "average", weighted: bool = False) -> float:
    """The b/c above which death-birth favors cooperation, under weak selection.

    Args:
        graph: A networkx graph or a file.
        scoring: "average" or "total".
        weighted: Whether to use the weights of its links. That needs average scoring.

    Returns:
        The ratio. It is negative or infinite if no benefit favors cooperation.

    Example:
        >>> round(bms.critical_ratio(nx.karate_club_graph(), weighted=True), 4)
        7.4542
    """
    scoring, weighted = (
        choice("scoring", scoring, ("average", "total")),
        truth("weighted", weighted),
    )
    if weighted and scoring == "total":
        raise InputError("With weights, the critical ratio is known for average scoring alone.")
    population = _population(graph, weighted)
    (first, around), degrees = population.links(), population.strengths.ravel()
    whole = population.weights.whole if population.weights else np.ones(len(around))
    entries = whole / population.weight_units, around, first
    links = sparse.csr_array(entries, shape=(len(degrees),) * 2)
    times, step = meeting_times(links, degrees), sparse.diags_array(1 / degrees) @ links
    once = step @ times
    twice = step @ once
    weights = degrees if scoring == "average" else degrees**2
    cost = weights @ twice.diagonal()
    third = step @ (twice if scoring == "average" else twice.T)
    far, near = weights @ third.diagonal(), weights @ once.diagonal()
    return np.inf if abs(far - near) < 1e-9 * near else float(cost / (far - near))
