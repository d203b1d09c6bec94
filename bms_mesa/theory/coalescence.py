"""The critical benefit-to-cost ratio of any graph, from the times at which two walkers meet.

Allen, Lippner, Chen, Fotouhi, Momeni, Yau and Nowak, Nature 544 (2017).
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from bms_mesa.arrays import Floats
from bms_mesa.errors import InputError, shown
from bms_mesa.machine.memory import require_memory
from bms_mesa.populations.base import Population
from bms_mesa.populations.choosing import read_network
from bms_mesa.reading.values import choice

_PLAIN_ITERATIONS, _TOLERANCE = 250, 1e-13


def _operator(nodes: int, apply: Any) -> LinearOperator:
    """On symmetric matrices whose diagonal is 0."""

    def flat(vector: Floats) -> Floats:
        result = apply(vector.reshape(nodes, nodes))
        np.fill_diagonal(result, 0)
        return result.ravel()

    return LinearOperator((nodes**2,) * 2, flat, dtype=float)


def _unhindered(walk: Any) -> LinearOperator:
    """The inverse for walkers that pass through each other, which the spectrum gives."""
    values, vectors = np.linalg.eigh(walk.toarray() if sparse.issparse(walk) else walk)
    gaps = np.maximum(1 - (values + values[:, None]) / 2, (1 - values[-2]) / 2)
    return _operator(len(gaps), lambda u: vectors @ (vectors.T @ u @ vectors / gaps) @ vectors.T)


def meeting_times(links: Any, degrees: Floats) -> Floats:
    """τ, by conjugate gradients. Scaled by √(degree × degree), the system is symmetric.

    Graphs in which walkers mix quickly are done in a few hundred sparse products. Chains and
    bottlenecks would take many thousands, and go on with a preconditioner.
    """
    nodes, roots = len(degrees), np.sqrt(degrees)
    walk = sparse.diags_array(1 / roots) @ links @ sparse.diags_array(1 / roots)
    walk = walk.toarray() if links.nnz > nodes**2 / 25 else walk

    def one_step(u: Floats) -> Floats:
        moved = walk @ u
        return u - (moved + moved.T) / 2

    system, scale = _operator(nodes, one_step), np.outer(roots, roots)
    wanted = (scale - np.diag(scale.diagonal())).ravel()
    found, unfinished = cg(system, wanted, rtol=_TOLERANCE, maxiter=_PLAIN_ITERATIONS)
    if unfinished:
        found, unfinished = cg(
            system, wanted, found, rtol=_TOLERANCE, maxiter=nodes + 100, M=_unhindered(walk)
        )
    if unfinished:
        raise InputError("The meeting times of this graph do not converge in floating point.")
    return found.reshape(nodes, nodes) / scale


def _population(graph: Any) -> Population:
    population = graph if isinstance(graph, Population) else read_network(graph)
    if isinstance(population, str):
        raise InputError(
            f"Give a networkx graph or a file, not {shown(graph)}. Result.graph() returns a run's."
        )
    advice = "The critical ratio keeps numbers for every pair of nodes. Use a smaller graph."
    require_memory({advice: 140 * population.cells**2})
    if (pieces := population.pieces()) > 1:
        raise InputError(
            f"The graph is disconnected: it has {pieces:,} parts, and no mutant can take them all. "
            "Use its largest component."
        )
    return population


def critical_ratio(graph: Any, scoring: str = "average") -> float:
    """The b/c above which death-birth favors cooperation, under weak selection.

    It is negative or infinite if no benefit does. `graph` is a networkx graph or a file.
    """
    scoring, population = choice("scoring", scoring, ("average", "total")), _population(graph)
    (first, around), degrees = population.links(), population.degrees.ravel().astype(float)
    links = sparse.csr_array((np.ones(len(around)), around, first), shape=(len(degrees),) * 2)
    times, step = meeting_times(links, degrees), sparse.diags_array(1 / degrees) @ links
    once = step @ times
    twice = step @ once
    weights = degrees if scoring == "average" else degrees**2
    cost = weights @ twice.diagonal()
    third = step @ (twice if scoring == "average" else twice.T)
    far, near = weights @ third.diagonal(), weights @ once.diagonal()
    return np.inf if abs(far - near) < 1e-9 * near else float(cost / (far - near))
